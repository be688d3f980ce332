#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "panels/catalog.h"
#include "panels/panel_file.h"

namespace vpanel {
namespace {

void expect_inside_limits(const Panel& panel) {
  const Mode mode = typical_mode(panel);
  const TimingLimits& limits = panel.timing;
  EXPECT_NO_THROW(validate(mode));
  EXPECT_EQ(mode.width(), panel.geometry.width.value);
  EXPECT_EQ(mode.height(), panel.geometry.height.value);
  EXPECT_TRUE(limits.clock_mhz.allows_as_printed(mode.clock_hz / 1e6)) << mode.clock_hz;
  EXPECT_TRUE(limits.frame_rate_hz.allows_as_printed(mode.frame_rate_hz())) << mode.frame_rate_hz();
  EXPECT_TRUE(limits.h_total.allows(mode.h.total()) && limits.h_blank.allows(mode.h.blank()));
  EXPECT_TRUE(limits.v_total.allows(mode.v.total()) && limits.v_blank.allows(mode.v.blank()));
  EXPECT_TRUE(limits.h_front_porch.allows(mode.h.front_porch) &&
              limits.h_sync_width.allows(mode.h.sync_width) &&
              limits.h_back_porch.allows(mode.h.back_porch));
  EXPECT_TRUE(limits.v_front_porch.allows(mode.v.front_porch) &&
              limits.v_sync_width.allows(mode.v.sync_width) &&
              limits.v_back_porch.allows(mode.v.back_porch));
  const bool timed = panel.interface.sync.value == SyncRule::timed;
  EXPECT_EQ(mode.h.sync != Sync::low, timed);
  EXPECT_EQ(mode.v.sync != Sync::low, timed);
}

Panel xga_with(const std::string& timing) {
  return read_panel(
      Input::from_bytes("xga.toml", "[geometry]\nwidth=1024\nheight=768\n[timing]\n" + timing));
}

TEST(TypicalMode, IsInsideTheLimitsOfEveryBuiltInPanel) {
  ASSERT_EQ(builtin_panels().size(), 5);
  for (const Panel& panel : builtin_panels()) {
    SCOPED_TRACE(panel.name);
    expect_inside_limits(panel);
    const Mode mode = typical_mode(panel);
    EXPECT_EQ(mode.clock_hz, *panel.timing.clock_mhz.typ * 1e6);
    EXPECT_EQ(mode.h.total(), panel.timing.h_total.typ);
    EXPECT_EQ(mode.v.total(), panel.timing.v_total.typ);
  }
}

TEST(TypicalMode, HasTheSheetsPorchesWhereSyncsAreTimed) {
  EXPECT_EQ(
      typical_mode(open_panel("M190EN04")),
      (Mode{67.5e6, 2, {640, 24, 56, 124, Sync::positive}, {1024, 1, 3, 38, Sync::positive}}));
}

TEST(TypicalMode, RunsAt60HzWhenNothingIsKnown) {
  EXPECT_DOUBLE_EQ(typical_mode(xga_with("")).frame_rate_hz(), 60);
}

TEST(TypicalMode, FitsTheTotalsToATypicalClockAndRate) {
  const Mode mode = typical_mode(xga_with("clock_mhz = 65\nframe_rate_hz = 60"));
  EXPECT_EQ(mode.clock_hz, 65e6);
  EXPECT_NEAR(mode.frame_rate_hz(), 60, 0.05);
}

// Limits drawn around a known mode always leave one, however few of them there are.
TEST(TypicalMode, IsInsideAnySparseLimitsThatLeaveAMode) {
  std::mt19937 random(7);
  const auto up_to = [&](int most) { return static_cast<int>(random() % (most + 1)); };
  for (int round = 0; round < 150; ++round) {
    const Axis h{1024, up_to(200), 1 + up_to(100), up_to(200)};
    const Axis v{768, up_to(30), 1 + up_to(8), up_to(60)};
    const Mode mode{1e6 * (30 + up_to(70)), 1, h, v};
    std::string timing;
    const auto limit = [&](const std::string& key, int value, int reach) {
      const int low = std::max(value - up_to(reach), value > 0 ? 1 : 0);
      const int high = value + up_to(reach) + (key == "frame_rate_hz" ? 1 : 0);
      const int kind = up_to(4);
      if (kind == 0) timing += fmt::format("{} = {{min={}}}\n", key, low);
      if (kind == 1) timing += fmt::format("{} = {{max={}}}\n", key, high);
      if (kind == 2) timing += fmt::format("{} = {{min={}, max={}}}\n", key, low, high);
    };
    limit("clock_mhz", static_cast<int>(mode.clock_hz / 1e6), 3);
    limit("frame_rate_hz", static_cast<int>(mode.frame_rate_hz()), 2);
    for (const auto& [name, axis] : {std::pair{std::string("h_"), h}, {"v_", v}}) {
      limit(name + "total", axis.total(), 20);
      limit(name + "blank", axis.blank(), 20);
      limit(name + "front_porch", axis.front_porch, 5);
      limit(name + "sync_width", axis.sync_width, 5);
      limit(name + "back_porch", axis.back_porch, 5);
    }
    if (round % 2 == 0) timing += "[interface]\nsync = 'timed'\n";
    SCOPED_TRACE(timing);
    expect_inside_limits(xga_with(timing));
  }
}

}  // namespace
}  // namespace vpanel
