#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <functional>
#include <random>
#include <utility>

#include "emulator/host/fault_injector.h"
#include "emulator/host/patterns.h"
#include "emulator/module/rules/verdict.h"
#include "emulator/pipeline/pipeline.h"
#include "lvds/findings/rule.h"
#include "lvds/link/wiring.h"
#include "lvds/video/pixels.h"
#include "panels/panel.h"
#include "tests/support/bench.h"
#include "tests/support/pictures.h"

namespace vpanel {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr int kColumns = 256;
constexpr int kRows = 64;

// Frames of a sound host, for a test to spoil and send to the ideal panel.
struct Traffic {
  explicit Traffic(const std::vector<Image>& pictures, int links = 1,
                   Mapping sent = Mapping::vesa_24)
      : link{links},
        mapping(sent),
        mode{25e6, links, make_axis(kColumns / links, kColumns / links + 24, Sync::negative),
             make_axis(kRows, kRows + 8, Sync::negative)},
        words(CounterHost{mode, sent}.frames(pictures)) {}
  explicit Traffic(const Image& picture, int links = 1) : Traffic(std::vector(3, picture), links) {}

  // From and to a number of frame periods.
  void spoil(const std::function<Word(Word)>& change, double from = 0, double to = 1e6) {
    const double period = mode.links * mode.h.total() * mode.v.total();
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (i >= from * period && i < to * period) words[i] = change(words[i]);
    }
  }

  void shift_words(int bits) {
    Word before = 0;
    spoil([&](Word word) { return slots_from(std::exchange(before, word), word, kSlots - bits); });
  }

  const Findings& send() {
    Pipeline pipeline(panel, {.mapping = mapping});
    pipeline.inlet().on_link(link);
    pipeline.inlet().on_words({0, mode.clock_period_ps(), words});
    pipeline.finish();
    measured = pipeline.module().measurements();
    findings = pipeline.findings();
    return findings;
  }

  std::vector<std::string> raised() { return rules_of(send()); }

  [[nodiscard]] RuleOutcome outcome(Rule rule) const {
    return *Verdict(panel, findings, {.required = {std::string(to_string(rule))}}).outcome(rule);
  }

  Panel panel = ideal_panel();
  LinkInfo link;
  Mapping mapping;
  Mode mode;
  std::vector<Word> words;
  Measurements measured;
  Findings findings;
};

Image pattern(const char* name) { return make_pattern(name, kColumns, kRows).draw(0); }

Image recolored(Image image, const std::function<int(int code, int color, int x, int y)>& change) {
  for (int i = 0; i < 3 * kColumns * kRows; ++i)
    image.rgb[i] =
        std::clamp(change(image.rgb[i], i % 3, i / 3 % kColumns, i / 3 / kColumns), 0, 255);
  return image;
}

Image grainy(const Image& image, int codes) {
  std::mt19937 dice(1);
  return recolored(image, [&](int code, int, int, int) {
    return code + static_cast<int>(dice() % (2 * codes + 1)) - codes;
  });
}

constexpr std::array kLaneRules{"link.word_phase"_rule,    "link.bit_order"_rule,
                                "link.lane_order"_rule,    "link.polarity"_rule,
                                "link.mapping"_rule,       "link.stuck_lane"_rule,
                                "link.swapped_links"_rule, "link.agreement"_rule};

TEST(LinkWatch, PassesEachRuleOfASoundLinkWithItsBasis) {
  Traffic traffic(pattern("wiring"), 2);
  EXPECT_THAT(traffic.raised(), IsEmpty());
  std::vector rules(kLaneRules.begin(), kLaneRules.end());
  rules.insert(rules.end(), {"link.torn_words"_rule, "picture.temporal_dither"_rule});
  for (const Rule rule : rules) {
    EXPECT_EQ(traffic.outcome(rule).result, Result::passed) << to_string(rule);
    EXPECT_THAT(traffic.outcome(rule).seen.basis, Not(IsEmpty()));
  }
  EXPECT_THAT(traffic.outcome("link.color_order"_rule).reason, HasSubstr("known picture"));
}

TEST(LinkWatch, BlackShowsNothingOfTheLanes) {
  Traffic traffic(pattern("black"), 2);
  EXPECT_THAT(traffic.raised(), IsEmpty());
  for (const Rule rule :
       {"link.word_phase"_rule, "link.bit_order"_rule, "link.lane_order"_rule, "link.mapping"_rule,
        "link.stuck_lane"_rule, "link.swapped_links"_rule, "link.torn_words"_rule}) {
    EXPECT_EQ(traffic.outcome(rule).result, Result::not_observed) << to_string(rule);
  }
}

