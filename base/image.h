#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace vpanel {

/// The largest picture that is read, decoded or shown.
inline constexpr int kMaxWidth = 8192;
inline constexpr int kMaxHeight = 4096;

using Rgb = std::array<std::uint8_t, 3>;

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

  /// Black where the region reaches past the right or the bottom.
  [[nodiscard]] Image crop(const Region& region) const {
    Image part = black(region.width, region.height);
    for (int y = 0; y < std::min(region.height, height - region.y); ++y) {
      std::copy_n(&rgb[3 * ((region.y + y) * width + region.x)],
                  3 * std::min(region.width, width - region.x), &part.rgb[3 * y * region.width]);
    }
    return part;
  }

  bool operator==(const Image&) const = default;
};

}  // namespace vpanel
