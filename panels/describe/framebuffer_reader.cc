#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/readers.h"

// The framebuffer interface calls the back porches "left" and "upper" and the front porches "right"
// and "lower". `fbset` prints it, and U-Boot's mode strings abbreviate it.

namespace vpanel {
namespace {

using FbWords = std::span<const std::string_view>;

double clock_of_period(std::string_view period_ps) {
  const double ps = parse_number(period_ps).value_or(0);
  if (ps <= 0) {
    throw Error(
        "the mode has no pixel clock. A DRM driver tells fbset no timing; give the output of "
        "`modetest` instead");
  }
  return std::round(1e12 / ps);
}

/// `timings` is followed by the period, left, right, upper, lower, and the two sync widths.
Description fbset_mode(FbWords geometry, FbWords timings) {
  if (geometry.size() < 3) throw Error("a line with the geometry must come before the timings");
  const auto axis = [&](int size, int front_porch, int sync, int back_porch) {
    return Axis{mode_count(geometry[size]), mode_count(timings[front_porch]),
                mode_count(timings[sync]), mode_count(timings[back_porch]), Sync::negative};
  };
  return {.format = DescriptionFormat::fbset,
          .pixels = {clock_of_period(timings[1]), 1, axis(1, 3, 6, 2), axis(2, 5, 7, 4)}};
}

bool is_fbset_timings(FbWords words) { return words.size() == 8 && words[0] == "timings"; }

void apply_fbset_option(FbWords words, Description& description) {
  if (words.size() != 2) return;
  if (words[0] == "hsync" && words[1] == "high") description.pixels.h.sync = Sync::positive;
  if (words[0] == "vsync" && words[1] == "high") description.pixels.v.sync = Sync::positive;
  if ((words[0] == "laced" || words[0] == "double") && words[1] == "true") {
    description.progressive = false;
  }
}

using ModeKeys = std::map<std::string_view, std::string_view>;

/// The pairs of "x:1024,y:600,...", or none if the line has no such string.
ModeKeys u_boot_keys(std::string_view line) {
  ModeKeys keys;
  if (!line.contains(",y:") && !line.contains(",x:")) return keys;
  for (const std::string_view word : words_of(line, ",=\"'\\")) {
    const std::vector<std::string_view> parts = words_of(word, ":");  // "ctfb:x:800" has three.
    if (parts.size() >= 2) keys[parts[parts.size() - 2]] = parts.back();
  }
  const bool has_clock = keys.contains("pclk_khz") || keys.contains("pclk");
  return has_clock && keys.contains("x") ? keys : ModeKeys{};
}

Description u_boot_mode(const ModeKeys& keys) {
  const auto count = [&](std::string_view key) {
    if (!keys.contains(key)) throw Error(fmt::format("the mode string lacks {}:", key));
    return mode_count(keys.at(key));
  };
  const auto flag = [&](std::string_view key, int bits) {
    return keys.contains(key) && (count(key) & bits) != 0;
  };
  const auto sync = [&](int bit) { return flag("sync", bit) ? Sync::positive : Sync::negative; };
  const double clock_hz = keys.contains("pclk_khz")
                              ? parse_number(keys.at("pclk_khz")).value_or(0) * 1e3
                              : clock_of_period(keys.at("pclk"));
  return {.format = DescriptionFormat::u_boot,
          .pixels = {clock_hz,
                     1,
                     {count("x"), count("ri"), count("hs"), count("le"), sync(1)},
                     {count("y"), count("lo"), count("vs"), count("up"), sync(2)}},
          .progressive = !flag("vmode", 3)};
}

/// On Allwinner boards the depth is that of the link, whose driver knows no JEIDA.
void read_u_boot_depth(const ModeKeys& keys, std::string_view text, Description& description) {
  description.is_lvds = text.contains("CONFIG_VIDEO_LCD_PANEL_LVDS=y");
  const std::string_view depth = keys.contains("depth") ? keys.at("depth") : "";
  if (depth == "18" || (depth == "24" && description.is_lvds)) {
    description.mappings.push_back({depth == "18" ? Mapping::jeida_18 : Mapping::vesa_24,
                                    Binding::color_depth, description.place});
  }
}

std::string_view before_comment(std::string_view line) {
  return trim(line).starts_with('#') && !line.contains("#define") ? "" : line;
}

}  // namespace

bool has_framebuffer_mode(std::string_view text) {
  if (!text.contains("pclk") && !text.contains("geometry")) return false;
  return std::ranges::any_of(split(text, '\n'), [](std::string_view line) {
    return is_fbset_timings(words_of(line)) || !u_boot_keys(before_comment(line)).empty();
  });
}

std::vector<Description> read_framebuffer_modes(std::string_view text, const std::string& file) {
  const std::vector<std::string> lines = split(text, '\n');
  std::vector<Description> descriptions;
  std::vector<std::string_view> geometry;
  for (std::size_t i = 0; i < lines.size() && descriptions.size() <= kMaxDescriptions; ++i) {
    const std::vector<std::string_view> words = words_of(lines[i]);
    const ModeKeys keys = u_boot_keys(before_comment(lines[i]));
    if (!words.empty() && words[0] == "geometry") geometry = words;
    if (!descriptions.empty()) apply_fbset_option(words, descriptions.back());
    if (keys.empty() && !is_fbset_timings(words)) continue;
    try {
      descriptions.push_back(keys.empty() ? fbset_mode(geometry, words) : u_boot_mode(keys));
      validate(descriptions.back().pixels);
    } catch (const Error& error) {
      throw Error::at_line(file, i + 1, error.what());
    }
    descriptions.back().place = fmt::format("{}:{}", file, i + 1);
    if (!keys.empty()) read_u_boot_depth(keys, text, descriptions.back());
  }
  return descriptions;
}

}  // namespace vpanel