TEST(LinkWatch, AParallelBusHasNoLanesToJudge) {
  Traffic traffic(pattern("wiring"), 2);
  traffic.link.wiring_known = false;
  traffic.spoil([](Word word) { return word & ~lane_mask(0); });
  EXPECT_THAT(traffic.raised(), IsEmpty());
  for (const Rule rule : kLaneRules)
    EXPECT_EQ(traffic.outcome(rule).result, Result::not_observed) << to_string(rule);
  EXPECT_THAT(traffic.outcome("link.polarity"_rule).reason, HasSubstr("parallel bus"));
}

TEST(LinkWatch, AnUnprobedLaneIsNeitherStuckNorSound) {
  for (const int lane : {0, 1, 3}) {
    Traffic traffic(pattern("wiring"));
    traffic.link.unprobed_lanes = 1U << lane;
    traffic.spoil([&](Word word) { return word & ~lane_mask(lane); });
    EXPECT_THAT(traffic.raised(), IsEmpty()) << lane;
    EXPECT_THAT(traffic.outcome("link.stuck_lane"_rule).reason, HasSubstr("not probed"));
  }
}

TEST(LinkWatch, SoundContentOfAnyKindRaisesNothing) {
  const Image photo = photograph(kColumns, kRows, 2);
  std::vector<Image> pictures{photo, grainy(photo, 8), desktop(kColumns, kRows, 1),
                              grainy(pattern("ramp"), 2)};
  for (const char* name : {"black", "white", "gray", "bars", "ramp", "checker", "flicker", "noise",
                           "card", "3f3f3f", "ffff00"})
    pictures.push_back(pattern(name));
  for (const auto& change : std::vector<std::function<int(int, int, int, int)>>{
           [](int code, int, int, int) { return code & 0xFC; },
           [](int code, int, int, int) { return code & 0xC0; },
           [](int code, int, int, int) { return code / 6; },
           [](int code, int color, int, int) { return code & (color == 1 ? 0xFC : 0xF8); },
           [](int code, int color, int, int) { return color == 2 ? code : 0; },
           [](int code, int color, int, int) { return color == 1 ? code & 0xFC : 0; },
           [](int code, int, int x, int y) { return (code + (x % 2 * 2 ^ y % 2 * 3)) & 0xFC; },
           [](int code, int, int x, int) { return x % 2 * code; },
           [](int code, int, int, int y) { return y < 16   ? 0
                                                  : y < 40 ? code / 5
                                                           : code; }}) {
    pictures.push_back(recolored(photo, change));
  }
  for (const Mapping mapping : {Mapping::vesa_24, Mapping::jeida_24}) {
    for (const int links : {1, 2}) {
      for (std::size_t i = 0; i < pictures.size(); ++i) {
        Traffic traffic({pictures[i], pictures[i], pictures[(i + 1) % pictures.size()]}, links,
                        mapping);
        EXPECT_THAT(traffic.raised(), IsEmpty()) << i << " " << to_string(mapping) << " " << links;
      }
    }
  }
}

TEST(LinkWatch, AColorBitOfASoundHostIsNotTakenForDe) {
  const Image windows = recolored(pattern("black"), [](int, int, int x, int y) {
    return x > 20 && x < 230 && y % 24 > 8 ? 255 : 0;
  });
  for (const Image& picture : {pattern("bars"), windows}) {
    Traffic traffic(picture);
    traffic.panel.interface.links.value = 1;
    traffic.panel.geometry.width.value = kColumns;
    traffic.panel.geometry.height.value = kRows;
    traffic.panel.timing = {.clock_mhz = {.typ = 25},
                            .h_active = {.typ = kColumns},
                            .h_total = {.typ = kColumns + 24},
                            .v_active = {.typ = kRows},
                            .v_total = {.typ = kRows + 8}};
    // Colour in the blanking starts a search, which the end of the frame cuts short.
    traffic.spoil([](Word word) { return (word & kDataEnable) != 0 ? word : word | 0x155; }, 1.2);
    EXPECT_THAT(traffic.raised(), IsEmpty());
  }
}

TEST(LinkWatch, NamesEachOfSeveralDeadLanes) {
  Traffic traffic(pattern("wiring"));
  traffic.spoil([](Word word) { return word & ~(lane_mask(0) | lane_mask(3)); });
  std::vector<std::string> subjects;
  for (const Finding& finding : traffic.send().all())
    subjects.push_back(std::string(to_string(finding.rule)) + " " + finding.subject);
  EXPECT_THAT(subjects, ElementsAre("link.stuck_lane Lane 0", "link.stuck_lane Lane 3"));
  EXPECT_EQ(traffic.outcome("link.mapping"_rule).result, Result::not_observed);
}

