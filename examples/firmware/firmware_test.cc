#include <vpanel_gtest.h>

#include "board_host.h"

namespace {

using testing::AllOf;
using testing::Not;

class Firmware : public testing::TestWithParam<const char*> {
 protected:
  void run(bug with) {
    panel.check(vp_set_strict(panel.get(), 1));
    ASSERT_TRUE(run_firmware(panel.get(), with));
  }

  vp::Panel panel{GetParam()};
};

TEST_P(Firmware, BootsSleepsAndWakesWithinTheDatasheet) {
  run(BUG_NONE);
  EXPECT_THAT(panel, vp::Passes());
  EXPECT_GT(panel.state().frame_count, 150U);
}

TEST_P(Firmware, FlashesWithAnEarlyBacklight) {
  run(BUG_EARLY_BACKLIGHT);
  EXPECT_THAT(panel, AllOf(Not(vp::Passes()), vp::HasFinding("power.data_to_backlight")));
}

TEST_P(Firmware, WakesTooSoonWithAShortOffTime) {
  run(BUG_SHORT_OFF_TIME);
  EXPECT_THAT(panel, AllOf(Not(vp::Passes()), vp::HasFinding("power.off_time")));
}

TEST_P(Firmware, SpecklesWithTheWrongMapping) {
  run(BUG_WRONG_MAPPING);
  EXPECT_THAT(panel, AllOf(Not(vp::Passes()), vp::HasFinding("link.mapping")));
}

TEST_P(Firmware, RunsTooFastWithTheWrongPll) {
  run(BUG_WRONG_PLL);
  EXPECT_THAT(panel, AllOf(Not(vp::Passes()), vp::HasFinding("timing.clock")));
}

INSTANTIATE_TEST_SUITE_P(Panels, Firmware,
                         testing::Values("M185B1-L01", "M190CGE-L23", "M190E5-L0A", "M190EN04",
                                         "M201P1-L01"));

}  // namespace
