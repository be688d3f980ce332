#include <fmt/core.h>

#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "emulator/module/rules/verdict.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"
#include "lvds/source/capture_source.h"
#include "panels/catalog.h"
#include "tests/emulator/module/trace.h"
#include "tests/sabotage/board_faults.h"
#include "tests/sabotage/tally.h"
#include "tests/support/bench.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Verdict strict_verdict(const char* panel, const Findings& findings) {
  return {open_panel(panel), findings, {.strict = true}};
}

std::string messages_of(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings.all()) text += finding.message + "\n";
  return text;
}

// The rules of the power signals, each with its result and its figure.
std::vector<std::string> power_results(const char* panel, const Findings& findings) {
  std::vector<std::string> results;
  for (const RuleOutcome& one : Verdict(open_panel(panel), findings, {}).outcomes()) {
    if (group_of(one.rule) != "power" && group_of(one.rule) != "backlight") continue;
    results.push_back(fmt::format("{} {} {}{}", to_string(one.rule), to_string(one.result),
                                  describe(one.seen), one.reason));
  }
  return results;
}

// A link whose lanes count, for some thousand clocks from each of these times on. Its words cut the
// supply's slopes into many pieces.
std::string lanes_csv(const std::vector<double>& starts_ms) {
  std::string csv = "Time [s],clk,d0,d1,d2,d3\n";
  for (const double start_ms : starts_ms) {
    for (int bit = 0; bit < 7 * 600; ++bit) {
      const int code = bit / 7 * 37 + bit % 7;
      csv += fmt::format("{:.9f},{},{},{},{},{}\n", start_ms / 1e3 + bit * 1e-7, "1100011"[bit % 7],
                         code % 3 % 2, code % 5 % 2, bit % 700 == 0 ? 1 : 0, code % 11 % 2);
    }
  }
  return csv;
}

// Judges a record by itself, and expects the same of it beside lanes.
Findings judge_alone_and_beside_lanes(const char* panel, const Board& board, const Scope& scope,
                                      std::mt19937& random) {
  const std::string csv = scope.record_csv(board, random);
  const Findings alone = judge_csv(panel, csv);

  std::vector<double> starts_ms{scope.from_ms + 1};
  for (const Board::Events& at : board.events()) {
    for (const double time_ms : {at.switch_on + 0.5, at.supply_up, at.switch_off + 0.5}) {
      if (time_ms > starts_ms.back() + 0.5 && time_ms < scope.to_ms - 2)
        starts_ms.push_back(time_ms);
    }
  }
  scratch_file("export/analog.csv", csv);
  scratch_file("export/digital.csv", lanes_csv(starts_ms));
  Pipeline pipeline(open_panel(panel));
  pipeline.connect(make_capture_source(
      CaptureFile(scratch_path("export")),
      {.wires = {{"clk"}, {"d0,d1,d2,d3"}}, .power = PowerChoice{.video = "data"}}));
  pipeline.run([] { return false; });
  EXPECT_EQ(pipeline.error(), "");
  EXPECT_TRUE(pipeline.module().measurements().timing.clock_hz);
  EXPECT_THAT(power_results(panel, pipeline.findings()),
              testing::ContainerEq(power_results(panel, alone)))
      << scope.describe();
  return alone;
}

TEST(Scope, NoSoundBoardFails) {
  constexpr std::array kPanels{"M190CGE-L23", "M190EN04", "M185B1-L01"};
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const Board board({sound_cycle(random), sound_cycle(random)});
    const Scope scope = aim(board, static_cast<Record>(seed % 5), random);
    const char* panel = kPanels[seed % 3];
    const Verdict verdict =
        strict_verdict(panel, judge_alone_and_beside_lanes(panel, board, scope, random));
    EXPECT_TRUE(verdict.passes()) << seed << ": " << scope.describe() << "\n"
                                  << messages_of(verdict.findings());
    if (static_cast<Record>(seed % 5) != Record::up_half) continue;
    const Observation* seen = verdict.findings().observation("power.data_to_backlight"_rule);
    ASSERT_NE(seen, nullptr) << seed;
    EXPECT_NEAR(*seen->measured, 500, 2) << seed;
  }
}