TEST(LinkWatch, NamesThreeDeadLanes) {
  Traffic traffic(photograph(kColumns, kRows, 160));
  traffic.spoil([](Word word) { return word & lane_mask(2); });
  EXPECT_THAT(traffic.raised(), ElementsAre("link.stuck_lane"));
  EXPECT_EQ(traffic.findings.all().size(), 3);
}

TEST(LinkWatch, SeesALaneFailInAnyFrame) {
  const std::vector frames(20, photograph(kColumns, kRows, 4));
  for (const int lane : {0, 1, 2, 3}) {
    Traffic dead(frames);
    dead.spoil([&](Word word) { return word & ~lane_mask(lane); }, 13.3, 13.7);
    EXPECT_THAT(dead.raised(), ElementsAre("link.stuck_lane")) << lane;
    Traffic inverted(frames);
    inverted.spoil([&](Word word) { return word ^ lane_mask(lane); }, 13.3, 13.7);
    EXPECT_THAT(inverted.raised(), Contains("link.polarity")) << lane;
  }
}

TEST(LinkWatch, AClockWithDeadLanesIsNoVideo) {
  Traffic never(pattern("wiring"));
  never.spoil([](Word) { return 0; });
  EXPECT_THAT(never.raised(), ElementsAre("link.no_frame", "link.stuck_lane"));
  Traffic later(std::vector(5, pattern("wiring")));
  later.spoil([](Word) { return 0; }, 3);
  EXPECT_THAT(later.raised(), ElementsAre("link.stuck_lane"));
  Traffic after_one(std::vector(4, pattern("wiring")));
  after_one.spoil([](Word word) { return word & ~kDataEnable; }, 1);
  EXPECT_THAT(after_one.raised(), ElementsAre("link.stuck_lane"));
}

TEST(LinkWatch, GrainDoesNotHideAnInvertedLane) {
  for (const int codes : {1, 3, 6}) {
    for (const int lane : {0, 1, 3}) {
      Traffic traffic(grainy(pattern("ramp"), codes));
      // A black blanking would give it away.
      traffic.spoil([&](Word word) {
        const Word gray = (word & kDataEnable) != 0 ? 0 : map({85, 85, 85}, Mapping::vesa_24);
        return (word | gray) ^ lane_mask(lane);
      });
      EXPECT_THAT(traffic.raised(), ElementsAre("link.polarity")) << codes << " " << lane;
    }
  }
}

TEST(LinkWatch, NamesOneLaneThatIsOutOfStepWithTheOthers) {
  const Image photo = photograph(kColumns, kRows, 4);
  for (const int lane : {0, 1, 3}) {
    const Word mask = lane_mask(lane);
    Traffic late(lane == 1 ? photo : pattern("wiring"));
    Word before = 0;
    late.spoil([&](Word word) {
      return (word & ~mask) | (slots_from(std::exchange(before, word), word, kSlots - 1) & mask);
    });
    ASSERT_THAT(late.raised(), ElementsAre("link.word_phase")) << lane;
    EXPECT_THAT(late.findings.all()[0].message,
                HasSubstr(std::to_string(lane) + " seems to be 1 of 7 bits behind"));
    Traffic mirrored(photo);
    mirrored.spoil([&](Word word) { return (word & ~mask) | (mirror_slots(word) & mask); });
    EXPECT_THAT(mirrored.raised(), ElementsAre("link.bit_order")) << lane;
  }
}

TEST(LinkWatch, ALinkThatComesBackInsideALineIsNotALateOne) {
  Traffic traffic(pattern("wiring"), 2);
  bool is_second = true;
  traffic.spoil([&](Word word) { return (is_second = !is_second) ? 0 : word; }, 1.25,
                1.5 + 0.3 / 72);
  EXPECT_THAT(traffic.raised(), Contains("link.agreement"));
  EXPECT_THAT(traffic.findings.find("link.agreement"_rule)->message, HasSubstr("has no DE"));
  EXPECT_NE(traffic.outcome("link.stuck_lane"_rule).result, Result::passed);
}

TEST(LinkWatch, ALateSecondLinkIsNotAnExchangedOne) {
  for (const std::size_t clocks : {1, 8}) {
    Traffic traffic(pattern("wiring"), 2);
    for (std::size_t i = traffic.words.size() - 1; i > 2 * clocks; i -= 2)
      traffic.words[i] = traffic.words[i - 2 * clocks];
    EXPECT_THAT(traffic.raised(), ElementsAre("link.agreement"));
    EXPECT_EQ(traffic.outcome("link.agreement"_rule).seen.measured, clocks);
  }
}

