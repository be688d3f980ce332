#include <fmt/core.h>

#include "emulator/module/power/backlight.h"
#include "emulator/module/rules/verdict.h"
#include "lvds/capture/open.h"
#include "lvds/findings/rule.h"
#include "lvds/power/power_trace.h"
#include "panels/catalog.h"
#include "tests/emulator/module/trace.h"
#include "tests/support/bench.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::array kPanelNames{"M185B1-L01", "M190EN04", "M190CGE-L23", "M190E5-L0A",
                                 "M201P1-L01"};

std::string trace_with(const std::string& interval, double value_ms) {
  Intervals intervals = legal_intervals();
  intervals.at(interval) = value_ms;
  return trace_csv(intervals);
}

struct SheetLimit {
  std::string interval;
  std::string symbol;
  std::optional<double> min_ms;
  std::optional<double> max_ms;
};

TEST(Sequence, EachLimitOfEachPanelIsExact) {
  const std::vector<SheetLimit> m185{{"rise", "t1", 0.5, 10},
                                     {"supply_to_data", "t2", 0, 50},
                                     {"data_to_backlight", "t5", 450},
                                     {"backlight_off_to_data_off", "t6", 90},
                                     {"data_off_to_supply_off", "t3", 0, 50},
                                     {"off_time", "t4", 500}};
  const std::map<std::string, std::vector<SheetLimit>> sheets{
      {"M185B1-L01", m185},
      {"M190E5-L0A", m185},
      {"M201P1-L01", m185},
      {"M190EN04",
       {{"rise", "T1", {}, 10},
        {"supply_to_data", "T2", 0.5, 50},
        {"data_to_backlight", "T3", 200},
        {"backlight_off_to_data_off", "T4", 200},
        {"data_off_to_supply_off", "T5", 0.5, 50},
        {"fall", "T6", 0.5, 10},
        {"off_time", "T7", 1000}}},
      {"M190CGE-L23",
       {{"rise", "T1", 0.5, 10},
        {"supply_to_data", "T2", 0, 50},
        {"data_to_backlight", "T3", 200},
        {"backlight_off_to_data_off", "T4", 100},
        {"data_off_to_supply_off", "T5", 0, 50},
        {"fall", "T6", 0.1, 100},
        {"off_time", "T7", 1000}}}};
  for (const auto& [name, limits] : sheets) {
    const bool lost_its_table = name == "M190E5-L0A" || name == "M201P1-L01";
    for (const auto& [interval, symbol, min_ms, max_ms] : limits) {
      for (const auto& [limit_ms, step_ms] : {std::pair(min_ms, -0.01), std::pair(max_ms, 0.01)}) {
        if (!limit_ms) continue;
        SCOPED_TRACE(fmt::format("{} {} {}", name, interval, *limit_ms));
        EXPECT_THAT(rules_of(judge_csv(name, trace_with(interval, *limit_ms))), IsEmpty());
        const Findings findings = judge_csv(name, trace_with(interval, *limit_ms + step_ms));
        ASSERT_THAT(rules_of(findings), ElementsAre("power." + interval));
        const Finding& finding = findings.all()[0];
        EXPECT_NEAR(*finding.measured, *limit_ms + step_ms, 1e-4);
        const bool is_assumed = lost_its_table && !(name == "M190E5-L0A" && interval == "rise");
        EXPECT_EQ(finding.severity,
                  is_assumed && *finding.measured > 0 ? Severity::warning : Severity::error);
        EXPECT_THAT(finding.message, HasSubstr(is_assumed       ? "assumed"
                                               : lost_its_table ? "(T1)"
                                                                : "(" + symbol + ")"));
      }
    }
  }
}

TEST(Sequence, AWrongOrderIsAnErrorOnAllFive) {
  const std::map<std::string, std::string> consequences{
      {"supply_to_data", "power.data_without_supply"},
      {"data_to_backlight", "power.backlight_without_data"},
      {"backlight_off_to_data_off", "power.backlight_without_data"},
      {"data_off_to_supply_off", "power.data_without_supply"}};
  for (const char* name : kPanelNames) {
    for (const auto& [interval, consequence] : consequences) {
      SCOPED_TRACE(fmt::format("{} {}", name, interval));
      const Findings findings = judge_csv(name, trace_with(interval, -15));
      ASSERT_THAT(rules_of(findings),
                  testing::UnorderedElementsAre("power." + interval, consequence));
      for (const Finding& finding : findings.all()) EXPECT_EQ(finding.severity, Severity::error);
      EXPECT_EQ(findings.find(find_rule("power." + interval).value())->measured, -15);
    }
  }
}