TEST(Scope, EachFaultThatTheRecordCanShowFailsItsRule) {
  unsigned seed = 1000;
  for (const BoardFault& fault : board_faults()) {
    for (int repeat = 0; repeat < 2; ++repeat) {
      std::mt19937 random(++seed);
      std::vector<BoardCycle> cycles{sound_cycle(random), sound_cycle(random)};
      fault.make(cycles[fault.rule == "power.off_time"_rule ? 0 : 1]);
      const Board board(cycles);
      const Scope scope = aim(board, fault.record, random);
      const Findings findings = judge_alone_and_beside_lanes(fault.panel, board, scope, random);
      EXPECT_THAT(rules_of(findings), Contains(to_string(fault.rule)))
          << seed << ", " << fault.name << ": " << scope.describe();
    }
  }
}

Judgement judgement_by(const Verdict& verdict) {
  Judgement judgement{verdict.passes()};
  for (const RuleOutcome& outcome : verdict.outcomes()) {
    const std::string name(to_string(outcome.rule));
    if (outcome.result == Result::passed) judgement.passed_rules.insert(name);
    if (outcome.result == Result::failed) judgement.failed_rules.insert(name);
  }
  return judgement;
}

// Each fault in the first cycle and in the second, alone and with another.
TEST(Scope, SabotageDoesNotPass) {
  const std::vector<BoardFault>& faults = board_faults();
  Tally tally("power traces");
  for (std::size_t run = 0; run < 4 * faults.size(); ++run) {
    std::mt19937 random(2000 + run);
    const BoardFault& fault = faults[run % faults.size()];
    const BoardFault& other = faults[random() % faults.size()];
    const std::size_t round = run / faults.size();
    // An edge that is too fast takes a faster record to show.
    Scope scope{.rate_hz = fault.record >= Record::rising_edge ? 20e3 : 1e3};
    scope.vary(random);
    std::vector<BoardCycle> cycles(3, sound_cycle(random));
    const auto judge = [&] {
      const Board board(cycles);
      scope.to_ms = board.events()[2].video_on + 20;
      return judgement_by(strict_verdict(
          fault.panel, judge_alone_and_beside_lanes(fault.panel, board, scope, random)));
    };
    std::string name = fmt::format("{}, {}", run, fault.name);
    if (round == 0) tally.add_sound(name, judge());
    if (round >= 2) {
      other.make(cycles[random() % 2]);
      name += fmt::format(" and {}", other.name);
    }
    fault.make(cycles[round % 2]);
    tally.add_broken(name, {std::string(to_string(fault.rule))}, judge());
  }
  // In run 107 the rail that does not discharge had reached only 3.3 V, which is no power cycle.
  tally.expect_a_tight_gate(/*masked_count=*/1);
}

TEST(Scope, ABackFedRailIsOffForTheOrderRules) {
  for (const double backfeed_v : {0.7, 1.3, 2.2, 3.0}) {
    std::mt19937 random(7);
    const Board board({{}}, backfeed_v);
    const Scope scope{.to_ms = 700, .noise_v = 0.05};
    EXPECT_THAT(rules_of(judge_alone_and_beside_lanes("M190CGE-L23", board, scope, random)),
                Contains("power.data_without_supply"))
        << backfeed_v;
  }
}

TEST(Scope, TheInstrumentIsEstimatedAndStated) {
  std::mt19937 random(1);
  const Scope scope{.to_ms = 700, .noise_v = 0.05, .offset_v = -0.16, .has_crosstalk = true};
  const Findings findings =
      judge_alone_and_beside_lanes("M190CGE-L23", Board({BoardCycle{}}), scope, random);
  ASSERT_EQ(findings.signals().size(), 3);
  EXPECT_THAT(findings.signals()[0].note,
              testing::MatchesRegex("10 kS/s, noise 5[0-3].* mV rms, steps of 40 mV, offset "
                                    "-1(5[5-9]|6[0-5]) mV; . lone samples? taken for crosstalk"));
  EXPECT_THAT(findings.signals()[2].note, HasSubstr("levels -0.16 and 3.14 V, threshold 1.49 V"));
  EXPECT_NEAR(*findings.observation("power.voltage"_rule)->measured, 5, 0.01);
  EXPECT_NEAR(*findings.observation("power.rise"_rule)->measured, 3, 0.15);
}

