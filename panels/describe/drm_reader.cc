#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/readers.h"
#include "panels/text_file.h"

// The modes that Linux's DRM prints, each with the connector that it belongs to. The kernel's log
// and `modetest` name a connector before its modes; for the mode that a CRTC is sending, `modetest`
// and debugfs say elsewhere which connector it leads to.

namespace vpanel {
namespace {

using DrmWords = std::span<const std::string_view>;

constexpr std::size_t kEdgeWords = 8;

bool is_decimal(std::string_view word) { return std::ranges::all_of(word, is_digit); }

/// In `60 76000 1366 1430 1460 1560 768 778 786 806 0x48 0x5`, the words from the clock on.
std::optional<DrmWords> kernel_mode_words(DrmWords words) {
  constexpr std::size_t kSize = kEdgeWords + 3;
  for (std::size_t i = 1; i + kSize <= words.size(); ++i) {
    if (words[i + kSize - 2].starts_with("0x") && words[i + kSize - 1].starts_with("0x") &&
        std::ranges::all_of(words.subspan(i - 1, kEdgeWords + 2), is_decimal)) {
      return words.subspan(i, kSize);
    }
  }
  return std::nullopt;
}

/// In `#0 1366x768 60.44 1366 1430 1460 1560 768 778 786 806 76000 flags: phsync`, the words from
/// the rate up to the flags. Old versions print no clock.
std::optional<DrmWords> modetest_words(DrmWords words) {
  const DrmWords before(words.begin(), std::ranges::find(words, "flags:"));
  if (before.size() == words.size()) return std::nullopt;
  const std::size_t first = !before.empty() && before[0].starts_with('#') ? 2 : 1;
  const DrmWords numbers = before.subspan(std::min(first, before.size()));
  if (numbers.size() != kEdgeWords + 1 && numbers.size() != kEdgeWords + 2) return std::nullopt;
  if (!std::ranges::all_of(numbers.subspan(1), is_decimal)) return std::nullopt;
  return numbers;
}

/// What stands between `open` and the next `]`.
std::string_view bracketed(std::string_view line, std::string_view open) {
  const std::size_t at = line.find(open);
  if (at == std::string_view::npos) return {};
  line.remove_prefix(at + open.size());
  return line.substr(0, line.find(']'));
}

unsigned hex_value(std::string_view word) {
  if (word.starts_with("0x")) word.remove_prefix(2);
  unsigned value = 0;
  std::from_chars(word.data(), word.data() + word.size(), value, 16);
  return value;
}

class DrmReader {
 public:
  std::vector<Description> read(std::string_view text, const std::string& file) && {
    std::size_t number = 0;
    for (const std::string& line : split(text, '\n')) {
      place_ = fmt::format("{}:{}", file, ++number);
      try {
        const std::vector<std::string_view> words = words_of(line, ",;");
        if (words.empty()) continue;
        read_heading(line, words);
        read_mode(line, words);
      } catch (const Error& error) {
        throw Error(place_, error.what());
      }
      if (modes_.size() > kMaxDescriptions) break;
    }
    if (modes_.empty()) throw Error(file, "every mode in it is empty: no display is on");
    return chosen();
  }

 private:
  struct Owner {
    std::string connector;
    std::string crtc;  // Set for a mode that is being sent.
    bool operator==(const Owner&) const = default;
  };