Findings findings_for(const std::string& rows, const std::string& columns = "vcc,data,backlight",
                      const std::string& panel = "M190CGE-L23") {
  std::string csv = "time_ms," + columns + " " + rows + " ";
  std::ranges::replace(csv, ' ', '\n');
  return judge_csv(panel, csv);
}

template <class... Text>
std::vector<std::string> rules_for(const Text&... text) {
  return rules_of(findings_for(text...));
}

TEST(Sequence, ATraceMayStartAndEndInAnyState) {
  const std::string csv = trace_csv(legal_intervals());
  std::vector<std::size_t> line_starts;
  for (std::size_t at = csv.find('\n'); at != std::string::npos; at = csv.find('\n', at + 1))
    line_starts.push_back(at + 1);
  for (std::size_t first = 0; first < line_starts.size(); ++first) {
    for (std::size_t end = first + 1; end < line_starts.size(); ++end) {
      const std::string excerpt =
          csv.substr(line_starts[first], line_starts[end] - line_starts[first]);
      ASSERT_THAT(rules_of(judge_csv("M190EN04", csv.substr(0, line_starts[0]) + excerpt)),
                  testing::IsSubsetOf({"input.nothing_judged"}))
          << excerpt;
    }
  }
}

TEST(Sequence, AChangeOfModeUnderPowerNeedsTheBacklightOff) {
  EXPECT_THAT(rules_for("0,5,1,1 100,5,1,0 200,5,0,0 400,5,1,0 600,5,1,1 700,5,1,1"), IsEmpty());
  EXPECT_THAT(rules_for("0,5,1,1 100,5,1,0 200,5,0,0 400,5,1,0 599,5,1,1"),
              ElementsAre("power.data_to_backlight"));
  EXPECT_THAT(rules_for("0,5,1,1 200,5,0,1 400,5,1,1 700,5,1,1"),
              ElementsAre("power.backlight_without_data"));
}

TEST(Sequence, StatesThatMustNotLastAreFound) {
  EXPECT_THAT(rules_for("0,5,1,0 100,5,0,0 3000,5,0,0"), ElementsAre("power.supply_without_data"));
  EXPECT_THAT(rules_for("0,0,0,0 2,5,0,0 200,5,0,0"), ElementsAre("power.supply_to_data"));
  EXPECT_THAT(rules_for("0,5,1,0 2000,5,1,0"), ElementsAre("backlight.dark"));
  EXPECT_THAT(rules_for("0,5,1,0 2000,5,1,1"), IsEmpty());
  EXPECT_THAT(rules_for("0,5,1 10,5,0", "vcc,floating"), ElementsAre("power.floating_inputs"));
  EXPECT_THAT(rules_for("0,0,1 10,0,0", "vcc,floating"), IsEmpty());
  // A reboot so quick that the supply never discharges.
  EXPECT_THAT(rules_for("0,5,1,0 10,5,0,0 20,5,0,0 50,1.5,0,0 52,5,0,0 70,5,1,0"),
              Contains("power.off_time"));
}

TEST(Sequence, ARailThatRestsBelowItsRangeIsOffAndHasNotFallen) {
  for (const double rest_v : {0.6, 1.3, 2.4, 3.0, 4.2}) {
    SCOPED_TRACE(rest_v);
    EXPECT_THAT(rules_for(fmt::format("0,5,1,0 100,5,1,0 105,{0},1,0 400,{0},1,0", rest_v)),
                Contains("power.data_without_supply"));
    const Findings hung =
        findings_for(fmt::format("0,5,1,0 80,5,0,0 100,5,0,0 105,{0},0,0 2700,{0},0,0", rest_v));
    ASSERT_NE(hung.find("power.fall"_rule), nullptr);
    EXPECT_THAT(hung.find("power.fall"_rule)->message, HasSubstr("still above 10 % after 2."));
  }
  const Findings cycle =
      findings_for("0,5,1,0 80,5,0,0 100,5,0,0 105,.6,0,0 3000,.6,0,0 3002,5,0,0",
                   "vcc,data,backlight", "M185B1-L01");
  ASSERT_THAT(rules_of(cycle), ElementsAre("power.off_time"));
  EXPECT_THAT(cycle.all()[0].message, HasSubstr("never discharged"));
  EXPECT_THAT(rules_for("0,0 1,0 30,2.2", "vcc"), ElementsAre("power.rise"));
}