TEST(LinkWatch, DeOnTheFirstLinkAloneLeavesAgreementUnobserved) {
  Traffic traffic(pattern("wiring"), 2);
  for (std::size_t i = 1; i < traffic.words.size(); i += 2) traffic.words[i] &= ~kControlBits;
  EXPECT_THAT(traffic.raised(), IsEmpty());
  EXPECT_THAT(traffic.outcome("link.agreement"_rule).reason, HasSubstr("no DE"));
  for (std::size_t i = 1; i < traffic.words.size(); i += 2) traffic.words[i] = 0;
  EXPECT_THAT(traffic.raised(), ElementsAre("link.agreement"));
}

TEST(LinkWatch, ASilentSecondLinkDoesNotMakeTheFirstLookMiswired) {
  // In a counter, many a colour bit marks lines and pauses, as DE does.
  const Image counter = recolored(pattern("bars"), [](int, int color, int x, int y) {
    return (color == 0 ? 2 * x : color == 1 ? 10 * y : x ^ y) & 0xFF;
  });
  for (const std::size_t tenths : {0, 4, 7}) {
    Traffic traffic(counter, 2);
    std::vector<Word>& words = traffic.words;
    for (std::size_t i = words.size() * tenths / 10 | 1; i < words.size(); i += 2) words[i] = 0;
    EXPECT_THAT(traffic.raised(), ElementsAre("link.agreement")) << tenths;
  }
}

TEST(LinkWatch, AWordPhaseIsOneFindingAndAsManyPicturesAsFrames) {
  for (const char* name : {"wiring", "card", "bars", "ramp", "noise"}) {
    for (int bits = 1; bits < kSlots; ++bits) {
      SCOPED_TRACE(testing::Message() << name << " " << bits);
      Traffic traffic(pattern(name));
      traffic.shift_words(bits);
      EXPECT_THAT(traffic.raised(), ElementsAre("link.word_phase"));
      EXPECT_LE(traffic.measured.frame_count, 3);
    }
  }
}

TEST(LinkWatch, AFaultOfTheTimingIsNotBlamedOnTheWiring) {
  for (const char* name : {"black", "white", "wiring"}) {
    Traffic traffic(pattern(name));
    std::mt19937 dice(1);
    for (std::size_t i = traffic.words.size() - 1; i > 0; --i) {
      if (dice() % 2 == 0) traffic.words[i] &= traffic.words[i - 1] | ~kDataEnable;
    }
    EXPECT_THAT(traffic.raised(), ElementsAre("timing.h_active")) << name;
  }
}

TEST(LinkWatch, ADeclaredMappingNeedsNoPicture) {
  Traffic traffic(pattern("black"));
  traffic.link.declared_mapping = Mapping::vesa_24;
  EXPECT_THAT(traffic.raised(), IsEmpty());
  EXPECT_EQ(traffic.outcome("link.mapping"_rule).result, Result::passed);
  traffic.link.declared_mapping = Mapping::jeida_24;
  EXPECT_THAT(traffic.raised(), ElementsAre("link.mapping"));
  EXPECT_EQ(traffic.outcome("link.mapping"_rule).severity, Severity::error);
}

TEST(FaultInjector, TellsOfAFaultThatThePictureHides) {
  const Traffic traffic(pattern("black"));
  StreamLog log;
  FaultInjector injector(log, Mapping::vesa_24, {Fault::mapping, Fault::swapped_links});
  injector.on_link(traffic.link);
  injector.on_words({0, 4e4, traffic.words});
  EXPECT_THAT(rules_of(log.findings), ElementsAre("link.mapping"));
}

TEST(FaultInjector, KeepsALevelInsideAFrameInItsPlace) {
  const Mode mode = Traffic(pattern("black")).mode;
  StreamLog log;
  FaultInjector injector(log, Mapping::vesa_24, {Fault::polarity});
  injector.on_link({});
  injector.on_frame(
      {0, mode, std::make_shared<WordImage>(map_image(pattern("bars"), Mapping::vesa_24))});
  injector.on_level({mode.frame_period_ps() / 2, Channel::backlight, 1});
  EXPECT_EQ(log.levels.at(0).time_ps, mode.frame_period_ps() / 2);
  EXPECT_LE(log.run_starts_ps.back(), log.levels.at(0).time_ps);
}

}  // namespace
}  // namespace vpanel