TEST(Scope, ARailThatHangsAfterwardDoesNotHideTheOffset) {
  std::mt19937 random(1);
  const Scope scope{.to_ms = 2000, .rate_hz = 2e3, .noise_v = 0.05, .offset_v = -0.14};
  const Board board({{.supply_v = 5.65, .rest_v = 0.25}});
  EXPECT_THAT(rules_of(judge_alone_and_beside_lanes("M190CGE-L23", board, scope, random)),
              ElementsAre("power.voltage"));
}

TEST(Scope, WhatTheRecordCannotResolveIsNotObserved) {
  const auto reason_for = [](Rule rule, const BoardCycle& cycle, const Scope& scope) {
    std::mt19937 random(1);
    const Findings findings =
        judge_alone_and_beside_lanes("M190EN04", Board({cycle}), scope, random);
    EXPECT_THAT(rules_of(findings), IsEmpty());
    return findings.has_judged(rule) ? "judged" : findings.unobserved(rule)->reason;
  };
  const Scope slow{.to_ms = 1400, .rate_hz = 1e3, .noise_v = 0.02};
  EXPECT_THAT(reason_for("power.fall"_rule, {.fall = 0.2}, slow), HasSubstr("at 20 kS/s or more"));
  EXPECT_THAT(reason_for("power.data_to_backlight"_rule, {.video_to_light = 200}, slow),
              HasSubstr("from 199 to 201 ms"));
  EXPECT_EQ(reason_for("power.data_to_backlight"_rule, {.video_to_light = 202}, slow), "judged");
  EXPECT_EQ(reason_for("power.ripple"_rule, {}, slow), "judged");
  EXPECT_THAT(reason_for("power.ripple"_rule, {}, {.to_ms = 700, .noise_v = 0.08}),
              HasSubstr("noise hides"));
}

TEST(Scope, AnAliasedPwmHasNoFrequencyButStillLights) {
  const auto judge_pwm = [](double pwm_hz, double rate_hz) {
    std::string csv = "time_s,data,pwm\n";
    for (int i = 0; i < 0.4 * rate_hz; ++i) {
      const double time_s = i / rate_hz;
      const bool is_high = time_s > 0.15 && std::fmod(time_s * pwm_hz, 1) < 0.4;
      csv += fmt::format("{:.6f},{:d},{}\n", time_s, time_s > 0.1, is_high ? 3.3 : 0);
    }
    return judge_csv("M190CGE-L23", csv);
  };
  for (const auto& [pwm_hz, rate_hz] : {std::pair(1130.0, 1e3), std::pair(4300.0, 10e3)}) {
    const Findings findings = judge_pwm(pwm_hz, rate_hz);
    EXPECT_THAT(rules_of(findings), ElementsAre("power.data_to_backlight")) << pwm_hz;
    EXPECT_FALSE(findings.has_judged("backlight.pwm"_rule));
    EXPECT_THAT(findings.unobserved("backlight.pwm"_rule)->reason, HasSubstr("400 kS/s"));
  }
  EXPECT_NEAR(*judge_pwm(330, 10e3).observation("backlight.pwm"_rule)->measured, 330, 0.5);
  EXPECT_THAT(rules_of(judge_pwm(330, 10e3)), ElementsAre("power.data_to_backlight"));
  EXPECT_THAT(rules_of(judge_pwm(150, 10e3)), Contains("backlight.pwm"));
}

// One row a millisecond, with a little noise.
std::string sampled_csv(const char* columns, int count,
                        const std::function<std::vector<double>(int)>& volts) {
  std::mt19937 random(1);
  std::string csv = fmt::format("time_ms,{}", columns);
  for (int i = 0; i < count; ++i) {
    csv += fmt::format("\n{}", i);
    for (const double value : volts(i))
      csv += fmt::format(",{:.3f}", value + draw(random, -0.02, 0.02));
  }
  return csv;
}

