#include "emulator/host/test_card.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <string>

#include "lvds/video/pixels.h"

namespace vpanel {
namespace {

// The card's own coordinates: 0 at the centre, and 1 at the nearer edge. y runs down.
using Point = std::complex<float>;
using Paint = std::array<float, 3>;

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr float kDiscRadius = 0.8F;
constexpr float kOrbitRadius = 0.9F;
constexpr Paint kCardWhite{255, 255, 255};

Paint blend(const Paint& from, const Paint& to, float part) {
  part = std::clamp(part, 0.0F, 1.0F);
  return {std::lerp(from[0], to[0], part), std::lerp(from[1], to[1], part),
          std::lerp(from[2], to[2], part)};
}

Paint hue(float turns) {
  const auto wave = [&](float offset) {
    return 127.5F + 127.5F * std::cos(kTurn * (turns - offset));
  };
  return {wave(0), wave(1.0F / 3), wave(2.0F / 3)};
}

float length(Point point) { return std::sqrt(std::norm(point)); }

// Paints shapes given by their signed distance, which makes smooth edges.
class CardCanvas {
 public:
  explicit CardCanvas(Image& image)
      : image_(image), scale_(std::min(image.width, image.height) / 2.0F) {}

  [[nodiscard]] Point corner() const { return Point(image_.width, image_.height) / (2 * scale_); }

  template <class Distance, class Color>
  void fill(Point low, Point high, Distance distance, Color color) {
    const Point from = (low + corner()) * scale_;
    const Point to = (high + corner()) * scale_;
    for (int y = std::max(0.0F, from.imag() - 1); y < std::min<float>(image_.height, to.imag() + 1);
         ++y) {
      for (int x = std::max(0.0F, from.real() - 1);
           x < std::min<float>(image_.width, to.real() + 1); ++x) {
        const Point at = Point(x + 0.5F, y + 0.5F) / scale_ - corner();
        const float cover = 0.5F - distance(at) * scale_;
        if (cover <= 0) continue;
        const Rgb old = image_.at(x, y);
        const Paint mixed =
            blend({1.0F * old[0], 1.0F * old[1], 1.0F * old[2]}, color(at, x), cover);
        for (int i = 0; i < 3; ++i)
          image_.rgb[3 * (y * image_.width + x) + i] = std::rint(mixed[i]);
      }
    }
  }

  template <class Color>
  void disc(Point centre, float radius, Color color) {
    const Point reach(radius, radius);
    fill(
        centre - reach, centre + reach, [=](Point at) { return length(at - centre) - radius; },
        color);
  }

  void stroke(Point from, Point to, float radius, const Paint& paint) {
    const auto distance = [=](Point at) {
      const float along = ((at - from) * std::conj(to - from)).real() / std::norm(to - from);
      return length(at - from - std::clamp(along, 0.0F, 1.0F) * (to - from)) - radius;
    };
    const auto [left, right] = std::minmax({from.real(), to.real()});
    const auto [top, bottom] = std::minmax({from.imag(), to.imag()});
    fill({left - radius, top - radius}, {right + radius, bottom + radius}, distance,
         [&](Point, int) { return paint; });
  }

  // Centred on `centre`, which is halfway up a small letter.
  void write(std::string_view text, Point centre, float unit, const Paint& paint) {
    // Pen paths on a grid of 5 by 9, as digit pairs; a space lifts the pen.
    constexpr std::string_view kCharacters = "vpanel0123456789";
    constexpr std::array<std::string_view, 16> kPaths{"022642",
                                                      "0208 0312324345361605",
                                                      "4246 4332120305163645",
                                                      "0206 0312324346",
                                                      "044443321203051636",
                                                      "10152636",
                                                      "103041453616050110",
                                                      "112026",
                                                      "01103041420646",
                                                      "011030414233 23334445361605",
                                                      "300444 3036",
                                                      "400003334445361605",
                                                      "30100105163645443303",
                                                      "004016",
                                                      "13020110304142331304051636454433",
                                                      "16364541301001021343"};
    Point origin = centre - unit * Point(3.0F * text.size() - 1, 4);
    for (const char character : text) {
      const std::string_view path = kPaths[kCharacters.find(character)];
      const auto point = [&](std::size_t i) {
        return origin + unit * Point(path[i] - '0', path[i + 1] - '0');
      };
      for (std::size_t i = 0; i + 3 < path.size(); i += path[i] == ' ' ? 1 : 2) {
        if (path.substr(i, 4).find(' ') == path.npos)
          stroke(point(i), point(i + 2), unit * 0.36F, paint);
      }
      origin += 6 * unit;
    }
  }

