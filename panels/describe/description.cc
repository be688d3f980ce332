#include "panels/describe/description.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/edid.h"
#include "panels/describe/readers.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

/// Room for a long licence, or for all that xrandr and the X server print before an EDID.
constexpr std::size_t kRecognitionBytes = 128 << 10;

bool is_tree_source(std::string_view text) {
  const auto has = [&](std::string_view part) { return text.contains(part); };
  const auto sets = [&](std::string_view property) {
    const std::size_t at = text.find(property);
    return at != std::string_view::npos && trim(text.substr(at + property.size())).starts_with('=');
  };
  return has("/dts-v1/") || has(".dts\"") || has(".dtsi\"") || has(".dtsi>") || has(".dts>") ||
         has("<dt-bindings/") || sets("hactive") || sets("compatible") || sets("data-mapping") ||
         sets("clock-frequency") || sets("lcd_dclk_freq");
}

std::vector<Description> read_any_format(const std::string& bytes, const std::string& path,
                                         const PreprocessorOptions& options) {
  const std::string file = printable_name(path);
  if (is_tree_blob(bytes)) return descriptions_in(read_tree_blob(bytes, file), file);
  if (bytes.starts_with(kEdidHeader)) return read_edid(bytes, file);
  const std::string text = read_text(Input::from_bytes(file, bytes), kMaxDescriptionBytes);
  if (is_fex(text)) return descriptions_in(read_fex(text, file), file);
  if (is_tree_source(text)) return descriptions_in(read_tree_source(text, path, options), file);
  // What a board sends comes before the EDIDs that it prints beside that.
  if (has_drm_mode(text)) return read_drm_modes(text, file);
  if (has_framebuffer_mode(text)) return read_framebuffer_modes(text, file);

  std::vector<Description> descriptions;
  for (const DumpedEdid& edid : edids_in_hex(text, file)) {
    descriptions.append_range(read_edid(edid.bytes, edid.place));
  }
  if (!descriptions.empty()) return descriptions;
  if (has_modeline(text)) return read_modelines(text, file);
  throw Error(file, bytes.empty() ? "the file is empty"
                                  : "this is not a device tree, an EDID or a modeline, nor a mode "
                                    "as DRM, fbset, U-Boot or a .fex file gives it");
}

}  // namespace

std::string_view to_string(DescriptionFormat format) {
  constexpr std::array<std::string_view, 7> kNames{
      "device tree", "EDID",  "modeline",   "Allwinner lcd settings",
      "DRM mode",    "fbset", "U-Boot mode"};
  return kNames[static_cast<int>(format)];
}

void add_at(Findings& findings, const std::string& place, Finding finding) {
  finding.subject += place + finding.message;
  finding.message = place + ": " + finding.message;
  findings.add(std::move(finding));
}

void warn_of_flaw(Findings& findings, const std::string& place, std::string message,
                  std::string fix) {
  add_at(findings, place,
         {.rule = "description.integrity"_rule,
          .severity = Severity::warning,
          .message = std::move(message),
          .fix = std::move(fix)});
}

std::vector<std::string_view> words_of(std::string_view line, std::string_view separators) {
  std::vector<std::string_view> words;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && !is_space(line[i]) && !separators.contains(line[i])) {
      continue;
    }
    if (i > start) words.push_back(line.substr(start, i - start));
    start = i + 1;
  }
  return words;
}

bool is_description(Input& input) {
  const std::string_view head = input.peek(kRecognitionBytes);
  if (is_tree_blob(head) || head.starts_with(kEdidHeader)) return true;
  std::string text;
  try {
    text = read_text(Input::from_bytes(input.name(), std::string(head)), kMaxDescriptionBytes);
  } catch (const Error&) {
    return false;  // Not text; the reader of whatever it is will say what is wrong.
  }
  return is_fex(text) || is_tree_source(text) || has_drm_mode(text) || has_framebuffer_mode(text) ||
         !edids_in_hex(text, input.name()).empty() || has_modeline(text);
}

std::vector<Description> read_descriptions(Input input, const PreprocessorOptions& options) {
  const std::string bytes = input.read_all(kMaxDescriptionBytes);
  std::vector<Description> descriptions = read_any_format(bytes, input.name(), options);
  if (descriptions.size() > kMaxDescriptions) {
    throw Error(input.name(), fmt::format("there are more than {} modes", kMaxDescriptions));
  }
  return descriptions;
}

}  // namespace vpanel
