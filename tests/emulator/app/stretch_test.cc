#include <fmt/core.h>

#include "tests/emulator/app/user.h"
#include "tests/emulator/app/waveform.h"
#include "tests/support/pictures.h"

// `--from` and `--to`.

namespace vpanel {
namespace {

using testing::HasSubstr;

// The exit status, and the rules of the findings.
std::string stretch_verdict(const std::string& arguments) {
  const int status = shell("vpanel replay --report report.json " + arguments).status;
  return fmt::format("{} {}", status, reported("[.findings[].rule] | unique | join(\" \")"));
}

TEST(Stretch, JunkBeforeTheResetCanBeLeftOutAndTheReportSaysSo) {
  std::mt19937 random(1);
  std::string junk;
  for (int i = 0; i < 200 * 4; ++i) junk += static_cast<char>(random() % (i % 4 == 3 ? 16 : 256));
  scratch_file("junk", junk);
  output_of("vpanel generate $SMALL --frames 3 --out a.words; cat junk a.words junk >b.words");
  const std::string input = "b.words $SMALL --clock-hz 1e6 --strict";
  EXPECT_THAT(stretch_verdict(input), testing::StartsWith("1 "));
  EXPECT_THAT(stretch_verdict(input + " --from 1e-4"), testing::StartsWith("1 "));
  EXPECT_EQ(stretch_verdict(input + " --from 1e-4 --to 0.0505"), "0 ");
  EXPECT_EQ(reported("[.stretch, .frames.count]"), R"([{"from_s":0.0001,"to_s":0.0505},3])");
  EXPECT_THAT(output_of("vpanel replay --from 1e-4 --to 0.0505 " + input),
              HasSubstr("from 100 us to 50.5 ms (what lies outside it was left out)"));
}

TEST(Stretch, AFaultInsideItStillFails) {
  // The clock stops in the second frame, for 50 ms.
  output_of("vpanel generate $SMALL --frames 6 --fault clock-lost --out a.lvds");
  EXPECT_EQ(stretch_verdict("a.lvds $SMALL --from 0.01 --to 0.1"), "1 timing.clock_lost");
  EXPECT_EQ(stretch_verdict("a.lvds $SMALL --to 0.0168"), "0 ");
  EXPECT_EQ(stretch_verdict("a.lvds $SMALL --from 0.07"), "0 ");
}

TEST(Stretch, TheEdgesOutsideItAreNotMeasured) {
  Waveform waveform = Waveform::of(photograph(96, 32, 2));
  waveform.start_ps = [](std::size_t clock) { return 13158.0 * clock + (clock == 300 ? 900 : 0); };
  // The clock rises in slot 5, so two of its edges move: by 5/7 and by 2/7 of that.
  constexpr double kJitterPs = 900 * (2 * 5 - 2) / 7.0;
  scratch_file("a.vcd", waveform.vcd());
  stretch_verdict("a.vcd");
  EXPECT_NEAR(std::stod(reported(".link_quality.jitter_ps")), kJitterPs, 2);
  stretch_verdict("a.vcd --from 1e-5");
  EXPECT_EQ(reported(".link_quality.jitter_ps"), "0");
  stretch_verdict("a.vcd --to 1e-5");
  EXPECT_NEAR(std::stod(reported(".link_quality.jitter_ps")), kJitterPs, 2);
}

TEST(Stretch, ASlopeOfTheSupplyIsCutWhereItEnds) {
  scratch_file("a.csv", "time_ms,vcc\n0,0\n100,0\n150,5\n200,5\n300,7\n");
  const std::string input = "a.csv --panel M190CGE-L23";
  EXPECT_EQ(stretch_verdict(input), "1 power.absolute_maximum power.rise power.voltage");
  EXPECT_EQ(stretch_verdict(input + " --from 0.16 --to 0.22"), "0 ");
  EXPECT_EQ(stretch_verdict(input + " --from 0.16 --to 0.24"), "1 power.voltage");
  EXPECT_EQ(reported(".findings[0].measured"), "5.8");
  // What is left of the rise is too long already, or proves nothing.
  EXPECT_EQ(stretch_verdict(input + " --from 0.13 --to 0.2"), "1 power.rise");
  EXPECT_EQ(stretch_verdict(input + " --from 0.14 --to 0.2"), "0 ");
  EXPECT_EQ(reported(R"(.rules[] | select(.rule == "power.rise") | .result)"), "not_observed");
}

TEST(Stretch, OneThatHoldsNothingDoesNotPass) {
  output_of("vpanel generate $SMALL --out a.vcd; vpanel replay a.vcd --record a.lvds");
  for (const std::string input : {"a.vcd $SMALL", "a.lvds $SMALL"}) {
    EXPECT_THAT(stretch_verdict(input + " --from 5"), testing::StartsWith("2 "));
    EXPECT_THAT(stretch_verdict(input + " --from 0.01 --to 0.01"), testing::StartsWith("2 "));
    EXPECT_EQ(stretch_verdict(input + " --to -1"), "1 input.nothing_judged");
    EXPECT_EQ(stretch_verdict(input + " --from 0.001 --to 0.002"), "1 link.no_frame");
  }
}

TEST(Stretch, DamageAfterItIsLeftOutToo) {
  output_of("vpanel generate $SMALL --frames 4 --out a.vcd; echo '#1 rubbish' >>a.vcd");
  EXPECT_THAT(stretch_verdict("a.vcd $SMALL"), testing::StartsWith("2 "));
  EXPECT_EQ(stretch_verdict("a.vcd $SMALL --to 0.04"), "0 ");
}

}  // namespace
}  // namespace vpanel