TEST(Sequence, ATraceInWhichNothingHappensDoesNotPass) {
  const Panel panel = open_panel("M190CGE-L23");
  for (const char* state : {"0,0,0", "5,1,1", "1,1,1", "5,0,0", "0.2,0,0"}) {
    const Verdict verdict(panel, findings_for(fmt::format("0,{0} 40,{0}", state)), {});
    EXPECT_THAT(rules_of(verdict.findings()), ElementsAre("input.nothing_judged")) << state;
  }
  EXPECT_TRUE(Verdict(panel, findings_for("0,5 40,5", "vcc"), {}).passes());
}

TEST(Sequence, ARuleIsObservedOnlyWhereItCouldHaveFailed) {
  const Findings whole = judge_csv("M190CGE-L23", trace_csv(legal_intervals()));
  const Findings supply_only = findings_for("0,0,0,0 2,5,0,0 20,5,0,0");
  const Findings pins_only = findings_for("0,0,0 10,1,0 300,1,1", "data,backlight");
  for (const Rule rule : rules_named("power")) {
    const bool is_shown = rule != "power.floating_inputs"_rule && rule != "power.ripple"_rule;
    EXPECT_EQ(whole.has_judged(rule), is_shown) << to_string(rule);
    const bool is_of_supply = rule <= "power.dip"_rule || rule == "power.rise"_rule;
    EXPECT_EQ(supply_only.has_judged(rule), is_shown && is_of_supply) << to_string(rule);
    EXPECT_EQ(pins_only.has_judged(rule),
              rule == "power.data_to_backlight"_rule || rule == "power.backlight_without_data"_rule)
        << to_string(rule);
  }
  for (const Rule rule : rules_named("backlight")) {
    EXPECT_EQ(whole.has_judged(rule), rule == "backlight.dark"_rule) << to_string(rule);
    EXPECT_FALSE(supply_only.has_judged(rule)) << to_string(rule);
  }
}