 private:
  Image& image_;
  float scale_;  // Pixels to the unit.
};

Paint evening_sky(Point at, Point corner) {
  const float down = (at.imag() / corner.imag() + 1) / 2;
  const float across = (at.real() / corner.real() + 1) / 2;
  const Paint sky = blend(blend({14, 22, 70}, {10, 84, 130}, across),
                          blend({190, 50, 110}, {250, 160, 60}, across), down * down);
  const auto is_on_grid = [](float value) {
    return std::abs(std::remainder(value, 0.2F)) < 0.002F;
  };
  return is_on_grid(at.real()) || is_on_grid(at.imag()) ? blend(sky, kCardWhite, 0.25F) : sky;
}

// The bands of the disc, from the top.
Paint disc_face(Point at, int column) {
  const float across = std::clamp(at.real() / (2 * kDiscRadius) + 0.5F, 0.0F, 0.999F);
  const auto gray = [](float level) { return Paint{level, level, level}; };
  if (at.imag() < -0.55F) return gray(24);
  if (at.imag() < -0.22F) {
    const int bits = 7 - static_cast<int>(8 * across);
    return {(bits & 2) != 0 ? 235.0F : 16, (bits & 4) != 0 ? 235.0F : 16,
            (bits & 1) != 0 ? 235.0F : 16};
  }
  if (at.imag() < 0.14F) return gray(12);
  if (at.imag() < 0.29F) return gray(255 * across);
  if (at.imag() < 0.42F) return gray(17 * std::floor(16 * across));
  if (at.imag() < 0.58F) return hue(across);
  const int pitch = 1 + std::clamp(static_cast<int>((at.real() + 0.5F) * 5), 0, 4);
  return gray(column / pitch % 2 == 0 ? 230 : 24);
}

}  // namespace

TestCard::TestCard(int width, int height) : background_(Image::black(width, height)) {
  CardCanvas canvas(background_);
  const Point corner = canvas.corner();
  canvas.fill(
      -corner, corner, [](Point) { return -2.0F; },
      [&](Point at, int) { return evening_sky(at, corner); });
  canvas.disc(0, kDiscRadius + 0.012F, [](Point, int) { return kCardWhite; });
  canvas.disc(0, kDiscRadius, disc_face);
  canvas.write("vpanel", {0, -0.04F}, 0.03F, kCardWhite);
  for (int y = 0; y < height; ++y) {
    const bool is_edge = y == 0 || y == height - 1;
    for (int x = 0; x < width; x += is_edge ? 1 : std::max(1, width - 1))
      background_.set(x, y, {255, 255, 255});
  }
}

Image TestCard::operator()(std::uint64_t frame) const {
  constexpr int kFramesPerOrbit = 120;
  Image image = background_;
  CardCanvas canvas(image);
  const Point ball =
      std::polar(kOrbitRadius,
                 kTurn * (static_cast<float>(frame % kFramesPerOrbit) / kFramesPerOrbit - 0.125F));
  canvas.disc(ball, 0.065F, [](Point, int) { return Paint{}; });
  canvas.disc(ball, 0.05F, [](Point, int) { return kCardWhite; });
  canvas.write(std::to_string(10000 + frame % 10000).substr(1), {0, -0.65F}, 0.016F,
               {255, 200, 80});
  return image;
}

std::pair<int, int> screen_size(const Panel& panel) {
  if (panel.is_ideal()) return {1024, 768};
  return {panel.geometry.width.value, panel.geometry.height.value};
}

WordImage stand_in_picture(const Panel& panel, Mapping mapping) {
  const auto [width, height] = screen_size(panel);
  return map_image(TestCard(width, height)(0), mapping);
}

}  // namespace vpanel
