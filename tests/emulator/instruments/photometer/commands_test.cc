#include <gmock/gmock.h>

#include <cmath>
#include <cstring>

#include "panels/catalog.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

// The optics as a user reaches them.

namespace vpanel {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::string sixth_panel_path() {
  return runfile("tests/emulator/instruments/photometer/data/sixth.toml");
}

TEST(MeasureCommand, WritesATableJsonAndAPage) {
  const Outcome outcome = run_vpanel(
      {"measure", "--panel", sixth_panel_path(), "--report", "m.json", "--html", "m.html"});
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("Contrast ratio +260 +120 +260 +met\n"));
  EXPECT_EQ(
      run_shell("jq -c '[.verdict, (.optics | (.luminance_cd_m2, .contrast_ratio, "
                ".to_black_ms, .to_white_ms | round), .gray_levels, "
                "(.gamma_curve_cd_m2, .uniformity_points, .gray_to_gray_ms | length))]' m.json")
          .out,
      "[\"pass\",820,260,11,24,256,256,13,5]\n");
  EXPECT_THAT(read_file(scratch_path("m.html")),
              AllOf(HasSubstr("WVGA-7 &#60;b&#62;&#38;"), Not(HasSubstr("<b>&")),
                    HasSubstr("<polyline"), Not(HasSubstr("nan,"))));
}

TEST(MeasureCommand, AMissedFigureFailsTheRun) {
  const Outcome outcome = run_shell(
      "vpanel measure --panel m190en04 --age 60000 --report - | "
      "jq -r '.checks[] | select(.result != \"met\" and .result != \"copied\") | .key, .result'");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "luminance_cd_m2\noutside\n");
}