TEST(Scope, LeapsThatRecurAreNoCrosstalk) {
  const auto judge_leaps = [](int period, double leap_v) {
    return judge_csv("M190CGE-L23", sampled_csv("vcc", 1000, [&](int i) -> std::vector<double> {
                       return {i < 100 ? 0 : i % period == 1 ? 5 + leap_v : 5};
                     }));
  };
  EXPECT_THAT(rules_of(judge_leaps(3, -0.45)), ElementsAre("power.ripple"));
  const Findings many = judge_leaps(30, -1.5);
  EXPECT_FALSE(many.has_judged("power.dip"_rule));
  EXPECT_THAT(many.unobserved("power.dip"_rule)->reason, HasSubstr("leaps for one sample"));
  const Findings few = judge_leaps(300, -1.5);
  EXPECT_THAT(rules_of(few), IsEmpty());
  EXPECT_TRUE(few.has_judged("power.dip"_rule));
}

TEST(Scope, ABrownOutThatNoiseMayHideDoesNotPass) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    const Board board({BoardCycle{.lit = 100, .supply_upset = {draw(random, 100, 200), 900, 3.3}}});
    const Scope scope{.to_ms = 1200, .rate_hz = 1e3, .noise_v = 0.08, .step_v = 0.08};
    std::string csv = scope.record_csv(board, random);
    csv.replace(0, csv.find('\n'), "time_s,vcc,CH2,CH3");
    EXPECT_NE(strict_verdict("M185B1-L01", judge_csv("M185B1-L01", csv))
                  .outcome("power.voltage"_rule)
                  ->result,
              Result::passed)
        << seed;
  }
}

TEST(Scope, AGarbledFirstOrLastSampleIsNoSurge) {
  const auto rules_with = [](int garbled_count) {
    return rules_of(
        judge_csv("M190CGE-L23", sampled_csv("vcc", 200, [&](int i) -> std::vector<double> {
                    return {std::min(i, 199 - i) < garbled_count ? 8.4 : 5};
                  })));
  };
  EXPECT_THAT(rules_with(1), IsEmpty());
  EXPECT_THAT(rules_with(2), Contains("power.absolute_maximum"));
}

TEST(Scope, AnEnableWithoutLogicLevelsIsNotCalledSteady) {
  const auto judge_enable = [](double low_v, double high_v) {
    return judge_csv("M190CGE-L23",
                     sampled_csv("backlight", 256, [&](int i) -> std::vector<double> {
                       return {i < 128 ? low_v : high_v};
                     }));
  };
  EXPECT_THAT(judge_enable(2.6, 3.3).signals()[0].note, HasSubstr("only drifts between 2.60 and"));
  EXPECT_THAT(error_of([&] { judge_enable(0.6, 1.3); }), HasSubstr("which is no logic level"));
  EXPECT_THAT(judge_enable(0, 0.33).signals()[0].note, HasSubstr("only drifts"));
  EXPECT_THAT(error_of([&] { judge_enable(0, 0.7); }), HasSubstr("the probe's attenuation"));
}

TEST(Scope, SlowNoiseOnADifferentialProbeIsNoVideo) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 random(seed);
    std::string csv = "time_ms,vcc,data\n";
    double noise_v = 0;
    for (int i = 0; i < 8000; ++i) {
      noise_v = 0.8 * noise_v + 0.036 * gaussian(random);
      const double lane_v = i < 7000 ? 0 : random() % 2 == 0 ? 0.35 : -0.35;
      csv += fmt::format("{},{:d},{:.3f}\n", i / 10.0, i >= 6800, lane_v + noise_v);
    }
    const Findings findings = judge_csv("M190CGE-L23", csv);
    ASSERT_THAT(rules_of(findings), IsEmpty()) << seed;
    EXPECT_NEAR(*findings.observation("power.supply_to_data"_rule)->measured, 20, 0.6);
  }
}

TEST(Scope, UnnamedChannelsAreDescribedWithTheirFlags) {
  std::mt19937 random(1);
  const Scope scope{.to_ms = 700, .noise_v = 0.03, .video_probe = Scope::VideoProbe::differential};
  std::string csv = scope.record_csv(Board({BoardCycle{}}), random);
  csv.replace(0, csv.find('\n'), "time_s,CH3,CH1,CH2");
  EXPECT_THAT(error_of([&] { judge_csv("M190CGE-L23", csv); }),
              testing::AllOf(HasSubstr("CH2 switches between"), HasSubstr("CH1 swings between"),
                             testing::EndsWith("--vcc CH3 --data CH1 --backlight CH2")));
}

}  // namespace
}  // namespace vpanel
