#include "emulator/host/patterns.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "emulator/host/test_card.h"

namespace vpanel {
namespace {

struct Place {
  int x, y, width, height;
  std::uint64_t frame;
};

constexpr Rgb gray(int code) {
  const auto value = static_cast<std::uint8_t>(code);
  return {value, value, value};
}

Rgb bars(const Place& at) {
  // White, yellow, cyan, green, magenta, red, blue, black: a count down in G, R, B.
  const int bits = 7 - 8 * at.x / at.width;
  const auto full = [&](int bit) { return static_cast<std::uint8_t>((bits & bit) != 0 ? 255 : 0); };
  return {full(2), full(4), full(1)};
}

Rgb ramps(const Place& at) {
  Rgb color = gray(256 * at.x / at.width);
  const int band = 4 * at.y / at.height;
  for (int i = 0; i < 3 && band > 0; ++i) color[i] = i + 1 == band ? color[i] : 0;
  return color;
}

Rgb noise(const Place& at) {
  // SplitMix64's finaliser.
  std::uint64_t bits = (at.frame << 32 | (at.y * at.width + at.x)) + 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return {static_cast<std::uint8_t>(bits >> 56), static_cast<std::uint8_t>(bits >> 48),
          static_cast<std::uint8_t>(bits >> 40)};
}

// Smooth, different in each colour, and the same at every size, so that `identify` knows it.
Rgb wiring(const Place& at) {
  const auto wave = [](int phase) {
    return static_cast<std::uint8_t>(std::abs(phase % 510 - 255));
  };
  return {wave(at.x + 5 * at.y), wave(170 + 2 * at.x + 3 * at.y), wave(340 + at.x / 2 + 7 * at.y)};
}

struct PixelPattern {
  std::string_view name;
  std::string_view purpose;
  bool moves;
  Rgb (*color)(const Place&);
};

constexpr std::array<PixelPattern, 10> kPixelPatterns{{
    {"bars", "eight colour bars, which hide a wrong mapping", false, bars},
    {"ramp", "ramps of grey, red, green and blue, which show one", false, ramps},
    {"wiring", "waves from which `vpanel identify` can tell every fault", false, wiring},
    {"checker", "a checkerboard of single pixels", false,
     [](const Place& at) { return gray((at.x + at.y) % 2 * 255); }},
    {"flicker", "a checkerboard of sub-pixels, which lights one polarity of dot inversion", false,
     [](const Place& at) { return (at.x + at.y) % 2 == 0 ? Rgb{128, 0, 128} : Rgb{0, 128, 0}; }},
    {"flip", "black and white in turn, four frames each", true,
     [](const Place& at) { return gray(at.frame / 4 % 2 == 0 ? 0 : 255); }},
    {"noise", "random pixels, new in each frame", true, noise},
    {"white", "all white", false, [](const Place&) { return gray(255); }},
    {"gray", "all at code 128", false, [](const Place&) { return gray(128); }},
    {"black", "all black", false, [](const Place&) { return gray(0); }},
}};

template <class Color>
Pattern from_pixels(Color color, bool moves, int width, int height) {
  const auto draw = [=](std::uint64_t frame) {
    Image image = Image::black(width, height);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) image.set(x, y, color(Place{x, y, width, height, frame}));
    }
    return image;
  };
  return {draw, moves};
}

std::optional<Rgb> parse_hex_color(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  const auto value = parse_integer<std::uint32_t>(text, 16);
  if (text.size() != 6 || !value) return std::nullopt;
  return Rgb{static_cast<std::uint8_t>(*value >> 16), static_cast<std::uint8_t>(*value >> 8),
             static_cast<std::uint8_t>(*value)};
}

}  // namespace

std::string describe_patterns() {
  std::string text = "  card      a moving test card\n";
  for (const PixelPattern& pattern : kPixelPatterns)
    text += fmt::format("  {:<10}{}\n", pattern.name, pattern.purpose);
  return text + "  RRGGBB    one colour, in hexadecimal";
}

Pattern make_pattern(std::string_view name, int width, int height) {
  const std::string lower = to_lower(name);
  if (lower == "card") return {TestCard(width, height), true};
  for (const PixelPattern& pattern : kPixelPatterns) {
    if (pattern.name == lower) return from_pixels(pattern.color, pattern.moves, width, height);
  }
  if (const std::optional<Rgb> color = parse_hex_color(lower)) {
    return from_pixels([color](const Place&) { return *color; }, false, width, height);
  }
  throw Error(quote(name) + " is no pattern. The patterns are:\n" + describe_patterns());
}

}  // namespace vpanel
