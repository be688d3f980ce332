#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "base/text.h"
#include "emulator/glass/cell/cell.h"
#include "emulator/glass/color.h"
#include "emulator/glass/numerics.h"
#include "panels/describe/color_fit.h"
#include "panels/panel_file.h"
#include "tests/emulator/glass/glass_rig.h"
#include "tests/support/files.h"

// The solver beside closed forms and another solver, and the glass beside measured modules.

namespace vpanel {
namespace {

using std::numbers::pi;
using testing::HasSubstr;

std::vector<Retarder> layers_of(const Director& director, double retardation_nm) {
  std::vector<Retarder> layers;
  const std::vector<Vector3> axes = director.axes();
  layers.reserve(axes.size());
  for (const Vector3& axis : axes) layers.push_back({axis, retardation_nm / axes.size()});
  return layers;
}

std::vector<std::vector<double>> numbers_in(const std::string& path) {
  std::vector<std::vector<double>> rows;
  for (const std::string& line : split(read_file(path), '\n')) {
    std::vector<double> row;
    for (const std::string& cell : split(line, ',')) {
      if (const auto number = parse_number(trim(cell))) row.push_back(*number);
    }
    if (!row.empty()) rows.push_back(row);
  }
  return rows;
}

TEST(Solver, AnUndrivenCellFollowsGoochAndTarry) {
  const CellDesign design{.pretilt_deg = 0};
  for (const double retardation_nm : {150, 300, 400, 476, 700, 1065}) {
    const double u2 = 1 + square(2 * retardation_nm / 550);
    EXPECT_NEAR(transmittance(layers_of(Director(design, 100), retardation_nm), design.azimuth_deg,
                              {}, 550),
                1 - square(std::sin(pi / 2 * std::sqrt(u2))) / u2, 2e-4);
  }
}

TEST(Solver, CrossedPolarisersLeakOnTheDiagonalAlone) {
  const double inside2 = square(0.8 / 1.5);
  const double side = 0.8 / std::numbers::sqrt2;
  EXPECT_NEAR(transmittance({}, 0, {side, side}, 550), square(inside2 / (2 - inside2)), 1e-9);
  EXPECT_NEAR(transmittance({}, 0, {0.8, 0}, 550), 0, 1e-12);
}

TEST(Solver, TheThresholdIsThatOfSchadtAndHelfrich) {
  const CellDesign design{.pretilt_deg = 0.01, .alignment_m = 0};
  const double threshold_v = pi * std::sqrt((12e-12 + (15e-12 - 13e-12) / 4) / (8.854e-12 * 8.4));
  const auto middle_tilt_rad = [&](double volts) {
    Director director(design, 40);
    director.settle(3);
    director.settle(volts);
    return director.tilt_rad()[20];
  };
  EXPECT_LT(middle_tilt_rad(0.97 * threshold_v), 0.01);
  EXPECT_GT(middle_tilt_rad(1.03 * threshold_v), 0.1);
}

TEST(Solver, TheDirectorsAreThoseOfOpenLcdFdm) {
  for (const auto& [volts, tolerance_deg] : {std::pair{2, 0.25}, {5, 1.7}}) {
    const std::string path =
        sample_path(fmt::format("measured/openlcdfdm_tn_director_{}V.csv", volts));
    SKIP_WITHOUT(path);
    Director director({.pretilt_deg = 1}, 40);
    director.settle(volts);
    const auto rows = numbers_in(path);
    ASSERT_EQ(rows.size(), 41);
    for (int i = 0; i <= 40; ++i) {
      EXPECT_NEAR(director.tilt_rad()[i], std::asin(rows[i][2]), to_radians(tolerance_deg)) << i;
    }
  }
}

// An edge of the green light, in parts of its step, ten times a millisecond.
struct SampledEdge {
  std::vector<double> done;