TEST(Sequence, APauseOfDumpingIsNotObserved) {
  const Findings findings = judge_csv("M190CGE-L23", R"($timescale 1ms $end
      $var real 64 v vcc $end $var reg 1 d data $end $var reg 1 b backlight $end $enddefinitions $end
      #0 r0 v 0d 0b #10 r2.5 v #11 r5 v #30 1d #100 $dumpoff xd xb $end #150 $dumpon r5 v 1d 1b $end
      #400 0b #600 0d #700 $dumpoff xd xb $end #900 $dumpon r0 v 0d 0b $end #950)");
  EXPECT_THAT(rules_of(findings), IsEmpty());
  EXPECT_EQ(findings.observation("power.backlight_off_to_data_off"_rule)->measured, 200);
  for (const Rule rule : {"power.data_to_backlight"_rule, "power.data_off_to_supply_off"_rule,
                          "power.fall"_rule, "power.backlight_without_data"_rule}) {
    EXPECT_FALSE(findings.has_judged(rule)) << to_string(rule);
  }
}

TEST(Sequence, ALimitWithinTheDoubtOfTheTimeBaseGivesAWarning) {
  const auto severity_at = [](int light_ms) -> std::optional<Severity> {
    Pipeline pipeline(open_panel("M190CGE-L23"));
    pipeline.inlet().on_level({0, Channel::time_doubt_ratio, 0.1});
    const Findings findings = judge_csv(
        pipeline, fmt::format("time_ms,data,backlight\n0,0,0\n1,1,0\n{},1,1\n", 1 + light_ms));
    return findings.all().empty() ? std::nullopt : std::optional(findings.all()[0].severity);
  };
  EXPECT_EQ(severity_at(180), Severity::error);
  EXPECT_EQ(severity_at(185), Severity::warning);
  EXPECT_EQ(severity_at(220), Severity::warning);
  EXPECT_EQ(severity_at(225), std::nullopt);

  Pipeline pipeline(open_panel("M190CGE-L23"));
  pipeline.inlet().on_level({0, Channel::time_doubt_ratio, 0.1});
  const Findings slow_rise = judge_csv(pipeline, "time_ms,vcc\n0,0\n1,0\n14,5\n20,5\n");
  EXPECT_EQ(slow_rise.find("power.rise"_rule)->severity, Severity::error);
}

TEST(Sequence, EverySignalIsNamedAndServesOneRole) {
  const Findings findings = findings_for("0,0,0,0,0,a,1 10,5,1,0,1,b,x? 20,5,1,0,1,c,2",
                                         "vcc,data,idle,mystery,note,torn");
  EXPECT_THAT(findings.signals(),
              ElementsAre(SignalUse{"vcc", "vcc"}, SignalUse{"data", "data"},
                          SignalUse{"", "mystery", "switches between 0 and 1, first at 10 ms"}));
  EXPECT_THAT(error_of([] {
                PowerTrace(open_capture(Input::from_bytes("in", "time_s,CH1\n0,0\n1,5\n")),
                           {.supply = "CH1", .video = "ch1"});
              }),
              HasSubstr("'CH1' is given for both --vcc and --data"));
}

TEST(Sequence, ALogicLevelSaysNothingAboutVoltages) {
  const std::string csv =
      "time_s,LCD_VDD_EN,LVDS_EN,BL_EN\n0,0,0,0\n0.1,1,0,0\n0.16,1,1,0\n0.5,1,1,1\n";
  const Findings findings = judge_csv("M190CGE-L23", csv);
  ASSERT_THAT(rules_of(findings), ElementsAre("power.supply_to_data"));
  EXPECT_EQ(findings.all()[0].measured, 60);
  EXPECT_THAT(Verdict(open_panel("M190CGE-L23"), findings, {}).not_observed(),
              testing::IsSupersetOf({"power.rise", "power.fall", "power.voltage"}));
}

TEST(Sequence, SignalsAreFoundUnderTheirUsualNames) {
  for (const char* columns :
       {"VDD,video_valid,BL_ON", "panel_power,lvds_en,backlight_enable", "Vin(V),Data,LED_EN",
        "lcdVcc,signal,BKLT_EN", "+5V_LCD,LVDS_OE,LVDS_BL_EN",
        "SOC_LCD0_VCC,GPU_LVDS_EN,CN3_BLK_EN", "VCC_5V0,video,EC_BKLT_ON_R"}) {
    EXPECT_THAT(rules_for("0,5,0,0 10,5,1,0 20,5,1,1", columns),
                ElementsAre("power.data_to_backlight"))
        << columns;
  }
  for (const std::string name : {"bl_en_n", "BL_EN#", "nBL_EN", "/BL_ON", "BKLT_EN_L"}) {
    EXPECT_THAT(rules_for("0,5,0,1 10,5,1,1 20,5,1,0", "vcc,data," + name),
                ElementsAre("power.data_to_backlight"))
        << name;
  }
  for (const std::string name : {"BL_FAULT", "VCC_BL_12V", "BL_FB"})
    EXPECT_THAT(rules_for("0,5,0,0 10,5,1,0 20,5,1,1", "vcc,data," + name), IsEmpty()) << name;
  EXPECT_THAT(rules_for("0,0.04,0 10,3.28,0 30,3.32,1 100,3.3,1", "lcd_pwr_en,lvds_en"), IsEmpty());
  EXPECT_THAT(error_of([] { rules_for("0,5,5", "vcc,vdd"); }),
              HasSubstr("both 'vcc' and 'vdd' could be"));
  EXPECT_THAT(error_of([] { rules_for("0,5,5", "CH1,CH2"); }), HasSubstr("Name them with --vcc"));
}

TEST(Sequence, TheConstantOfANetlistIsNoSupply) {
  const Findings findings = judge_csv("M190CGE-L23", R"($timescale 1ms $end $scope module tb $end
      $var reg 1 d data $end $scope module dut $end $var wire 1 g GND $end $var wire 1 v VCC $end
      $upscope $end $upscope $end $enddefinitions $end #0 0d 0g 1v #10 1d #20)");
  EXPECT_THAT(findings.signals(), ElementsAre(SignalUse{"data", "tb.data"}));
}

TEST(Sequence, APanelWithoutAVoltageSaysWhatItAssumes) {
  Panel panel = open_panel("M190CGE-L23");
  panel.supply = {};
  Pipeline pipeline(panel);
  const Findings findings = judge_csv(pipeline, "time_ms,vcc,data\n0,0,0\n2,3.3,0\n20,3.3,1\n");
  EXPECT_THAT(rules_of(findings), IsEmpty());
  EXPECT_THAT(findings.unobserved("power.supply_to_data"_rule)->reason, HasSubstr("voltage_v"));
}

TEST(Supply, NoiseAndRippleMakeNoFalseCycles) {
  std::mt19937 random(1);
  const auto noise = [&](double) { return std::uniform_real_distribution(-0.045, 0.045)(random); };
  Intervals slow = legal_intervals();
  slow["rise"] = slow["fall"] = 9;
  for (const char* name : {"M190EN04", "M185B1-L01"}) {
    const Findings findings = judge_csv(name, trace_csv(slow, noise));
    EXPECT_THAT(rules_of(findings), IsEmpty()) << name;
    EXPECT_TRUE(findings.has_judged("power.ripple"_rule));
  }
  const auto ripple = [](double time_ms) {
    const bool is_on = time_ms > 150 && time_ms < 1300;
    return !is_on ? 0 : std::fmod(time_ms, 1) < 0.5 ? 0.075 : -0.075;
  };
  EXPECT_THAT(rules_of(judge_csv("M190CGE-L23", trace_csv(slow, ripple))), IsEmpty());
  const Findings findings = judge_csv("M190EN04", trace_csv(slow, ripple));
  ASSERT_THAT(rules_of(findings), ElementsAre("power.ripple"));
  EXPECT_EQ(findings.all()[0].measured, 150);
}

TEST(Supply, RangeAndAbsoluteMaximum) {
  const auto rules_at = [](double volts) {
    return rules_for(fmt::format("0,0 2,{0} 500,{0} 502,0", volts), "vcc");
  };
  EXPECT_THAT(rules_at(4.5), IsEmpty());
  EXPECT_THAT(rules_at(5.5), IsEmpty());
  for (const double volts : {3.3, 4.49, 5.51, 6.0})
    EXPECT_THAT(rules_at(volts), ElementsAre("power.voltage")) << volts;
  EXPECT_THAT(rules_at(6.01), ElementsAre("power.absolute_maximum", "power.voltage"));
  EXPECT_THAT(rules_for("0,4.4 50,4.4", "vcc"), ElementsAre("power.voltage"));
}

TEST(Supply, OnlySomeSheetsAllowADip) {
  const auto rules_of_dip = [](double volts, double duration_ms, const char* panel) {
    return rules_for(fmt::format("0,5 10,5 10,{0} {1},{0} {1},5 200,5", volts, 10 + duration_ms),
                     "vcc", panel);
  };
  for (const char* panel : {"M185B1-L01", "M190CGE-L23"}) {
    EXPECT_THAT(rules_of_dip(4.0, 20, panel), IsEmpty());
    EXPECT_THAT(rules_of_dip(3.99, 1, panel), ElementsAre("power.dip"));
    EXPECT_THAT(rules_of_dip(4.4, 20.01, panel), ElementsAre("power.dip"));
  }
  EXPECT_THAT(rules_of_dip(4.4, 1, "M190EN04"), ElementsAre("power.voltage"));
}

TEST(Supply, SwitchingOffDoesNotEraseAFault) {
  for (const char* rows :
       {"0,5 100,5 101,3.3 3000,3.3 3005,0", "0,5 100,5 101,4.2 131,4.2 135,0",
        "0,5 100,5 101,3 103,4.3 105,0", "0,0 2,3.3 900,3.3 902,5 999,5",
        "0,0 2,4.5 3,4.4 900,4.4 905,0", "0,0 2,4 7,0", "0,5 100,5 3000,3.3 3005,0"}) {
    EXPECT_THAT(rules_for(rows, "vcc", "M190EN04"), Contains("power.voltage")) << rows;
  }
  EXPECT_THAT(rules_for("0,4 2,2 7,0", "vcc", "M190EN04"), IsEmpty());
}

TEST(Supply, AnOffsetIsNoNegativeVoltageButAnUndershootIs) {
  EXPECT_THAT(rules_for("0,-.16 1,-.32 2,-.12 10,-.16 12,4.4 30,4.4", "vcc"), IsEmpty());
  EXPECT_THAT(rules_for("0,5 10,5 13,-.4 14,0 90,0", "vcc"), ElementsAre("power.absolute_maximum"));
}

std::string pwm_rows(double hz, double duty) {
  std::string rows;
  for (int cycle = 0; cycle < 10; ++cycle)
    rows += fmt::format("{:.7f},1 {:.7f},0 ", 1e3 * cycle / hz, 1e3 * (cycle + duty) / hz);
  return rows;
}

TEST(Backlight, PwmIsMeasuredFromItsEdges) {
  const auto message_for = [](double hz, double duty) {
    std::string csv = "time_ms,pwm " + pwm_rows(hz, duty);
    std::ranges::replace(csv, ' ', '\n');
    const Findings findings = judge_csv("M190CGE-L23", csv);
    EXPECT_TRUE(findings.has_judged("backlight.pwm"_rule));
    return findings.all().empty() ? "" : findings.all()[0].message;
  };
  EXPECT_EQ(message_for(2000, 0.5), "");
  EXPECT_EQ(message_for(330, 0.01), "");
  EXPECT_THAT(message_for(150, 0.5), HasSubstr("The PWM frequency is 150 Hz"));
  EXPECT_THAT(message_for(200, 0.5), HasSubstr("flicker"));
  EXPECT_THAT(message_for(2000, 0.005), HasSubstr("The PWM duty is 0.5 %"));
  EXPECT_THAT(message_for(302, 0.5), HasSubstr("beats at 2."));
}

TEST(Backlight, APwmPinAloneIsTheEnable) {
  EXPECT_THAT(rules_for("0,0,0 100,1,0 150,1,1 151,1,0 152,1,1", "data,pwm"),
              ElementsAre("power.data_to_backlight"));
  EXPECT_THAT(rules_for("0,1,1 1,1,0 2,1,1 3,1,0 103,0,0", "data,pwm"), IsEmpty());
  EXPECT_THAT(rules_for("0,1,1 1,1,0 2,1,1 3,1,0 102,0,0", "data,pwm"),
              ElementsAre("power.backlight_off_to_data_off"));
}

TEST(Backlight, ACurrentThatSagsOrGoesOutIsTooLow) {
  const Findings sagged =
      findings_for("0,0 1,7 100,7 101,1.5 5000,1.5", "lamp_current_ma", "M190EN04");
  ASSERT_THAT(rules_of(sagged), ElementsAre("backlight.current"));
  EXPECT_EQ(sagged.all()[0].measured, 1.5);
  const auto rules_of_lamp = [](const char* rows) {
    return rules_for(rows, "backlight,lamp_current_ma", "M190EN04");
  };
  EXPECT_THAT(rules_of_lamp("0,1,7 100,1,2 500,1,7 700,0,0"), ElementsAre("backlight.current"));
  EXPECT_THAT(rules_of_lamp("0,1,7 100,1,0 500,0,0"), ElementsAre("backlight.current"));
  EXPECT_THAT(rules_of_lamp("0,1,0 10,1,1 500,1,7 700,0,2 720,0,0 990,0,0"), IsEmpty());
}

TEST(Backlight, ALampCoolsInMinutes) {
  const auto light_after = [](double off_s) {
    Pipeline pipeline(open_panel("M185B1-L01"));
    judge_csv(pipeline, fmt::format("time_s,backlight\n0,1\n1,0\n{},1\n", 1 + off_s));
    const Picoseconds from_ps = from_seconds(1.02 + off_s);
    return mean_light(pipeline.panel().backlight, pipeline.module().connector().light, from_ps,
                      from_ps + 10 * kMillisecond);
  };
  EXPECT_NEAR(light_after(0.001), 1, 0.001);
  EXPECT_NEAR(light_after(120), 0.5 + 0.5 / std::exp(1), 0.001);
  EXPECT_NEAR(light_after(3600), 0.5, 0.001);
}

TEST(Backlight, CurrentsFrequencyAndStrikeVoltageHaveTheSheetsLimits) {
  const auto rules_at = [](const char* column, double value, const char* panel) {
    return rules_for(fmt::format("0,0 1,{0} 9,{0} 10,0", value), column, panel);
  };
  EXPECT_THAT(rules_at("led_current_ma", 69, "M190CGE-L23"), IsEmpty());
  EXPECT_THAT(rules_at("led_current_a", 0.07, "M190CGE-L23"), ElementsAre("backlight.current"));
  EXPECT_THAT(rules_at("lamp_current_ma", 7.5, "M190E5-L0A"), IsEmpty());
  EXPECT_THAT(rules_at("lamp_current_ma", 1.9, "M190E5-L0A"), ElementsAre("backlight.current"));
  EXPECT_THAT(rules_at("lamp_frequency_khz", 60, "M190EN04"), IsEmpty());
  EXPECT_THAT(rules_at("lamp_frequency_khz", 61, "M190EN04"),
              ElementsAre("backlight.lamp_frequency"));
  EXPECT_THAT(rules_at("strike_voltage_v", 1390, "M190E5-L0A"), IsEmpty());
  EXPECT_THAT(rules_at("strike_voltage_v", 1389, "M190E5-L0A"),
              ElementsAre("backlight.strike_voltage"));
}

}  // namespace
}  // namespace vpanel
