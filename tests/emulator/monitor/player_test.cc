#include "emulator/monitor/player.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "emulator/monitor/time_axis.h"
#include "emulator/monitor/window/input_router.h"
#include "lvds/findings/rule.h"
#include "panels/catalog.h"
#include "tests/emulator/app/user.h"

namespace vpanel {
namespace {

using testing::ElementsAre;

class Playing : public testing::Test {
 protected:
  // `flags` are those of `vpanel generate`.
  void play(const std::string& flags, const std::string& file = "a.lvds") {
    output_of("vpanel generate $SMALL " + flags + " --out " + file);
    player_ = std::make_unique<Player>(PlayerOptions{scratch_path(file), {{.watched = true}}},
                                       open_panel(runfile("tests/emulator/app/data/small.toml")),
                                       controls_);
  }

  // The limit is one that only a failure reaches.
  Showing wait_for(const std::function<bool(const Showing&)>& is_wanted) {
    player_->set_controls(controls_);
    for (const auto start = WallClock::now(); seconds_since(start) < 60;) {
      const auto showing = player_->playhead().take(std::chrono::milliseconds(10));
      if (showing && is_wanted(*showing)) return *showing;
    }
    throw Error("the wanted period never came");
  }

  Showing next() {
    return wait_for([](const Showing&) { return true; });
  }

  void wait_for_loops(int count) {
    for (Picoseconds last_ps = -kMaxTime; count > 0;) {
      const Picoseconds start_ps = next().period.start_ps;
      count -= std::exchange(last_ps, start_ps) >= start_ps ? 1 : 0;
    }
  }

  Report finish() { return player_->finish(); }