  [[nodiscard]] double ms_until(double part) const {
    return 0.1 * static_cast<double>(
                     std::ranges::find_if(done, [&](double value) { return value > part; }) -
                     done.begin());
  }
  [[nodiscard]] double ms() const { return ms_until(0.9) - ms_until(0.1); }
};

// Both are charged once in a frame. One number cannot say that the director leaves black at the
// plates first, so that edge starts up to 3.5 ms early, though it then takes as long.
TEST(Solver, OneStateMovesAsTheWholeDirectorDoes) {
  constexpr int kFrameSteps = 167;
  constexpr double kStepS = 1e-4;
  const Cell& cell = Cell::of(CellKind::normally_white);
  const Cell::Curve& green = cell.axial_transmittance(1);
  Director director(cell.design(), 20);
  director.settle(cell.volts_at(Cell::kStates - 1));
  const double storage = director.capacitance();
  for (const int from : {0, 18, 22, 26, 36}) {
    for (const int to : {0, 18, 22, 26, 36}) {
      if (from == to) continue;
      const double volts = cell.volts_at(to);
      const auto part = [&](double light) {
        return (light - green[from]) / (green[to] - green[from]);
      };
      SampledEdge whole;
      SampledEdge reduced;
      director.settle(cell.volts_at(from));
      for (double state = from; whole.done.size() < 6 * kFrameSteps;) {
        const double charge = volts * (director.capacitance() + storage);
        const double written = state;
        for (int step = 1; step <= kFrameSteps; ++step) {
          director.step(charge / (director.capacitance() + storage), kStepS);
          whole.done.push_back(part(transmittance(layers_of(director, 400), -135, {}, 550)));
          state = cell.hold_charge(written, volts, step * kStepS, green).state;
          reduced.done.push_back(part(value_at(green, state)));
        }
      }
      SCOPED_TRACE(fmt::format("from {} to {}", from, to));
      EXPECT_NEAR(reduced.ms(), whole.ms(), 1 + 0.15 * whole.ms());
      EXPECT_NEAR(reduced.ms_until(0.1), whole.ms_until(0.1), from == 36 ? 3.5 : 1);
      EXPECT_NEAR(reduced.done[kFrameSteps - 1], whole.done[kFrameSteps - 1], 0.06);
    }
  }
}

using Patches = std::vector<ColorPatch>;

double delta_e(const Xyz& a, const Xyz& b, const Xyz& white) {
  Xyz d{};
  const auto f = [](double t) { return t > 0.008856 ? std::cbrt(t) : 7.787 * t + 16.0 / 116; };
  for (int i = 0; i < 3; ++i) d[i] = f(a[i] / white[i]) - f(b[i] / white[i]);
  return std::hypot(116 * d[1], 500 * (d[0] - d[1]), 200 * (d[1] - d[2]));
}

const Xyz& nearest(const Patches& patches, const Xyz& rgb) {
  return std::ranges::min_element(patches, {},
                                  [&](const ColorPatch& patch) {
                                    return std::hypot(patch.rgb[0] - rgb[0], patch.rgb[1] - rgb[1],
                                                      patch.rgb[2] - rgb[2]);
                                  })
      ->xyz;
}

// A module with eight-bit drivers, so that one frame shows a code.
Panel plain_panel() {
  Panel panel = small_glass("M190E5-L0A", 1, 1).panel;
  panel.controller.dither.value = Dither::none;
  return panel;
}

Patches shown_by(const Panel& panel, Patches patches) {
  GlassRig rig({.panel = panel, .width = static_cast<int>(patches.size()), .height = 1});
  rig.settle_on([&](int x, int) {
    Rgb code{};
    for (int i = 0; i < 3; ++i) code[i] = std::lround(255 * patches[x].rgb[i]);
    return code;
  });
  const std::vector<float> xyz = rig.light().xyz;
  for (std::size_t i = 0; i < xyz.size(); ++i) patches[i / 3].xyz[i % 3] = xyz[i];
  return patches;
}

double mean_error(const Panel& panel, const Patches& read, const Xyz& white) {
  const Patches shown = shown_by(panel, read);
  double sum = 0;
  for (std::size_t i = 0; i < read.size(); ++i) sum += delta_e(shown[i].xyz, read[i].xyz, white);
  return sum / static_cast<double>(read.size());
}

std::string ti3_of(const Patches& patches,
                   const std::string& keywords = "NORMALIZED_TO_Y_100 \"NO\"") {
  std::string text = "CTI3   \n\nDESCRIPTOR \"A chart # 1\"\nDEVICE_CLASS \"DISPLAY\"\n" +
                     keywords +
                     "\nBEGIN_DATA_FORMAT\nSAMPLE_ID XYZ_X XYZ_Y XYZ_Z RGB_R RGB_G RGB_B\n"
                     "END_DATA_FORMAT\n# A comment.\nBEGIN_DATA\n";
  for (const auto& [rgb, xyz] : patches) {
    text += fmt::format("1 {} {} {} {} {} {}\n", xyz[0], xyz[1], xyz[2], 100 * rgb[0], 100 * rgb[1],
                        100 * rgb[2]);
  }
  return text + "END_DATA\n";
}

Panel imported(const std::string& ti3) {
  return read_panel(Input::from_bytes(
      "x.toml", measured_panel_file(Input::from_bytes("x.ti3", ti3), plain_panel())));
}

// Every mixture of these codes.
Patches chart_of(const std::vector<double>& codes) {
  Patches patches;
  for (const double red : codes) {
    for (const double green : codes) {
      for (const double blue : codes) patches.push_back({{red / 255, green / 255, blue / 255}});
    }
  }
  return patches;
}

class MeasuredModule : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    const std::string path = sample_path(fmt::format("measured/{}.csv", GetParam()));
    SKIP_WITHOUT(path);
    for (const auto& row : numbers_in(path)) {
      patches_.push_back({{row[0] / 255, row[1] / 255, row[2] / 255}, {row[3], row[4], row[5]}});
    }
    white_ = nearest(patches_, {1, 1, 1});
  }

