#pragma once

#include <cstdint>
#include <vector>

#include "lvds/link/mapping.h"

namespace vpanel {

/// Eight bits a colour, R, G, B, rows unpadded.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;

  static Image black(int width, int height) {
    return {width, height, std::vector<std::uint8_t>(std::size_t{3} * width * height)};
  }

  [[nodiscard]] Rgb at(int x, int y) const {
    const std::uint8_t* pixel = &rgb[3 * (y * width + x)];
    return {pixel[0], pixel[1], pixel[2]};
  }

  void set(int x, int y, Rgb color) {
    for (int i = 0; i < 3; ++i) rgb[3 * (y * width + x) + i] = color[i];
  }

  bool operator==(const Image&) const = default;
};

struct Region {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] constexpr bool fits(int image_width, int image_height) const {
    return x >= 0 && y >= 0 && width > 0 && height > 0 && width <= image_width - x &&
           height <= image_height - y;
  }
};

}  // namespace vpanel