  Controls controls_{.paused = true, .speed = 16};
  std::unique_ptr<Player> player_;
};

TEST_F(Playing, ALoopCountsNothingAgainAndKeepsTheFilesTime) {
  controls_.paused = false;
  // The first fits the history, and the second is read again each time.
  for (const int frames : {3, 250}) {
    play("--h-total 171 --frames " + std::to_string(frames));
    wait_for_loops(2);
    EXPECT_LT(next().period.start_ps, frames * 18 * kMillisecond);
    const Report report = finish();
    EXPECT_EQ(report.measurements.frame_count, frames);
    EXPECT_EQ(report.findings.find("timing.h_total"_rule)->count, frames * 95);
  }
}

TEST_F(Playing, AllOfAFileIsJudgedThoughOnlyItsFirstFrameIsShown) {
  play("--frames 5 --fault clock-lost");
  EXPECT_EQ(next().period.index, 0);
  EXPECT_NE(finish().findings.find("timing.clock_lost"_rule), nullptr);
}

TEST_F(Playing, StepsGoBackBeyondTheHistoryAndPlayGoesOnFromThere) {
  play("--frames 300");
  Playhead& playhead = player_->playhead();
  next();
  playhead.seek(100 * kSecond);
  EXPECT_EQ(next().period.index, 299);
  for (std::uint64_t index = 298; index >= 50; --index) {
    playhead.step_back();
    ASSERT_EQ(next().period.index, index);
  }
  playhead.step();
  EXPECT_EQ(next().period.index, 51);
  controls_ = {.speed = 0.001};
  EXPECT_EQ(next().period.index, 52);
}

TEST_F(Playing, AFindingThatTheUserCausedOutlastsItsPassAndItsCause) {
  controls_ = {.speed = 16, .faults = {Fault::stuck_lane}};
  play("--frames 3");
  wait_for_loops(2);
  controls_.faults = {};
  wait_for_loops(3);
  EXPECT_NE(finish().findings.find("link.stuck_lane"_rule), nullptr);
}

TEST_F(Playing, VideoThatIsSwitchedOffStaysOffPastTheEndOfTheFile) {
  play("--frames 30");
  next();
  controls_.paused = false;
  controls_.switches.video = false;
  const Showing faded = wait_for([](const Showing& showing) { return showing.period.index > 32; });
  EXPECT_EQ(faded.period.refresh.drive, Drive::held);
  controls_.switches.video = true;
  wait_for([](const Showing& showing) { return showing.frame.has_value(); });
}

TEST_F(Playing, APowerTraceAloneShowsTheCardAndIsJudgedAsCheckJudgesIt) {
  controls_.paused = false;
  play("--power-cycle --fault early-backlight", "a.csv");
  const Showing lit =
      wait_for([](const Showing& showing) { return showing.period.refresh.picture != nullptr; });
  EXPECT_FALSE(lit.frame);
  const std::vector<Word>& words = lit.period.refresh.picture->words;
  EXPECT_NE(std::ranges::min(words), std::ranges::max(words));
  const Report report = finish();
  shell("vpanel check a.csv $SMALL --report report.json");
  EXPECT_EQ(report.measurements.frame_count, 0);
  ASSERT_FALSE(report.findings.all().empty());
  EXPECT_EQ(std::to_string(report.findings.all().size()), reported(".findings | length"));
}

TEST_F(Playing, TheProbeHasTheControlBitsAsTheyWereSent) {
  for (const char* file : {"a.lvds", "a.words"}) {
    play("--frames 3 --pattern black --sync negative", file);
    const Showing showing = next();
    EXPECT_EQ(sent_word(showing, 7, 3), kControlBits) << file;
    EXPECT_EQ(sent_word(showing, -1, 3), std::nullopt);
  }
}

TEST_F(Playing, ADroppedFileTakesOverUnlessItCannotBeOpened) {
  controls_.recording_path = scratch_path("kept.lvds");
  play("--frames 3");
  next();
  output_of("cp a.lvds b.lvds");
  ASSERT_EQ(SDL_Init(SDL_INIT_EVENTS), 0);
  UiState ui{.player = player_, .panels = {ideal_panel()}};
  const auto drop = [&](const std::string& path) {
    SDL_Event event{.drop = {.type = SDL_DROPFILE, .file = SDL_strdup(path.c_str())}};
    SDL_PushEvent(&event);
    InputRouter(ui).poll(1);
  };
  drop(scratch_path("missing.vcd"));
  EXPECT_THAT(ui.message, testing::HasSubstr("missing.vcd: cannot open"));
  drop(runfile("tests/emulator/app/data/small.toml"));
  EXPECT_EQ(ui.panel().name, "SMALL");
  drop(scratch_path("b.lvds"));
  SDL_Quit();
  const Report report = finish();
  EXPECT_EQ(report.input, scratch_path("b.lvds"));
  EXPECT_EQ(report.panel.name, "SMALL");
  EXPECT_TRUE(report.passes());
  output_of("vpanel replay kept.lvds $SMALL");
}

TEST(TimeAxis, ZoomsAboutAPlaceTurnsThePageAndLabelsRoundTimes) {
  TimeAxis axis;
  const auto labels = [&] {
    std::vector<std::string> all;
    for (const TimeAxis::Tick& tick : axis.ticks(5)) all.push_back(tick.label);
    return all;
  };
  axis.follow(-kSecond, 3 * kSecond, 0, /*is_live=*/false);
  EXPECT_THAT(labels(), ElementsAre("-1 s", "0 s", "1 s", "2 s", "3 s"));
  axis.zoom(100, 0.25);
  EXPECT_EQ(axis.time_at(0.25), 0);
  EXPECT_THAT(labels(), ElementsAre("-10 ms", "0 ms", "10 ms", "20 ms", "30 ms"));
  axis.follow(-kSecond, 3 * kSecond, 2 * kSecond, /*is_live=*/false);
  EXPECT_THAT(labels(), ElementsAre("2.00 s", "2.01 s", "2.02 s", "2.03 s"));
  axis.zoom(1e-9, 0.5);
  EXPECT_EQ(axis.time_at(1), 3 * kSecond);
}

}  // namespace
}  // namespace vpanel