  Patches patches_;
  Xyz white_{};
};

TEST_P(MeasuredModule, IsMetFromItsEndPointsAlone) {
  const auto point = [&](const Xyz& rgb) {
    const auto [x, y] = to_xy(nearest(patches_, rgb));
    return Chromaticity{{.typ = x}, {.typ = y}};
  };
  Panel panel = plain_panel();
  panel.optics = {.luminance_cd_m2 = {.typ = white_[1]},
                  .contrast_ratio = {.typ = white_[1] / nearest(patches_, {})[1]},
                  .red = point({1, 0, 0}),
                  .green = point({0, 1, 0}),
                  .blue = point({0, 0, 1}),
                  .white = point({1, 1, 1})};
  const double error = mean_error(panel, patches_, white_);
  RecordProperty("delta_e", fmt::format("{:.2f}", error));
  EXPECT_LT(error, 6);
}

TEST_P(MeasuredModule, IsMetFromHalfItsPatchesOnTheOtherHalf) {
  std::array<Patches, 2> halves;
  for (std::size_t i = 0; i < patches_.size(); ++i) {
    const auto is_end = [](double code) { return code < 0.02 || code == 1; };
    halves[std::ranges::all_of(patches_[i].rgb, is_end) ? 0 : i % 2].push_back(patches_[i]);
  }
  const double error = mean_error(imported(ti3_of(halves[0])), halves[1], white_);
  RecordProperty("delta_e", fmt::format("{:.2f}", error));
  EXPECT_LT(error, 3);
}

INSTANTIATE_TEST_SUITE_P(Twisted, MeasuredModule,
                         testing::Values("tn_cmo_n121x5-l06_ccfl", "tn_thinkpad_t61_ccfl"));