TEST(OpticsFlags, RefuseWhatCannotBeUsed) {
  for (const auto& [flags, message] : {std::pair{"--view-angle 30", "not two angles"},
                                       {"--view-angle 30,x", "not two angles"},
                                       {"--view-angle -95,0", "use -89 to 89 degrees"},
                                       {"--dead-lamp 1.5", "not the number of a lamp"},
                                       {"--dead-lamp 0", "no string 0; use 1 to 3"},
                                       {"--effect glare", "glare"},
                                       {"--age 5", "no backlight life"},
                                       {"--report - --html -", "same place"}}) {
    const Outcome outcome = run_shell("vpanel measure --panel " + sixth_panel_path() + " " + flags);
    EXPECT_EQ(outcome.status, 2) << flags;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

TEST(OpticsFlags, ChangeTheGlassAndNeverTheDataOrItsCrc) {
  const Outcome outcome = run_shell("panel=" + sixth_panel_path() + R"(
    vpanel generate --panel $panel --frames 2 --out card.lvds
    play() { vpanel replay card.lvds --panel $panel "$@" > /dev/null; }
    effects='--effect all --corner worst --view-angle -20,10 --eye-distance 400 --temperature 5
             --vcom-error 80 --standing 3 --dead-lamp 2'
    play --view data --out data --crc crc && play --view data --out data2 --crc crc2 $effects
    play --out glass && play --out glass2 $effects
    test -s crc && cmp crc crc2 && diff -r data data2 && echo same data
    cmp -s {glass,glass2}/frame_000001.png; echo $?)");
  EXPECT_EQ(outcome.out, "same data\n1\n") << outcome;
}

TEST(OpticsFlags, ATemperatureOutsideTheOperatingRangeIsAFinding) {
  const auto replay_at = [](const std::string& celsius) {
    return run_shell(
        "vpanel generate --panel M185B1-L01 --frames 1 --pattern gray --out - | "
        "vpanel replay - --panel M185B1-L01 --temperature " +
        celsius);
  };
  EXPECT_EQ(replay_at("0").status, 0);
  const Outcome cold = replay_at("-1");
  EXPECT_EQ(cold.status, 1);
  EXPECT_THAT(cold.out, HasSubstr("environment.temperature"));
}

TEST(LinearOutput, IsTheWhiteOfTheSheetInCandelas) {
  const std::string replay = "vpanel replay white.lvds --linear --panel " + sixth_panel_path();
  const Outcome outcome =
      run_shell("vpanel generate --pattern white --frames 1 --out white.lvds --panel " +
                sixth_panel_path() + " && " + replay + " --out light");
  ASSERT_EQ(outcome.status, 0) << outcome;
  const std::string file = read_file(scratch_path("light/frame_000000.pfm"));
  const std::string header = "PF\n800 480\n-1.0\n";
  ASSERT_EQ(file.size(), header.size() + 800 * 480 * 12);
  EXPECT_TRUE(file.starts_with(header));
  std::array<float, 3> xyz{};
  std::memcpy(xyz.data(), &file[header.size()], sizeof xyz);
  EXPECT_NEAR(xyz[1], 820, 0.01);
  EXPECT_NEAR(xyz[0] / (xyz[0] + xyz[1] + xyz[2]), 0.32, 1e-4);
  EXPECT_THAT(run_shell(replay).err, HasSubstr("--linear needs --out"));
}

// The photometer has a glass of few pixels to itself. This is the real one, behind `replay`.
TEST(LinearOutput, MeetsTheSheetAtFullSizeToo) {
  const auto luminance = [](const std::string& pattern, const std::string& flags, int x, int y) {
    const Outcome outcome =
        run_shell("panel=" + sixth_panel_path() + "; vpanel generate --panel $panel --pattern " +
                  pattern + " --frames 1 --out - | vpanel replay - --panel $panel --linear " +
                  "--out light --effect all --corner worst " + flags);
    EXPECT_EQ(outcome.status, 0) << outcome;
    const std::string file = read_file(scratch_path("light/frame_000000.pfm"));
    const std::size_t from_end = (y + 1) * 800 - x;  // Rows run from the bottom up.
    float value = 0;
    std::memcpy(&value, &file.at(file.size() - 12 * from_end + 4), sizeof value);
    return value;
  };
  const double white = luminance("white", "", 400, 240);
  EXPECT_NEAR(white, 640, 0.02 * 640);
  EXPECT_NEAR(white / luminance("black", "", 400, 240), 120, 0.02 * 120);
  EXPECT_NEAR(100 * luminance("white", "", 80, 48) / white, 55, 0.02 * 55);
  const std::string right = "--view-angle 45,0";
  EXPECT_NEAR(luminance("white", right, 400, 240) / luminance("black", right, 400, 240), 10, 0.5);
}

TEST(Replay, RowsThatNoFrameReachesRelaxAsTheirCellDoes) {
  const Outcome outcome = run_shell("panel=" + sixth_panel_path() + R"(
    sed 's/^gamma/cell = "normally-black"\n&/' $panel > ips.toml
    vpanel generate --panel $panel --pattern gray --v-active 400 --out short.lvds
    for file in $panel ips.toml; do
      vpanel replay short.lvds --panel $file --out glass > /dev/null
      convert glass/frame_000001.png -format '%[fx:round(4*p{9,399}.g)] %[fx:round(4*p{9,400}.g)],' info:
    done)");
  EXPECT_EQ(outcome.out, "2 4,2 0,") << outcome;
}

TEST(InstructionSets, CanBeLimitedByName) {
  const auto measure_with = [](const std::string& name) {
    return run_shell("VPANEL_SIMD=" + name + " vpanel measure --backend cpu");
  };
  const Outcome refusal = measure_with("mmx");
  EXPECT_EQ(refusal.status, 2);
  ASSERT_THAT(refusal.err, HasSubstr("it has "));
  if (!refusal.err.contains("SSE4")) GTEST_SKIP() << "this processor lacks SSE4";
  EXPECT_THAT(measure_with("sse4").out, AllOf(HasSubstr("cpu (SSE4,"), HasSubstr("PASS")));
}

TEST(PanelsExport, WritesAnIccProfile) {
  const Outcome outcome = run_vpanel({"panels", "export", "M190EN04", "--format", "icc"});
  ASSERT_GT(outcome.out.size(), 128) << outcome;
  EXPECT_EQ(outcome.out.substr(12, 8), "mntrRGB ");
  EXPECT_EQ(outcome.out.substr(36, 4), "acsp");
}

// Argyll makes the chart, and reads it from its profile of Adobe RGB as it would from a display.
TEST(PanelsImport, TakesTheColoursOfArgyllsReadings) {
  const Outcome outcome = run_shell(R"(set -e
    targen -d3 -s5 -g5 -m3 -f0 chart > /dev/null
    fakeread /usr/share/color/argyll/ref/ClayRGB1998.icm chart > /dev/null
    vpanel panels import chart.ti3 --panel M190EN04 --out named.toml
    sed 's/$/\r/' chart.ti3 | iconv -t UTF-16 | vpanel panels import - --out alone.toml)");
  ASSERT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("1024 x 768 is assumed"));
  for (const auto& [file, width] : {std::pair{"named.toml", 1280}, {"alone.toml", 1024}}) {
    const Panel panel = open_panel(scratch_path(file));
    EXPECT_EQ(panel.geometry.width.value, width);
    EXPECT_NEAR(panel.optics.green.x.nominal(), 0.21, 0.002);
    EXPECT_NEAR(panel.optics.green.y.nominal(), 0.71, 0.002);
    EXPECT_NEAR(panel.optics.white.x.nominal(), 0.3127, 0.001);
    EXPECT_NEAR(panel.controller.gamma.nominal(), 2.2, 0.01);
    EXPECT_NEAR(panel.optics.blue_curve.value.at(8), std::pow(0.5, 2.2), 0.002);
  }
  EXPECT_THAT(run_shell("vpanel panels import chart.ti3 --links 2").err, HasSubstr("only colours"));
  EXPECT_THAT(run_shell("vpanel panels export M190EN04 --format edid | "
                        "vpanel panels import - --panel M190EN04")
                  .err,
              HasSubstr("--panel is for the colours"));
}

}  // namespace
}  // namespace vpanel