  void read_heading(std::string_view line, DrmWords words) {
    if (words.size() == 1 && words[0].ends_with("s:") && !is_space(line[0]) && line[0] < 'a') {
      table_ = words[0];
      owner_ = {};
    } else if (table_ == "Encoders:" && words.size() > 1) {
      crtc_of_encoder_[std::string(words[0])] = words[1];
    } else if (words.size() > 3 && is_decimal(words[0]) &&
               (words[2].ends_with("connected") || words[2] == "unknown")) {
      owner_ = {std::string(words[3])};
      connector_of_crtc_[crtc_of_encoder_[std::string(words[1])]] = words[3];
    } else if (table_ == "CRTCs:" && words.size() > 2 && words[2].starts_with('(')) {
      owner_ = {"", std::string(words[0])};
    } else if (words[0].starts_with("crtc[") && words.size() > 1) {
      owner_ = {"", std::string(words[1])};
    } else if (words[0].starts_with("connector[") && words.size() > 1) {
      owner_ = {std::string(words[1])};
    } else if (words[0].starts_with("crtc=") && !owner_.connector.empty()) {
      connector_of_crtc_[std::string(words[0].substr(words[0].find('=') + 1))] = owner_.connector;
    } else if (words[0].starts_with("Connector:")) {
      const std::string name(words_of(trim(line), ":").size() > 1 ? words_of(line, ":")[1] : "");
      owner_ = {name, name};
      bus_format_ = 0;
    } else if (const std::string_view id = bracketed(line, "[CONNECTOR:"); !id.empty()) {
      owner_ = {std::string(id.substr(id.find(':') + 1))};
      table_ = kLogList;
    } else if (table_ == kLogList && !kernel_mode_words(words)) {
      owner_ = {};  // The log lists a connector's modes without a break.
    }
  }

  void read_mode(std::string_view line, DrmWords words) {
    if (const auto kernel = kernel_mode_words(words)) {
      constexpr unsigned kPreferredType = 1 << 3;
      add((*kernel)[0], kernel->subspan(1, kEdgeWords), hex_value(kernel->back()),
          (hex_value((*kernel)[kEdgeWords + 1]) & kPreferredType) != 0);
    } else if (const auto listed = modetest_words(words)) {
      read_modetest_mode(line, *listed);
    } else if (line.contains("bus_format[")) {
      bus_format_ = hex_value(bracketed(line, "bus_format["));
    } else if (line.contains("real_clk[") || line.contains("real_dclk[")) {
      const std::string_view clock = bracketed(line, "clk[");  // "71000", or "71000 kHz".
      summary_ = {std::string(clock.substr(0, clock.find(' ')))};
      summary_flags_ = hex_value(bracketed(line, "flag["));
    } else if (words.size() == 5 && words[0] == (summary_.size() == 1 ? "H:" : "V:") &&
               !summary_.empty()) {
      summary_.insert(summary_.end(), words.begin() + 1, words.end());
      if (summary_.size() <= kEdgeWords) return;
      const std::vector<std::string> numbers = std::exchange(summary_, {});
      add(numbers[0], std::vector<std::string_view>(numbers.begin() + 1, numbers.end()),
          summary_flags_, false);
    }
  }

  void read_modetest_mode(std::string_view line, DrmWords numbers) {
    unsigned flags = 0;
    for (const auto& [name, bit] : {std::pair{"nhsync", kNegativeHSync},
                                    {"nvsync", kNegativeVSync},
                                    {"interlace", kInterlaced},
                                    {"dblscan", kDoubleScan}}) {
      if (line.contains(name)) flags |= bit;
    }
    const double frame_clocks = 1.0 * mode_count(numbers[4]) * mode_count(numbers[8]);
    const std::string clock_khz =
        numbers.size() > kEdgeWords + 1
            ? std::string(numbers.back())
            : fmt::format("{:.0f}", parse_number(numbers[0]).value_or(0) * frame_clocks / 1e3);
    add(clock_khz, numbers.subspan(1, kEdgeWords), flags, line.contains("preferred"));
  }

