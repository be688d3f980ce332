#include "panels/catalog.h"

#include <algorithm>
#include <filesystem>
#include <initializer_list>
#include <ranges>
#include <utility>

#include "base/embedded_file.h"
#include "base/error.h"
#include "base/text.h"
#include "panels/consistency.h"
#include "panels/panel_file.h"
#include "panels/spelling.h"

namespace vpanel {

std::span<const EmbeddedFile> builtin_panel_files();
std::span<const EmbeddedFile> panel_simple_files();
std::span<const EmbeddedFile> panel_lvds_files();

namespace {

using Files = std::vector<EmbeddedFile>;

Files joined(std::initializer_list<std::span<const EmbeddedFile>> folders) {
  Files files;
  for (const auto folder : folders) files.append_range(folder);
  std::ranges::sort(files, {}, &EmbeddedFile::name);
  return files;
}

Files library_files() { return joined({panel_simple_files(), panel_lvds_files()}); }
Files all_files() { return joined({builtin_panel_files(), library_files()}); }

// A file carries its panel's name and spells its compatibles out, so a search need not parse it.

std::string_view name_of(const EmbeddedFile& file) {
  return file.name.substr(0, file.name.rfind('.'));
}

bool lists_compatible(const EmbeddedFile& file, std::string_view compatible) {
  const std::size_t start = file.bytes.find("\ncompatible = ");
  if (start == std::string_view::npos) return false;
  const std::string_view rest = file.bytes.substr(start + 1);
  return rest.substr(0, rest.find('\n')).contains('"' + std::string(compatible) + '"');
}

/// "G121X1-L03" of "innolux,g121x1-l03".
std::string_view without_maker(std::string_view name) { return name.substr(name.find(',') + 1); }

/// Labels, datasheets and trees punctuate one part number differently.
std::string letters_and_digits(std::string_view name) {
  std::string kept = to_lower(name);
  std::erase_if(kept, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return kept;
}

Panel with_limits(Input input) {
  Panel panel = read_panel(std::move(input));
  assume_timing_limits(panel);
  return panel;
}

Panel read_builtin(const EmbeddedFile& file) {
  return with_limits(Input::from_bytes(std::string(file.name), std::string(file.bytes)));
}

std::vector<Panel> read_all(const Files& files) {
  return files | std::views::transform(read_builtin) | std::ranges::to<std::vector>();
}

std::optional<Panel> find_in(const Files& files, std::string_view name) {
  const std::string part = letters_and_digits(without_maker(name));
  const auto found = std::ranges::find_if(files, [&](const EmbeddedFile& file) {
    return letters_and_digits(name_of(file)) == part || lists_compatible(file, to_lower(name));
  });
  return found == files.end() ? std::nullopt : std::optional(read_builtin(*found));
}

}  // namespace

std::vector<Panel> builtin_panels() { return read_all(joined({builtin_panel_files()})); }

std::vector<Panel> library_panels() { return read_all(library_files()); }

std::optional<Panel> find_panel(std::string_view name) { return find_in(all_files(), name); }

bool is_library_compatible(std::string_view compatible) {
  static const Files kLibrary = library_files();
  return std::ranges::any_of(
      kLibrary, [&](const EmbeddedFile& file) { return lists_compatible(file, compatible); });
}

std::optional<Panel> panel_simple_entry(std::span<const std::string> compatibles) {
  for (const std::string& compatible : compatibles) {
    for (const EmbeddedFile& file : panel_simple_files()) {
      if (lists_compatible(file, compatible)) return read_builtin(file);
    }
  }
  return std::nullopt;
}

std::string closest_panel(std::string_view name) {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : all_files()) names.emplace_back(name_of(file));
  return closest_word(without_maker(name), names);
}

Panel open_panel(const std::string& name_or_path) {
  if (name_or_path == "-" || name_or_path.find_first_of("/.") != std::string::npos) {
    return with_limits(Input::open(name_or_path));
  }
  // A user's file comes before the library, which may gain a panel of its name in any release.
  std::error_code unreadable;
  const bool is_file = std::filesystem::exists(name_or_path, unreadable) &&
                       !std::filesystem::is_directory(name_or_path, unreadable);
  if (auto panel = find_in(is_file ? joined({builtin_panel_files()}) : all_files(), name_or_path)) {
    return std::move(*panel);
  }
  if (is_file) return with_limits(Input::open(name_or_path));
  const std::string closest = closest_panel(name_or_path);
  throw Error(quote(name_or_path) + " is neither a built-in panel nor a file" +
              (closest.empty() ? "." : "; did you mean " + closest + "?") +
              " `vpanel panels WORD` searches the built-in ones");
}

}  // namespace vpanel