TEST(Ti3, GivesTheGlassTheColoursThatWereRead) {
  Panel source = plain_panel();
  source.optics.black = {{.typ = 0.36}, {.typ = 0.31}};
  source.optics.red_curve.value = {0, 0.1, 1};
  source.optics.green_curve.value = {0, 0.3, 1};
  source.optics.blue_curve.value = {0, 0.2, 1};
  source.optics.hue_shift.value = {0.1, 0, 0, 0.2, 0, 0.05};
  const Patches grays = shown_by(source, {{{0, 0, 0}}, {{0, 128 / 255.0, 0}}, {{0, 1, 0}}});
  EXPECT_NEAR(to_xy(grays[0].xyz).x, 0.36, 1e-4);
  EXPECT_NEAR(grays[1].xyz[1] / grays[2].xyz[1], 0.3, 0.015);

  const Panel panel = imported(ti3_of(shown_by(source, chart_of({0, 60, 128, 190, 255}))));
  const Patches others = shown_by(source, chart_of({0, 30, 100, 220, 255}));
  EXPECT_LT(mean_error(panel, others, others.back().xyz), 0.7);
  EXPECT_NEAR(panel.optics.contrast_ratio.nominal(), 500, 2);
  EXPECT_NEAR(panel.optics.hue_shift.value[3], 0.2, 0.02);
}

TEST(Ti3, IsScaledByItsWhiteAndPassesThroughItsCalibration) {
  const std::string text =
      ti3_of({{{0.5, 0.25, 1}, {40, 50, 60}}}, "LUMINANCE_XYZ_CDM2 \"190.0  200.0 210.0\"") +
      "CAL\nBEGIN_DATA_FORMAT\nRGB_I RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n"
      "0 0 0 0\n0.5 0.4 0.6 0.5\n1 1 1 0.9\nEND_DATA\n";
  const ColorMeasurement read = read_ti3(text, "x.ti3");
  EXPECT_TRUE(read.in_cd_m2);
  EXPECT_THAT(read.patches.at(0).xyz, testing::ElementsAre(80, 100, 120));
  EXPECT_THAT(read.patches.at(0).rgb, testing::ElementsAre(0.4, 0.3, 0.9));
  EXPECT_FALSE(read_ti3(ti3_of({}, ""), "x.ti3").in_cd_m2);
}

TEST(Ti3, SaysWhatIsWrongWithIt) {
  const Patches chart = shown_by(plain_panel(), chart_of({0, 128, 255}));
  const auto refusal = [&](const std::string& from, const std::string& to) {
    std::string text = ti3_of(chart);
    text.replace(text.find(from), from.size(), to);
    return error_of([&] { imported(text); });
  };
  EXPECT_THAT(refusal("DISPLAY", "OUTPUT"), HasSubstr("x.ti3:4: DEVICE_CLASS is"));
  EXPECT_THAT(refusal("XYZ_X", "LAB_L"), HasSubstr("x.ti3:7: the table has no field XYZ_X"));
  EXPECT_THAT(refusal(" 0 0 0\n", " 0 255 0\n"), HasSubstr("x.ti3:11: RGB_G is"));
  EXPECT_THAT(refusal(" 0 0 0\n", " 0 0\n"), HasSubstr("no whole rows"));
  EXPECT_THAT(refusal("END_DATA\n", ""), HasSubstr("ends before END_DATA"));
  EXPECT_THAT(error_of([&] { imported(ti3_of({chart.front(), chart.back()})); }),
              HasSubstr("no patch is near full red"));
  Patches shuffled = chart;
  std::ranges::reverse(shuffled);
  for (std::size_t i = 1; i + 1 < chart.size(); i += 2) shuffled[i].xyz = chart[i].xyz;
  EXPECT_THAT(error_of([&] { imported(ti3_of(shuffled)); }), HasSubstr("that add up"));
}

}  // namespace
}  // namespace vpanel
