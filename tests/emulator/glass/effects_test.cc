#include <gmock/gmock.h>

#include <cmath>

#include "emulator/glass/glass_planner.h"
#include "emulator/module/rules/environment_rules.h"
#include "lvds/findings/rule.h"
#include "panels/catalog.h"
#include "tests/emulator/glass/glass_rig.h"
#include "tests/support/files.h"

// What the options add to the glass. The figures that datasheets give for these effects are held to
// the sheets in tests/emulator/instruments/photometer.

namespace vpanel {
namespace {

using testing::Gt;
using testing::HasSubstr;
using testing::Lt;

Rgb black_left_of_white(int x, int y) { return flat_gray(x < 4 ? 0 : 255)(x, y); }

double steady_luminance(const GlassSetup& setup, int code, int x = 0, int y = 0) {
  GlassRig rig(setup);
  rig.settle_on(flat_gray(code));
  return rig.luminance(x, y);
}

// How much the light of the 2 x 2 pixels at `x` differs between two frames, of its mean.
double frame_to_frame(GlassRig& rig, int x = 0) {
  std::array<double, 2> sums{};
  for (int frame = 0; frame < 6; ++frame) {
    const LightImage light = rig.light();
    const float* luminance = &light.xyz[3 * x + 1];
    sums[frame % 2] =
        luminance[0] + luminance[3] + luminance[3 * light.width] + luminance[3 * light.width + 3];
  }
  return std::abs(sums[0] - sums[1]) / (sums[0] + sums[1]) * 2;
}

TEST(Effects, WhatIsOffIsNeitherComputedNorStored) {
  GlassSetup setup = small_glass("M190EN04", 2, 2);
  // These only change constants.
  setup.optics = {.corner = Corner::worst,
                  .temperature_c = 0,
                  .view_up_deg = 9,
                  .backlight_current_ma = 5,
                  .age_h = 9};
  GlassRig rig(setup);
  rig.send(flat_gray(0));
  const int features =
      GlassPlanner(setup).plan(rig.next, output_feature(View::glass)).parameters.features;
  EXPECT_EQ(features, 0);
  EXPECT_FALSE(uses_plane(features, glsl::kCarryPlane));
  EXPECT_FALSE(uses_plane(features, glsl::kResidualPlane));
}

TEST(Effects, TheDataAndDriveViewsNeverChange) {
  OpticsOptions optics{.corner = Corner::worst, .standing_h = 9, .view_up_deg = -40};
  optics.enable_all_effects();
  GlassRig plain(small_glass("M185B1-L01", 37, 9));
  GlassRig faulty(small_glass("M185B1-L01", 37, 9, optics));
  for (const View view : {View::data, View::drive}) {
    plain.send(noise(7));
    faulty.send(noise(7));
    EXPECT_EQ(plain.frame(view), faulty.frame(view));
  }
}

TEST(Effects, SwitchingOnALiveGlassLeavesNoTrace) {
  GlassRig rig(small_glass("M190E5-L0A", 4, 4));
  rig.settle_on(flat_gray(128));
  const Image before = rig.frame();
  rig.renderer->set_optics({.scan_out = true, .sticking = true});
  EXPECT_EQ(rig.frame(), before);
  EXPECT_THAT(error_of([&] { rig.renderer->set_optics({.view_up_deg = 90}); }),
              HasSubstr("view angle of 90 degrees"));
  EXPECT_EQ(rig.frame(), before);
}

TEST(Effects, LowerRowsChangeLaterAndCarryOnIntoTheNextFrame) {
  GlassRig rig(small_glass("ideal", 1, 10, {.scan_out = true}));
  rig.next.active_ratio = 0.8;
  rig.send(flat_gray(0));
  const LightImage light = rig.light();
  for (int y = 0; y < 10; ++y) EXPECT_NEAR(light.xyz[3 * y + 1], 250 * 0.8 * y / 10, 0.1);

  // A slow cell's whole edge is as much later as its row.
  GlassRig slow(small_glass("M190EN04", 1, 10, {.scan_out = true}));
  slow.send(flat_gray(0));
  double lag_frames = 0;
  for (int frame = 0; frame < 4; ++frame) {
    const LightImage rows = slow.light();
    lag_frames += (rows.xyz[3 * 9 + 1] - rows.xyz[1]) / (270 - 270.0 / 550);
  }
  EXPECT_NEAR(lag_frames, 0.9, 0.01);
}

TEST(Effects, FlickerShowsOnTheSubPixelCheckerAndNotOnFlatGray) {
  const auto checker = [](int x, int y) { return (x + y) % 2 ? Rgb{0, 128, 0} : Rgb{128, 0, 128}; };
  const auto flicker = [](const OpticsOptions& optics, const Painter& painter) {
    GlassRig rig(small_glass("M190E5-L0A", 2, 2, optics));
    rig.settle_on(painter);
    return frame_to_frame(rig);
  };
  // The cell's curve falls by a third of this gray over 100 mV, and a frame gets part of the way.
  EXPECT_THAT(flicker({.vcom_error_mv = 50}, checker), testing::AllOf(Gt(0.1), Lt(0.33)));
  EXPECT_LT(flicker({.vcom_error_mv = 50}, flat_gray(128)), 1e-3);
  EXPECT_LT(flicker({}, checker), 1e-5);
}

TEST(Effects, EachInversionSchemeHasItsOwnPolarities) {
  // The green sub-pixels of 2 x 4 pixels: '+' is brighter in the first frame than in the second.
  for (const auto& [inversion, expected] : {std::pair{Inversion::frame, "++++++++"},
                                            {Inversion::row, "++--++--"},
                                            {Inversion::column, "-+-+-+-+"},
                                            {Inversion::dot, "-++--++-"},
                                            {Inversion::two_line_dot, "-+-++-+-"}}) {
    GlassSetup setup = small_glass("ideal", 2, 4, {.vcom_error_mv = 100});
    setup.panel.controller.inversion.value = inversion;
    GlassRig rig(setup);
    rig.send(flat_gray(128));
    const Image first = rig.frame();
    const Image second = rig.frame();
    std::string signs;
    for (int i = 0; i < 8; ++i) signs += first.rgb[3 * i + 1] > second.rgb[3 * i + 1] ? '+' : '-';
    EXPECT_EQ(signs, expected);
  }
}

TEST(Effects, CrosstalkFollowsTheLinesOfABox) {
  GlassRig rig(small_glass("M190E5-L0A", 21, 8, {.crosstalk = true}));
  rig.settle_on([](int x, int y) { return flat_gray(x >= 10 && y >= 4 ? 0 : 128)(x, y); });
  const double clear = rig.luminance(0, 0);
  EXPECT_NEAR(clear, steady_luminance(small_glass("M190E5-L0A", 1, 1), 128), 0.01);
  EXPECT_LT(rig.luminance(20, 0), 0.98 * clear);
  EXPECT_LT(rig.luminance(0, 7), 0.99 * clear);
}

TEST(Effects, AStandingPictureLeavesAGhostThatFades) {
  GlassRig rig(small_glass("M190E5-L0A", 8, 2, {.standing_h = 8}));
  rig.settle_on(black_left_of_white);
  rig.frame();
  const auto ghost = [&] {
    rig.next.duration_s = 1.0 / 60;
    rig.settle_on(flat_gray(128));
    rig.luminance(0, 0, 4);
    return rig.luminance(0, 0, 2) / rig.luminance(6, 0, 2) - 1;
  };
  EXPECT_GT(std::abs(ghost()), 0.01);  // The least step that an eye sees.
  rig.next.duration_s = 7200;
  rig.frame();
  EXPECT_LT(std::abs(ghost()), 1e-3);
}

TEST(Effects, AStoppedScanLeavesDcButSwitchingOffDoesNot) {
  for (const Drive drive : {Drive::held, Drive::released}) {
    GlassRig rig(small_glass("M190E5-L0A", 8, 2, {.sticking = true}));
    rig.settle_on(black_left_of_white);
    rig.frame();
    rig.stop(drive);
    rig.next.duration_s = 10;
    rig.frame();
    rig.next.duration_s = 1.0 / 60;
    rig.settle_on(flat_gray(128));
    const double where_black_was = frame_to_frame(rig, 0);
    EXPECT_EQ(where_black_was > 0.2, drive == Drive::held) << where_black_was;
    EXPECT_LT(frame_to_frame(rig, 6), 1e-3);
  }
}

TEST(Effects, GraysWashOutFromAboveAndSwapFromBelow) {
  const auto of_white = [](double up_deg, int code) {
    const GlassSetup setup = small_glass("M190E5-L0A", 1, 1, {.view_up_deg = up_deg});
    return steady_luminance(setup, code) / steady_luminance(setup, 255);
  };
  EXPECT_GT(of_white(40, 64), 3 * of_white(0, 64));
  EXPECT_LT(of_white(-20, 128), 0.5 * of_white(0, 128));
  EXPECT_LT(of_white(-55, 128), of_white(-55, 64));
}

TEST(Effects, NoGrayOutshinesWhiteOnTheAxisFromAnyAngle) {
  GlassRig rig(small_glass("M190CGE-L23", 256, 1));  // The narrowest of the five.
  for (const double right_deg : {0.0, 89.0}) {
    for (const double up_deg : {-89.0, -60.0, -30.0, 30.0, 89.0}) {
      rig.renderer->set_optics({.view_right_deg = right_deg, .view_up_deg = up_deg});
      rig.settle_on([](int x, int y) { return flat_gray(x)(x, y); });
      const std::vector<float> xyz = rig.light().xyz;
      for (int x = 0; x < 256; ++x) ASSERT_LE(xyz[3 * x + 1], 200) << up_deg;
    }
  }
}

TEST(Effects, WhiteDimsAtGrazingAngles) {
  const auto white = [](double right_deg) {
    return steady_luminance(small_glass("M185B1-L01", 1, 1, {.view_right_deg = right_deg}), 255);
  };
  EXPECT_LT(white(60), 0.6 * white(0));
  EXPECT_LT(white(88), 0.1 * white(0));
  EXPECT_NEAR(white(0.01), white(0), 0.05);
}

TEST(Effects, InPlaneGraysKeepTheirOrderAndBlackGlowsOnTheDiagonals) {
  const auto seen = [](double right_deg, double up_deg, int code) {
    GlassSetup setup = in_plane(
        small_glass("M185B1-L01", 1, 1, {.view_right_deg = right_deg, .view_up_deg = up_deg}));
    return steady_luminance(setup, code);
  };
  for (const double up_deg : {-45, 45}) {
    EXPECT_NEAR(seen(0, up_deg, 127) / seen(0, up_deg, 255), 0.22, 0.06);
  }
  EXPECT_GT(seen(35, 30, 0), 2 * seen(45, 0, 0));
}

TEST(Effects, BlackIsLessUniformThanWhite) {
  const GlassSetup setup = small_glass("M190E5-L0A", 5, 5, {.uniformity = true});
  EXPECT_NEAR(steady_luminance(setup, 255, 2, 2) / steady_luminance(setup, 255), 1.25, 0.001);
  EXPECT_NEAR(steady_luminance(setup, 0) / steady_luminance(setup, 0, 2, 2), 2, 0.01);
}

TEST(Effects, ANearEyeSeesEachPlaceAtItsOwnAngle) {
  // The top pixel of five is 0.4 of the glass's height, 301 mm, above the centre.
  const GlassSetup near = small_glass("M190E5-L0A", 5, 5, {.eye_distance_mm = 0.4 * 301.056});
  const auto from_afar = [](double up_deg) {
    return steady_luminance(small_glass("M190E5-L0A", 1, 1, {.view_up_deg = up_deg}), 128);
  };
  EXPECT_NEAR(steady_luminance(near, 128, 2, 0), from_afar(-45), 0.02);
  EXPECT_NEAR(steady_luminance(near, 128, 2, 2), from_afar(0), 0.02);
  EXPECT_NEAR(steady_luminance(near, 128, 2, 4), from_afar(45), 0.1);
}

TEST(Effects, TheBacklightFollowsCurrentAndAge) {
  const auto white = [](const OpticsOptions& optics) {
    return steady_luminance(small_glass("M190EN04", 1, 1, optics), 255);
  };
  EXPECT_NEAR(white({.backlight_current_ma = 7}), 270, 0.01);
  EXPECT_NEAR(white({.backlight_current_ma = 3.5}), 270 * std::pow(0.5, 0.8), 0.01);
  EXPECT_NEAR(white({.age_h = 50000}), 135, 0.01);  // The sheet's life is to half the light.
}

TEST(Effects, ADeadSourceDimsItsOwnPartOfTheScreen) {
  const GlassSetup lamp = small_glass("M190E5-L0A", 9, 9, {.dead_lamps = {1}});
  EXPECT_NEAR(steady_luminance(lamp, 255, 4, 4), 225, 0.01);
  EXPECT_LT(steady_luminance(lamp, 255, 4, 0), 0.7 * steady_luminance(lamp, 255, 4, 8));
  const GlassSetup string = small_glass("M190CGE-L23", 9, 9, {.dead_lamps = {4}});
  EXPECT_LT(steady_luminance(string, 255, 8, 4), 0.5 * steady_luminance(string, 255, 0, 4));
}

TEST(Effects, AboveTheClearingPointTheGlassIsBlack) {
  EXPECT_NEAR(steady_luminance(small_glass("M190E5-L0A", 1, 1, {.temperature_c = 95}), 255), 0.6,
              1e-3);
}

TEST(Effects, OptionsThatCannotBeUsedAreRefused) {
  const auto refusal = [](const char* panel, const OpticsOptions& optics) {
    return error_of([&] { make_cpu_renderer(small_glass(panel, 1, 1, optics)); });
  };
  EXPECT_THAT(refusal("M190EN04", {.temperature_c = NAN}), HasSubstr("use -60 to 150 C"));
  EXPECT_THAT(refusal("M190EN04", {.eye_distance_mm = 0}), HasSubstr("eye distance of 0 mm"));
  EXPECT_THAT(refusal("M190EN04", {.dead_lamps = {5}}), HasSubstr("no lamp 5; use 1 to 4"));
  EXPECT_THAT(refusal("ideal", {.age_h = 1}), HasSubstr("ideal panel has no backlight life"));
}

TEST(Effects, WhatIsAssumedIsSaid) {
  Panel panel = open_panel("M190E5-L0A");
  panel.controller.cell.origin.assumed = false;
  EXPECT_THAT(optical_assumptions(panel), testing::IsEmpty());
  panel.controller.cell.origin.assumed = true;
  panel.optics.angle_up_deg = {};
  EXPECT_THAT(optical_assumptions(panel),
              testing::ElementsAre(HasSubstr("cell of M190E5-L0A is not known"),
                                   HasSubstr("angles of M190E5-L0A are not all known")));
}

TEST(Effects, ADeclaredBacklightCurrentIsJudged) {
  const Panel panel = open_panel("M190EN04");
  const Figure& range = panel.backlight.current_ma;
  const auto check = [&](std::optional<double> current_ma, bool has_input) {
    Findings findings;
    if (has_input) findings.observe({.rule = "link.no_frame"_rule, .basis = "A frame arrived."});
    check_environment({.backlight_current_ma = current_ma}, panel, findings);
    return findings;
  };
  EXPECT_FALSE(check({}, true).has_judged("backlight.current"_rule));
  EXPECT_TRUE(check(range.max, true).has_judged("backlight.current"_rule));
  EXPECT_TRUE(check(range.max, true).all().empty());
  // Or else the flag alone would make an empty input pass.
  EXPECT_FALSE(check(range.max, false).has_judged("backlight.current"_rule));
  for (const double outside_ma : {range.min.value_or(0) - 0.1, range.max.value_or(0) + 0.1}) {
    const Findings findings = check(outside_ma, true);
    ASSERT_NE(findings.find("backlight.current"_rule), nullptr);
    EXPECT_EQ(findings.all()[0].measured, outside_ma);
  }
}

TEST(Effects, TheOperatingRangeIsARule) {
  const Panel panel = open_panel("M190E5-L0A");  // 0 to 50 C.
  const auto check = [&](std::optional<double> temperature_c) {
    Findings findings;
    check_environment({.temperature_c = temperature_c}, panel, findings);
    return findings;
  };
  EXPECT_TRUE(check({}).remarks().empty());
  for (const double inside_c : {0.0, 50.0}) {
    EXPECT_TRUE(check(inside_c).all().empty());
    EXPECT_TRUE(check(inside_c).has_judged("environment.temperature"_rule));
  }
  for (const double outside_c : {-0.5, 50.5}) {
    const Findings findings = check(outside_c);
    ASSERT_NE(findings.find("environment.temperature"_rule), nullptr);
    EXPECT_EQ(findings.all()[0].measured, outside_c);
    EXPECT_EQ(findings.all()[0].severity, Severity::error);
  }
}

}  // namespace
}  // namespace vpanel
