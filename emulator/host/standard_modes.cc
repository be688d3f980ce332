#include "emulator/host/standard_modes.h"

#include <array>
#include <cmath>
#include <sstream>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {

std::span<const StandardMode> standard_modes() {
  constexpr Sync kP = Sync::positive;
  constexpr Sync kN = Sync::negative;
  // clang-format off
  static constexpr std::array<StandardMode, 23> kModes{{
    {"640x480@60",   {25.175e6, 1, {640,  16,  96,  48,  kN}, {480,  10, 2, 33, kN}}},
    {"640x480@75",   {31.5e6,   1, {640,  16,  64,  120, kN}, {480,  1,  3, 16, kN}}},
    {"800x600@60",   {40e6,     1, {800,  40,  128, 88,  kP}, {600,  1,  4, 23, kP}}},
    {"800x600@75",   {49.5e6,   1, {800,  16,  80,  160, kP}, {600,  1,  3, 21, kP}}},
    {"1024x768@60",  {65e6,     1, {1024, 24,  136, 160, kN}, {768,  3,  6, 29, kN}}},
    {"1024x768@75",  {78.75e6,  1, {1024, 16,  96,  176, kP}, {768,  1,  3, 28, kP}}},
    {"1280x800@60",  {83.5e6,   1, {1280, 72,  128, 200, kN}, {800,  3,  6, 22, kP}}},
    {"1280x960@60",  {108e6,    1, {1280, 96,  112, 312, kP}, {960,  1,  3, 36, kP}}},
    {"1280x1024@60", {108e6,    1, {1280, 48,  112, 248, kP}, {1024, 1,  3, 38, kP}}},
    {"1280x1024@75", {135e6,    1, {1280, 16,  144, 248, kP}, {1024, 1,  3, 38, kP}}},
    {"1360x768@60",  {85.5e6,   1, {1360, 64,  112, 256, kP}, {768,  3,  6, 18, kP}}},
    {"1366x768@60",  {85.5e6,   1, {1366, 70,  143, 213, kP}, {768,  3,  3, 24, kP}}},
    {"1400x1050@60", {121.75e6, 1, {1400, 88,  144, 232, kN}, {1050, 3,  4, 32, kP}}},
    {"1440x900@60",  {106.5e6,  1, {1440, 80,  152, 232, kN}, {900,  3,  6, 25, kP}}},
    {"1600x1200@60", {162e6,    1, {1600, 64,  192, 304, kP}, {1200, 1,  3, 46, kP}}},
    {"1680x1050@60", {146.25e6, 1, {1680, 104, 176, 280, kN}, {1050, 3,  6, 30, kP}}},
    {"1920x1200@60", {154e6,    1, {1920, 48,  32,  80,  kP}, {1200, 3,  6, 26, kN}}},
    {"720x480@60",   {27e6,     1, {720,  16,  62,  60,  kN}, {480,  9,  6, 30, kN}}},
    {"720x576@50",   {27e6,     1, {720,  12,  64,  68,  kN}, {576,  5,  5, 39, kN}}},
    {"1280x720@50",  {74.25e6,  1, {1280, 440, 40,  220, kP}, {720,  5,  5, 20, kP}}},
    {"1280x720@60",  {74.25e6,  1, {1280, 110, 40,  220, kP}, {720,  5,  5, 20, kP}}},
    {"1920x1080@50", {148.5e6,  1, {1920, 528, 44,  148, kP}, {1080, 4,  5, 36, kP}}},
    {"1920x1080@60", {148.5e6,  1, {1920, 88,  44,  148, kP}, {1080, 4,  5, 36, kP}}},
  }};
  // clang-format on
  return kModes;
}

Mode standard_mode(std::string_view name) {
  std::vector<std::string> names;
  for (const StandardMode& standard : standard_modes()) {
    if (standard.name == to_lower(name)) return standard.mode;
    names.emplace_back(standard.name);
  }
  throw Error(quote(name) + " is no standard mode. They are: " + join(names, ", "));
}

Mode parse_source_mode(const std::string& text) {
  if (!text.contains(' ')) return standard_mode(text);
  std::vector<double> numbers;
  std::array syncs{Sync::positive, Sync::positive};
  std::istringstream words(to_lower(text));
  for (std::string word; words >> word;) {
    const std::optional<double> number = parse_number(word);
    if (number && *number > 0 && *number <= kMaxTotal &&
        (numbers.empty() || *number == std::floor(*number))) {
      numbers.push_back(*number);
    } else if (word == "-hsync" || word == "-vsync") {
      syncs[word[1] == 'h' ? 0 : 1] = Sync::negative;
    } else if (word != "+hsync" && word != "+vsync" && word != "modeline" && word[0] != '"') {
      throw Error(quote(word) + " has no place in a modeline of a progressive mode");
    }
  }
  if (numbers.size() != 9) throw Error("a modeline needs the clock in MHz and eight numbers");
  const auto axis = [&](int direction) {
    const auto edge = [&](int index) {
      return static_cast<int>(numbers[1 + 4 * direction + index]);
    };
    return Axis{edge(0), edge(1) - edge(0), edge(2) - edge(1), edge(3) - edge(2), syncs[direction]};
  };
  const Mode mode{numbers[0] * 1e6, 1, axis(0), axis(1)};
  validate(mode);
  return mode;
}

}  // namespace vpanel
