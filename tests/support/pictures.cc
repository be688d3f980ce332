#include "tests/support/pictures.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace vpanel {
namespace {

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : engine_(seed) {}
  int below(int limit) { return static_cast<int>(engine_() % limit); }
  Rgb color() { return {byte(), byte(), byte()}; }

 private:
  std::uint8_t byte() { return static_cast<std::uint8_t>(below(256)); }
  std::mt19937 engine_;
};

Rgb blend(Rgb from, Rgb to, double share) {
  Rgb mixed{};
  for (int c = 0; c < 3; ++c)
    mixed[c] = std::lround(std::lerp<double>(from[c], to[c], std::clamp(share, 0.0, 1.0)));
  return mixed;
}

void paint(Image& image, const Region& box, const auto& color_at) {
  for (int y = box.y; y < std::min(image.height, box.y + box.height); ++y) {
    for (int x = box.x; x < std::min(image.width, box.x + box.width); ++x)
      image.set(x, y, color_at(x - box.x, y - box.y));
  }
}

// Random values at the corners of a grid, and straight lines between them.
void add_shading(std::vector<double>& plane, int width, int cell, double depth, Dice& dice) {
  const int height = static_cast<int>(plane.size()) / width;
  const int columns = width / cell + 2;
  std::vector<double> corners(static_cast<std::size_t>(columns) * (height / cell + 2));
  for (double& corner : corners) corner = depth * (dice.below(2001) / 1000.0 - 1);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double* top = &corners[y / cell * columns + x / cell];
      const double across = 1.0 * (x % cell) / cell;
      plane[y * width + x] +=
          std::lerp(std::lerp(top[0], top[1], across),
                    std::lerp(top[columns], top[columns + 1], across), 1.0 * (y % cell) / cell);
    }
  }
}

}  // namespace

Image photograph(int width, int height, std::uint32_t seed) {
  Dice dice(seed);
  std::array<std::vector<double>, 4> planes;  // The three colours, and the light on all.
  for (auto& plane : planes) plane.resize(static_cast<std::size_t>(width) * height);
  const double detail = 0.3 + dice.below(8) / 10.0;
  for (int cell = 64; cell >= 2; cell /= 2)
    add_shading(planes[3], width, cell, detail * cell, dice);
  for (int c = 0; c < 3; ++c) add_shading(planes[c], width, 48, 30, dice);
  Image image = Image::black(width, height);
  for (int object = 0; object < 6; ++object) {
    const Region box = object == 0 ? Region{0, 0, width, height}
                                   : Region{dice.below(width), dice.below(height),
                                            dice.below(width / 2), dice.below(height / 2)};
    paint(image, box,
          [color = blend(dice.color(), {128, 128, 128}, 0.4)](int, int) { return color; });
  }
  const int grain = dice.below(4);
  for (std::size_t i = 0; i < image.rgb.size(); ++i) {
    const double code =
        image.rgb[i] + planes[3][i / 3] + planes[i % 3][i / 3] + dice.below(2 * grain + 1) - grain;
    image.rgb[i] = static_cast<std::uint8_t>(std::clamp(code, 0.0, 255.0));
  }
  return image;
}

Image desktop(int width, int height, std::uint32_t seed) {
  Dice dice(seed);
  Image image = Image::black(width, height);
  const Rgb top = dice.color();
  const Rgb bottom = dice.below(2) == 0 ? top : dice.color();
  paint(image, {0, 0, width, height},
        [&](int, int y) { return blend(top, bottom, 1.0 * y / height); });
  for (int window = 0; window < 3; ++window) {
    const Region box{dice.below(width / 2), dice.below(height / 2),
                     width / 3 + dice.below(width / 4), height / 2};
    const bool is_dark = dice.below(3) == 0;
    const Rgb paper = is_dark ? Rgb{30, 32, 36} : Rgb{250, 250, 250};
    const Rgb ink = is_dark ? Rgb{220, 220, 210} : Rgb{20, 20, 24};
    const Rgb bar = dice.color();
    paint(image, box,
          [&](int x, int y) { return y < 8 ? blend(bar, paper, 0.6 * x / box.width) : paper; });
    for (int y = box.y + 11; y + 7 < box.y + box.height; y += 9) {
      for (int x = box.x + 3; x + 5 < box.x + box.width; x += 5 + dice.below(3) / 2 * 4) {
        const double slope = (dice.below(9) - 4) / 8.0;
        const double middle = 1.5 + dice.below(10) / 10.0;
        paint(image, {x, y, 5, 7}, [&](int u, int v) {
          return blend(ink, paper, std::abs(u - middle - slope * (v - 3)) - 0.2);
        });
      }
    }
    const Rgb icon = dice.color();
    paint(image, {dice.below(width), dice.below(height), 12, 12}, [&](int x, int y) {
      return blend(icon, {255, 255, 255}, std::hypot(x - 4, y - 4) / 14);
    });
  }
  return image;
}

}  // namespace vpanel
