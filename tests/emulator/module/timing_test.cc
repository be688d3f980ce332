#include <gmock/gmock.h>

#include "emulator/module/rules/verdict.h"
#include "emulator/pipeline/pipeline.h"
#include "lvds/findings/rule.h"
#include "lvds/link/quality.h"
#include "panels/catalog.h"
#include "tests/support/bench.h"

namespace vpanel {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;

Findings judge_stream(const Panel& panel, const Mode& mode, LinkInfo link = {}) {
  const std::vector<Word> words = CounterHost{mode}.frame();
  Pipeline pipeline(panel);
  link.links = mode.links;
  pipeline.inlet().on_link(link);
  const WordRun run{0, mode.clock_period_ps(), words};
  pipeline.inlet().on_words(run);
  pipeline.inlet().on_words({run.time_of(words.size() / mode.links), run.period_ps, words});
  pipeline.finish();
  EXPECT_EQ(pipeline.module().measurements().frame_count, 2);
  return pipeline.findings();
}

// A limit as the datasheet prints it, and the least step past it at that precision.
struct Edge {
  std::string rule;
  double at;
  double past;
};

Mode mode_with(Mode mode, const std::string& rule, double value) {
  const int count = static_cast<int>(value);
  const auto resize = [](Axis& axis, int active, int total) {
    axis = make_axis(active, total, axis.sync);
  };
  if (rule == "timing.clock") mode.clock_hz = value * 1e6;
  if (rule == "timing.frame_rate") mode.clock_hz = value * mode.h.total() * mode.v.total();
  if (rule == "timing.h_active") resize(mode.h, count, mode.h.total());
  if (rule == "timing.v_active") resize(mode.v, count, mode.v.total());
  if (rule == "timing.h_total") resize(mode.h, mode.h.active, count);
  if (rule == "timing.v_total") resize(mode.v, mode.v.active, count);
  return mode;
}

std::vector<Edge> edges_of(int h_active, int h_least, int h_most, int v_active, int v_least,
                           int v_most, std::vector<Edge> rates) {
  rates.insert(rates.end(), {{"timing.h_active", 1.0 * h_active, h_active - 1.0},
                             {"timing.h_active", 1.0 * h_active, h_active + 1.0},
                             {"timing.v_active", 1.0 * v_active, v_active - 1.0},
                             {"timing.v_active", 1.0 * v_active, v_active + 1.0},
                             {"timing.h_total", 1.0 * h_least, h_least - 1.0},
                             {"timing.h_total", 1.0 * h_most, h_most + 1.0},
                             {"timing.v_total", 1.0 * v_most, v_most + 1.0}});
  // One line less than M201P1-L01's minimum is no blanking, and so no frame.
  rates.push_back(
      {"timing.v_total", 1.0 * v_least, v_least - 1 > v_active ? v_least - 1.0 : v_most + 1.0});
  return rates;
}

TEST(Timing, EachLimitOfEachPanelIsExact) {
  const std::string clock = "timing.clock";
  const std::string rate = "timing.frame_rate";
  const std::map<std::string, std::vector<Edge>> sheets{
      {"M190E5-L0A", edges_of(640, 740, 960, 1024, 1034, 1274,
                              {{clock, 67.5, 67.6}, {rate, 56, 55.4}, {rate, 75, 75.6}})},
      {"M185B1-L01",
       edges_of(1366, 1446, 1936, 768, 778, 888,
                {{clock, 50, 49.9}, {clock, 95, 95.6}, {rate, 40, 39.4}, {rate, 75, 75.6}})},
      {"M190EN04",
       edges_of(640, 800, 1023, 1024, 1035, 2047,
                {{clock, 50, 49.4}, {clock, 70, 70.6}, {rate, 56.25, 56.24}, {rate, 77, 77.6}})},
      {"M190CGE-L23",
       edges_of(720, 752, 820, 900, 905, 942,
                {{clock, 34, 33.4}, {clock, 58, 58.6}, {rate, 50, 49.4}, {rate, 76, 76.6}})},
      {"M201P1-L01", edges_of(700, 740, 980, 1050, 1051, 1300,
                              {{clock, 67.5, 67.6}, {rate, 56, 55.4}, {rate, 75, 75.6}})}};
  for (const auto& [name, edges] : sheets) {
    const Panel panel = open_panel(name);
    const Mode typical = typical_mode(panel);
    EXPECT_THAT(rules_of(judge_stream(panel, typical)), IsEmpty()) << name;
    for (const auto& [rule, at, past] : edges) {
      SCOPED_TRACE(testing::Message() << name << " " << rule << " " << past);
      EXPECT_THAT(rules_of(judge_stream(panel, mode_with(typical, rule, at))), Not(Contains(rule)));
      const Findings findings = judge_stream(panel, mode_with(typical, rule, past));
      const Finding* finding = findings.find(find_rule(rule).value());
      ASSERT_NE(finding, nullptr);
      EXPECT_EQ(finding->severity, Severity::error);
      EXPECT_NEAR(*finding->measured / (rule == clock ? 1e6 : 1), past, 1e-3);
      EXPECT_FALSE(finding->fix.empty());
    }
  }
}

TEST(Timing, TheVesaModeAt75HzIsWithinASheetThatPrints75) {
  const Mode dmt{135e6 / 2, 2, {640, 8, 72, 124}, {1024, 1, 3, 38}};
  EXPECT_THAT(rules_of(judge_stream(open_panel("M190E5-L0A"), dmt)), IsEmpty());
}

TEST(Timing, PorchesAndWidthsAreJudgedInEitherPolarity) {
  struct Part {
    Axis Mode::* axis;
    int Axis::* part;
    int at;
    int past;
  };
  const Panel panel = open_panel("M190EN04");
  for (const Sync polarity : {Sync::positive, Sync::negative}) {
    for (const Part& edge : {Part{&Mode::h, &Axis::front_porch, 4, 3},
                             {&Mode::h, &Axis::sync_width, 4, 3},
                             {&Mode::h, &Axis::back_porch, 4, 3},
                             {&Mode::v, &Axis::front_porch, 1, 0},
                             {&Mode::v, &Axis::sync_width, 3, 2},
                             {&Mode::v, &Axis::back_porch, 7, 6},
                             {&Mode::v, &Axis::back_porch, 63, 64}}) {
      Mode mode{67.5e6, 2, {640, 100, 100, 100, polarity}, {1024, 20, 20, 20, polarity}};
      mode.*edge.axis.*edge.part = edge.at;
      EXPECT_THAT(rules_of(judge_stream(panel, mode)), IsEmpty()) << edge.at;
      mode.*edge.axis.*edge.part = edge.past;
      const Findings findings = judge_stream(panel, mode);
      ASSERT_THAT(rules_of(findings), ElementsAre("timing.sync")) << edge.past;
      EXPECT_EQ(findings.all()[0].measured, edge.past);
    }
  }
}

TEST(Timing, EachPanelHasItsOwnIdeaOfSyncs) {
  const auto rules_with = [](const std::string& name, Sync sync) {
    const Panel panel = open_panel(name);
    Mode mode = typical_mode(panel);
    mode.h.sync = mode.v.sync = sync;
    return judge_stream(panel, mode);
  };
  EXPECT_THAT(rules_of(rules_with("M190EN04", Sync::low)), ElementsAre("timing.sync"));
  EXPECT_THAT(rules_of(rules_with("M190CGE-L23", Sync::negative)), IsEmpty());
  const Findings low = rules_with("M185B1-L01", Sync::positive);
  ASSERT_THAT(rules_of(low), ElementsAre("timing.sync_not_low"));
  EXPECT_EQ(low.all()[0].severity, Severity::warning);
}

TEST(Timing, BlankingLinksAndDutyHaveRulesOfTheirOwn) {
  Panel panel = open_panel("M190CGE-L23");
  const Mode mode = typical_mode(panel);
  EXPECT_THAT(rules_of(judge_stream(panel, {mode.clock_hz, 1, mode.h, mode.v})),
              Contains("link.count"));
  panel.timing.h_total = panel.timing.v_total = {};
  panel.timing.h_blank = {.max = mode.h.total() - mode.h.active - 1.0};
  panel.timing.v_blank = {.min = mode.v.total() - mode.v.active + 1.0};
  EXPECT_THAT(rules_of(judge_stream(panel, mode)), ElementsAre("timing.h_blank", "timing.v_blank"));

  panel.interface.clock_high_ratio = {.min = 0.55, .max = 0.6};
  const auto rules_at = [&](double ratio) {
    Findings findings;
    const Limits limits(panel);
    Judge judge(limits, findings);
    send_measurements({.period_ps = 2e4, .resolution_ps = 1, .clock_high_ratio = ratio}, 0, judge);
    return rules_of(findings);
  };
  EXPECT_THAT(rules_at(4.0 / 7), IsEmpty());
  EXPECT_THAT(rules_at(0.54), ElementsAre("timing.clock_duty"));
}

TEST(Timing, WithoutAClockRatesAreNotObserved) {
  const Panel panel = open_panel("M190E5-L0A");
  const Findings findings = judge_stream(panel, mode_with(typical_mode(panel), "timing.clock", 500),
                                         {.clock_known = false});
  EXPECT_THAT(rules_of(findings), IsEmpty());
  EXPECT_THAT(Verdict(panel, findings, {}).not_observed(),
              testing::IsSupersetOf({"timing.clock", "timing.frame_rate", "power"}));
}

TEST(Timing, ARepeatedFaultIsOneEntryWithACount) {
  const Panel panel = open_panel("M190E5-L0A");
  Mode mode = mode_with(typical_mode(panel), "timing.h_total", 961);
  mode.clock_hz = 60e6;
  const Findings findings = judge_stream(panel, mode);
  ASSERT_EQ(findings.all().size(), 1);
  EXPECT_EQ(findings.all()[0].count, 2 * 1023);  // A frame's last line has no period.
  EXPECT_EQ(findings.all()[0].message,
            "The horizontal total (Th) is 961 clocks; the panel takes 740 to 960 clocks.");
  EXPECT_EQ(findings.all()[0].fix, "Set the horizontal total to 844 clocks (1688 pixels).");
}

}  // namespace
}  // namespace vpanel
