#include "panels/describe/dts_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>
#include <utility>

#include "base/error.h"
#include "base/file_guard.h"
#include "base/text.h"
#include "panels/describe/dts_preprocessor.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

/// `# 12 "board.dts" 2`, which a preprocessor leaves to say where the next line came from.
struct LineMarker {
  std::size_t number = 0;
  std::string_view file;
  bool is_system_file = false;
};

std::optional<LineMarker> line_marker(std::string_view line) {
  const std::size_t open = line.find('"');
  const std::size_t close = line.rfind('"');
  if (!line.starts_with("# ") || open == close) return std::nullopt;
  LineMarker marker{.file = line.substr(open + 1, close - open - 1),
                    .is_system_file = line.find('3', close) != std::string_view::npos};
  const auto parsed = std::from_chars(line.data() + 2, line.data() + open, marker.number);
  return parsed.ec == std::errc() ? std::optional(marker) : std::nullopt;
}

/// Does what dtc's scanner does: it follows line markers and `/include/`, and drops comments.
class SourceGatherer {
 public:
  SourceGatherer(const std::string& file, const PreprocessorOptions& options)
      : file_(file), options_(options) {}

  TreeSource gather(std::string_view text) && {
    add_file(text, file_, 0);
    return std::move(source_);
  }

 private:
  struct Cursor {
    std::string_view rest;
    std::size_t file = 0;
    std::size_t number = 1;
    bool in_stand_in = false;  // For a missing include, whose place is that of the `#include`.
  };

  void add_file(std::string_view text, const std::string& path, int depth) {
    source_.files.push_back(path);
    for (Cursor at{text, source_.files.size() - 1}; !at.rest.empty();) {
      const std::string_view line = at.rest.substr(0, at.rest.find('\n'));
      if (const auto marker = line_marker(line)) {
        at.rest.remove_prefix(std::min(line.size() + 1, at.rest.size()));
        at.in_stand_in = marker->is_system_file;
        if (at.in_stand_in) continue;
        source_.files.push_back(marked_path(marker->file, file_));
        note_input(source_.files.back());  // The preprocessor has read it.
        at.file = source_.files.size() - 1;
        at.number = marker->number;
      } else {
        add_line(at, depth);
      }
    }
  }

  void add_line(Cursor& at, int depth) {
    mark(at);
    for (bool ended = false; !ended && !at.rest.empty();) {
      ended = at.rest.front() == '\n';
      if (at.rest.starts_with("//")) {
        at.rest.remove_prefix(std::min(at.rest.find('\n'), at.rest.size()));
      } else if (at.rest.starts_with("/*")) {
        const std::size_t end = at.rest.find("*/", 2);
        if (end == std::string_view::npos) throw Error(here(), "a comment never ends");
        advance(at, end + 2);
        source_.text += ' ';
        mark(at);
      } else if (at.rest.starts_with(kInclude)) {
        include(at, depth);
        mark(at);
      } else {
        source_.text += advance(at, token_length(at.rest));
      }
    }
  }

  static std::size_t token_length(std::string_view text) {
    if (text.front() == '\'') return quoted_length(text);
    return text.front() == '"' ? std::min(string_length(text), text.size()) : 1;
  }

  static std::string_view advance(Cursor& at, std::size_t size) {
    const std::string_view taken = at.rest.substr(0, size);
    at.rest.remove_prefix(taken.size());
    if (!at.in_stand_in) at.number += std::ranges::count(taken, '\n');
    return taken;
  }

  void mark(const Cursor& at) {
    if (!source_.lines.empty() && source_.lines.back().offset + 1 >= source_.text.size() &&
        trim(std::string_view(source_.text).substr(source_.lines.back().offset)).empty()) {
      source_.lines.pop_back();  // An empty line is no place, and a file may hold millions.
    }
    source_.lines.push_back({source_.text.size(), at.file, at.number});
  }

  void include(Cursor& at, int depth) {
    advance(at, std::min(at.rest.find_first_not_of(" \t\n", kInclude.size()), at.rest.size()));
    if (!at.rest.starts_with('"')) throw Error(here(), "/include/ needs a file's name in quotes");
    std::string name(advance(at, quoted_length(at.rest)));
    std::erase(name, '"');
    const auto path = at.in_stand_in ? std::nullopt : find_include(name, source_.files[at.file]);
    if (!path) {
      source_.missing.push_back({printable_name(name), here(), source_.text.size()});
      return;
    }
    constexpr std::size_t kCostOfAFile = 4096;
    const std::string text = read_text(Input::open(*path), kMaxDescriptionBytes);
    included_bytes_ += text.size() + kCostOfAFile;
    if (depth >= kMaxTreeDepth) throw Error(here(), "the includes nest without end");
    if (included_bytes_ > kMaxDescriptionBytes) {
      throw Error(here(), fmt::format("with its includes the source grows beyond {} MiB",
                                      kMaxDescriptionBytes >> 20));
    }
    add_file(text, *path, depth + 1);
  }

  [[nodiscard]] std::optional<std::string> find_include(const std::string& name,
                                                        const std::string& includer) const {
    if (options_.self_contained) return std::nullopt;
    std::vector<std::filesystem::path> folders = include_folders(file_, options_);
    folders.insert(folders.begin(), std::filesystem::path(includer).parent_path());
    for (const std::filesystem::path& folder : folders) {
      std::error_code unreadable;
      if (std::filesystem::is_regular_file(folder / name, unreadable)) return folder / name;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string here() const { return source_.place_of(source_.text.size()); }

  static constexpr std::string_view kInclude = "/include/";

  const std::string& file_;
  const PreprocessorOptions& options_;
  TreeSource source_;
  std::size_t included_bytes_ = 0;
};

}  // namespace

std::string TreeSource::place_of(std::size_t offset) const {
  const auto after = std::ranges::upper_bound(lines, offset, {}, &Line::offset);
  if (after == lines.begin()) return printable_name(files.front());
  return fmt::format("{}:{}", printable_name(files[after[-1].file]), after[-1].number);
}

std::size_t quoted_length(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '\n') return i;
    if (text[i] == text.front()) return i + 1;
    if (text[i] == '\\') ++i;
  }
  return text.size();
}

std::size_t string_length(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '"') return i + 1;
    if (text[i] == '\\') ++i;
  }
  return std::string_view::npos;
}

TreeSource gather_source(std::string_view text, const std::string& file,
                         const PreprocessorOptions& options) {
  SourceGatherer gatherer(file, options);
  if (options.self_contained || (options.macros.empty() && !needs_preprocessor(text))) {
    return std::move(gatherer).gather(text);
  }
  return std::move(gatherer).gather(preprocess(text, file, options));
}

}  // namespace vpanel