  void add(std::string_view clock_khz, DrmWords edges, unsigned flags, bool preferred) {
    if (std::ranges::count(edges, "0") == kEdgeWords) return;  // A CRTC that is off.
    Description description{.format = DescriptionFormat::drm,
                            .place = place_,
                            .preferred = preferred,
                            .progressive = (flags & (kInterlaced | kDoubleScan)) == 0};
    Mode& mode = description.pixels;
    mode = {parse_number(clock_khz).value_or(0) * 1e3, 1, axis_from_edges(edges, "horizontal"),
            axis_from_edges(edges.subspan(4), "vertical")};
    if ((flags & kNegativeHSync) != 0) mode.h.sync = Sync::negative;
    if ((flags & kNegativeVSync) != 0) mode.v.sync = Sync::negative;
    validate(mode);
    const auto* format = std::ranges::find(kBusFormats, bus_format_, &BusFormat::code);
    if (format != kBusFormats.end()) {
      description.mappings.push_back({format->mapping, Binding::bus_format, place_});
    }
    const auto repeats = [&](const std::pair<Owner, Description>& earlier) {
      return earlier.first == owner_ && earlier.second.pixels == mode &&
             earlier.second.progressive == description.progressive;
    };
    if (std::ranges::none_of(modes_, repeats)) modes_.emplace_back(owner_, std::move(description));
  }

  /// The modes of the connectors that are likeliest to be the panel's.
  std::vector<Description> chosen() {
    const auto rank_of = [](const std::string& connector) {
      const auto is = [&](const char* kind) { return connector.starts_with(kind); };
      return is("LVDS")                                                       ? 0
             : is("HDMI") || is("DP-") || is("eDP") || is("VGA") || is("DVI") ? 2
                                                                              : 1;
    };
    int best = 2;
    for (auto& [owner, description] : modes_) {
      description.display = printable_name(owner.connector.empty() && !owner.crtc.empty()
                                               ? connector_of_crtc_[owner.crtc]
                                               : owner.connector);
      description.is_lvds = rank_of(description.display) == 0;
      description.in_use = description.is_lvds && !owner.crtc.empty();
      best = std::min(best, rank_of(description.display));
    }
    std::vector<Description> descriptions;
    Findings passed_over;
    for (auto& [owner, description] : modes_) {
      // A mode that names no connector may be the panel's, unless it is a CRTC's that leads
      // nowhere.
      if (rank_of(description.display) == best || owner == Owner{}) {
        descriptions.push_back(std::move(description));
      } else {
        passed_over.use({"", description.display.empty() ? description.place : description.display,
                         "it is not an LVDS connector"});
      }
    }
    std::ranges::stable_partition(descriptions, &Description::preferred);
    std::ranges::stable_partition(descriptions, &Description::in_use);
    for (Description& description : descriptions) description.remarks = passed_over;
    return descriptions;
  }

  static constexpr std::string_view kLogList = "probed modes";
  static constexpr unsigned kNegativeHSync = 1 << 1;
  static constexpr unsigned kNegativeVSync = 1 << 3;
  static constexpr unsigned kInterlaced = 1 << 4;
  static constexpr unsigned kDoubleScan = 1 << 5;

  std::string place_;
  std::string table_;  // The heading that the line is under.
  Owner owner_;        // Of the modes that follow.
  std::map<std::string, std::string> crtc_of_encoder_;
  std::map<std::string, std::string> connector_of_crtc_;
  // Rockchip's `summary` spreads a mode over several lines.
  unsigned bus_format_ = 0;
  unsigned summary_flags_ = 0;
  std::vector<std::string> summary_;  // The clock, and the edges so far.
  std::vector<std::pair<Owner, Description>> modes_;
};

}  // namespace

bool has_drm_mode(std::string_view text) {
  if (text.contains("Display mode:") && text.contains("clk[")) return true;
  if (!text.contains(" 0x") && !text.contains("flags:")) return false;
  return std::ranges::any_of(split(text, '\n'), [](std::string_view line) {
    const std::vector<std::string_view> words = words_of(line, ",;");
    return (line.contains("\"") && kernel_mode_words(words)) || modetest_words(words);
  });
}

std::vector<Description> read_drm_modes(std::string_view text, const std::string& file) {
  return DrmReader().read(text, file);
}

}  // namespace vpanel
