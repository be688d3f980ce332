#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <string>
#include <tuple>
#include <vector>

#include "emulator/module/rules/judge.h"
#include "lvds/link/quality.h"
#include "tests/emulator/app/user.h"
#include "tests/emulator/app/waveform.h"
#include "tests/support/pictures.h"

// What the edges and the levels of a link say, and links as slower instruments see them.

namespace vpanel {
namespace {

using testing::HasSubstr;

const Image kSmallPhoto = photograph(96, 32, 2);

// The rules about edges and levels that a capture breaks on a panel. Its pixels must be right.
std::string edge_rules(const std::string& file, const std::string& panel) {
  shell(
      fmt::format("vpanel replay {0} --view data --out {0}.d; vpanel replay {0} --panel {1} "
                  "--report report.json",
                  file, panel));
  EXPECT_TRUE(picture_at(file + ".d/frame_000000.png") == kSmallPhoto) << file;
  return reported(
      R"([.findings[].rule | select(test("jitter|spread|skew|setup|hold|swing|common|polarity"))] | unique | join(" "))");
}

std::string edge_rules(const Waveform& waveform, const std::string& panel) {
  scratch_file("a.vcd", waveform.vcd());
  return edge_rules("a.vcd", panel);
}

std::string result_of(const std::string& rule) {
  return reported(".rules[] | select(.rule == \"" + rule + "\") | .result");
}

double figure(const std::string& key) { return std::stod(reported(".link_quality." + key)); }

TEST(LinkQuality, JitterIsJudgedAtTwoPercent) {
  for (const auto& [jitter_ps, rules] : {std::pair(250.0, ""), std::pair(280.0, "timing.jitter")}) {
    Waveform waveform = Waveform::of(kSmallPhoto);
    // A step of the phase, which lengthens one cycle.
    waveform.start_ps = [step_ps = jitter_ps / 5 * 7](std::size_t clock) {
      return 13158.0 * clock + (clock > 500 ? step_ps : 0);
    };
    EXPECT_EQ(edge_rules(waveform, "M190CGE-L23"), rules);
    EXPECT_NEAR(figure("jitter_ps"), jitter_ps, 2);
    EXPECT_NEAR(figure("clock_high_ratio"), 4.0 / 7, 1e-3);
  }
}

TEST(LinkQuality, SkewSetupAndHoldAreThoseOfTheWorstLane) {
  Waveform waveform = Waveform::of(kSmallPhoto);
  const auto with_delay = [&](double delay_ps, const char* panel) {
    waveform.delay_ps[2] = delay_ps;
    return edge_rules(waveform, panel);
  };
  EXPECT_EQ(with_delay(255, "M190CGE-L23"), "");
  EXPECT_EQ(with_delay(272, "M190CGE-L23"), "timing.skew");
  EXPECT_NEAR(figure("skew_ps"), 272, 2);
  EXPECT_EQ(with_delay(335, "M185B1-L01"), "");  // Half a bit is 940 ps.
  EXPECT_EQ(with_delay(345, "M185B1-L01"), "timing.setup");
  EXPECT_NEAR(figure("setup_ps"), 595, 2);
  EXPECT_EQ(with_delay(-345, "M185B1-L01"), "timing.hold");
}

TEST(LinkQuality, AFaultThatStartsLateIsSeen) {
  Waveform waveform = Waveform::of(kSmallPhoto);
  const std::vector<Word> frames = waveform.words;
  for (int i = 0; i < 4; ++i)
    waveform.words.insert(waveform.words.end(), frames.begin(), frames.end());
  waveform.start_ps = [late = waveform.words.size() - 300](std::size_t clock) {
    return 13158.0 * clock + (clock > late ? 600 : 0);
  };
  scratch_file("a.vcd", waveform.vcd());
  shell("vpanel replay a.vcd --panel M190CGE-L23 --report report.json");
  EXPECT_EQ(result_of("timing.jitter"), "failed");
  EXPECT_GT(figure("jitter_ps"), 400);
}

TEST(LinkQuality, SpreadSpectrumIsFollowedAndMeasured) {
  for (const auto& [depth, rate_hz, rules] :
       {std::tuple(0.028, 60e3, ""), std::tuple(0.032, 60e3, "timing.spread"),
        std::tuple(0.01, 110e3, "timing.spread")}) {
    Waveform waveform = Waveform::of(kSmallPhoto);
    waveform.start_ps = [depth = depth,
                         turn = 2 * std::numbers::pi * rate_hz * 13158e-12](std::size_t clock) {
      return 13158 * (clock + depth / turn * std::sin(turn * clock));
    };
    EXPECT_EQ(edge_rules(waveform, "M190CGE-L23"), rules);
    EXPECT_NEAR(figure("spread_ratio"), depth, 3e-4);
    EXPECT_NEAR(figure("spread_rate_hz"), rate_hz, 500);
  }
}

TEST(LinkQuality, TheClocksOfTwoLinksMustAgree) {
  const auto rules_with = [](Picoseconds delay_ps, Picoseconds second_period_ps) {
    std::map<Picoseconds, std::uint64_t> toggles;
    for (Picoseconds cycle = 0; cycle < 200; ++cycle) {
      for (const Picoseconds edge_ps : {1000, 9000}) {
        toggles[cycle * 14'000 + edge_ps] ^= 1;
        toggles[cycle * second_period_ps + edge_ps + delay_ps] ^= 2;
      }
    }
    std::vector<Row> rows(1);
    for (const auto& [time_ps, wires] : toggles)
      rows.push_back({time_ps, rows.back().high ^ wires});
    Findings findings;
    const Limits limits(ideal_panel());
    Judge judge(limits, findings);
    send_measurements(*measure_edges(rows, std::vector<LinkWires>{{0}, {1}}, 1), 0, judge);
    return rules_of(findings);
  };
  EXPECT_THAT(rules_with(3901, 14'000), testing::IsEmpty());
  EXPECT_THAT(rules_with(4101, 14'000), testing::ElementsAre("link.agreement"));
  EXPECT_THAT(rules_with(1, 14'021), testing::ElementsAre("link.agreement"));
}

// Has sigrok-cli write a session, with the channels called 0 to 4.
void write_session(const Waveform& waveform, double samples_per_bit) {
  const auto rate_hz = static_cast<long>(samples_per_bit * 7e12 / 13158);
  scratch_file("samples.bin", waveform.sampled(1e12 / rate_hz));
  output_of(fmt::format("sigrok-cli -I binary:numchannels=5:samplerate={} -i samples.bin -o a.sr",
                        rate_hz));
}

TEST(LinkQuality, TwoAndAHalfSamplesABitAreEnoughAndFewerAreExplained) {
  for (const double samples_per_bit : {2.503, 2.61, 3.14}) {
    write_session(Waveform::of(kSmallPhoto), samples_per_bit);
    EXPECT_EQ(edge_rules("a.sr", "M190CGE-L23"), "") << samples_per_bit;
    EXPECT_THAT(reported(".not_observed"), HasSubstr("timing.jitter"));
  }
  for (const auto& [samples_per_bit, cause] :
       {std::pair(2.1, "2.10 samples a bit"), std::pair(0.4, "cannot be read")}) {
    write_session(Waveform::of(kSmallPhoto), samples_per_bit);
    const Outcome outcome = shell("vpanel replay a.sr");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST(LinkQuality, SwingAndCommonModeComeFromAnalogSamples) {
  const std::string samples = Waveform::of(kSmallPhoto).sampled(400);
  for (const auto& [middle_v, step_v, rules] :
       {std::tuple(1.2, 0.35, ""), std::tuple(1.5, 0.35, "link.common_mode"),
        std::tuple(0.0, 1.4, "link.swing")}) {
    std::string csv = "Time(s),CLK(V),D0(V),D1(V),D2(V),D3(V)\n";
    const std::array<std::string, 2> cells{fmt::format(",{:.3f}", middle_v - step_v / 2),
                                           fmt::format(",{:.3f}", middle_v + step_v / 2)};
    for (std::size_t i = 0; i < samples.size(); ++i) {
      csv += std::to_string(4 * i) + "e-10";
      for (int wire = 0; wire < 5; ++wire) csv += cells[samples[i] >> wire & 1];
      csv += '\n';
    }
    scratch_file("scope.csv", csv);
    EXPECT_EQ(edge_rules("scope.csv", "M190CGE-L23"), rules);
    EXPECT_EQ(figure("least_swing_mv"), middle_v == 0 ? 700 : 350);
  }
}

// A scope's record of some wires, 0 being the clock, through differential probes.
void write_scope_record(const std::vector<int>& wires, std::size_t samples, double swing_v = 0.35,
                        const Waveform& waveform = Waveform::of(kSmallPhoto)) {
  const std::string levels = waveform.sampled(400).substr(0, samples);
  std::string csv = "TIME";
  for (std::size_t i = 0; i < wires.size(); ++i) csv += fmt::format(",CH{}", i + 1);
  const std::array cells{fmt::format(",-{}", swing_v), fmt::format(",{}", swing_v)};
  for (std::size_t i = 0; i < levels.size(); ++i) {
    csv += "\n" + std::to_string(4 * i) + "e-10";
    for (const int wire : wires) csv += cells[levels[i] >> wire & 1];
  }
  scratch_file("scope.csv", csv + "\n");
}

TEST(PartialProbe, GivesWhatItShowsAndSaysWhichLanesItHas) {
  for (const auto& [wires, lanes, h_total] :
       {std::tuple(std::vector{0}, "-,-,-,-", "null"),
        std::tuple(std::vector{3, 0}, "-,-,CH1,-", "116"),
        std::tuple(std::vector{0, 3, 4}, "-,-,CH2,CH3", "116"),
        std::tuple(std::vector{0, 1, 2, 3}, "CH2,CH3,CH4,-", "116"),
        std::tuple(std::vector{0, 1, 2, 4}, "CH2,CH3,-,CH4", "null")}) {
    write_scope_record(wires, 25'000);
    const Outcome outcome =
        shell("SPDLOG_LEVEL=info vpanel replay scope.csv --panel M190CGE-L23 --report report.json");
    EXPECT_THAT(outcome.err, HasSubstr(lanes));
    EXPECT_EQ(reported(".timing.h_total"), h_total) << lanes;
    EXPECT_EQ(result_of("link.swing"), "passed") << lanes;
    EXPECT_EQ(result_of("link.common_mode"), "not_observed");
    EXPECT_EQ(result_of("timing.spread"), "not_observed");  // Ten microseconds hold no sweep.
    EXPECT_EQ(reported(".link_quality.skew_ps == null"), wires.size() == 1 ? "true" : "false");
  }
}

TEST(PartialProbe, ARecordInsideOneLineIsNoFault) {
  // 80 of the 116 clocks of the first line that has pixels.
  Waveform waveform = Waveform::of(kSmallPhoto);
  const std::vector<Word> words = waveform.words;
  const auto first =
      std::ranges::find_if(words, [](Word word) { return (word & kDataEnable) != 0; });
  waveform.words.assign(first + 4, first + 84);
  write_scope_record({0, 3}, 25'000, 0.35, waveform);
  output_of("vpanel identify scope.csv --panel M185B1-L01 --report report.json");
  EXPECT_EQ(result_of("link.no_frame"), "not_observed");
  EXPECT_EQ(result_of("timing.clock"), "passed");
}

TEST(PartialProbe, ThePageDrawsItsEyesAndItsSlots) {
  write_scope_record({0, 3}, 25'000, 0.07);
  shell("vpanel replay scope.csv --panel M185B1-L01 --html page.html --report report.json");
  EXPECT_EQ(result_of("link.swing"), "failed");
  EXPECT_THAT(
      output_of("cat page.html"),
      testing::AllOf(HasSubstr("Eye diagram of CH2 (lane 2)"), HasSubstr("min 100 mV"),
                     HasSubstr("600 + 600 ps"), HasSubstr(">DE<"), HasSubstr("not probed")));
}

TEST(ParallelSide, LaneWordsFromAnOnChipAnalyserGiveFramesAndTakeAClock) {
  std::string csv =
      "Sample in Buffer,Sample in "
      "Window,TRIGGER,u/lane0[6:0],u/lane1[6:0],u/lane2[6:0],u/lane3[6:0]\nRadix - "
      "UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX,HEX\n";
  int sample = 0;
  for (const Word word : Waveform::of(kSmallPhoto).words) {
    csv += fmt::format("{0},{0},0,{1:02x},{2:02x},{3:02x},{4:02x}\n", sample++, word & 127,
                       word >> 7 & 127, word >> 14 & 127, word >> 21);
  }
  scratch_file("ila.csv", csv);
  output_of("vpanel replay ila.csv --view data --out ila --report report.json");
  EXPECT_TRUE(picture_at("ila/frame_000001.png") == kSmallPhoto);
  EXPECT_EQ(reported(".timing | [.clock_hz, .h_total, .v_total]"), "[null,116,38]");
  output_of("vpanel replay ila.csv --clock-hz 40e6 --report report.json");
  EXPECT_EQ(reported(".timing.clock_hz"), "40000000");

  EXPECT_EQ(
      shell("head -n 602 ila.csv >short.csv; vpanel replay short.csv --report report.json").status,
      1);
  EXPECT_EQ(reported("[.frames.count, .frames.lines > 3, .timing.h_active, .timing.h_total]"),
            "[0,true,96,116]");
}

TEST(ParallelSide, AnRgbBusUnderIcarusIsSerialisedOnThePanelsLinks) {
  scratch_file("bus.v", R"(`timescale 1ns / 1ps
    module bench;
      reg pclk = 0;
      integer x = 0, y = 100, frame = 0;
      wire de = x < 256 && y < 96;
      wire [7:0] red = x, green = 2 * y, blue = x + y;
      always #248 pclk = ~pclk;
      always @(posedge pclk) begin
        x <= (x + 1) % 320;
        if (x == 319) y <= (y + 1) % 105;
        if (x == 319 && y == 104) frame <= frame + 1;
        if (frame == 3) $finish;
      end
      initial begin $dumpfile("bus.vcd"); $dumpvars; end
    endmodule)");
  output_of(
      "iverilog -o bus bus.v && vvp bus && vpanel replay bus.vcd $SMALL --strict --view data --out "
      "bus.d --report report.json");
  EXPECT_EQ(reported("[.link.links, .timing.h_total, .timing.v_total, (.timing.clock_hz / 1e3 | "
                     "round), .frames.count]"),
            "[2,160,105,1008,2]");
  EXPECT_EQ(picture_at("bus.d/frame_000001.png").at(201, 90), (Rgb{201, 180, 35}));
  output_of("vpanel replay bus.vcd $SMALL --rgb blue,green,red --de de --view data --out bgr.d");
  EXPECT_EQ(picture_at("bgr.d/frame_000001.png").at(201, 90), (Rgb{35, 180, 201}));
}

}  // namespace
}  // namespace vpanel
