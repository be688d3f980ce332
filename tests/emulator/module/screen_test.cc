#include "emulator/module/screen.h"

#include <gmock/gmock.h>

#include "emulator/glass/cpu/cpu_renderer.h"
#include "emulator/host/generator.h"
#include "emulator/pipeline/pipeline.h"
#include "lvds/capture/open.h"
#include "lvds/source/powered_source.h"
#include "panels/catalog.h"
#include "tests/emulator/module/trace.h"

namespace vpanel {
namespace {

using testing::Each;
using testing::Lt;

// A real panel's figures on a glass of a few pixels, at 50 Hz.
Panel tiny_panel(const std::string& name) {
  Panel panel = open_panel(name);
  panel.geometry.width.value = 16;
  panel.geometry.height.value = 8;
  panel.timing = {.clock_mhz = {.typ = 0.02},
                  .h_active = {.typ = 8},
                  .h_total = {.typ = 20},
                  .v_active = {.typ = 8},
                  .v_total = {.typ = 20}};
  panel.interface.sync.value = SyncRule::ignored;
  return panel;
}

class GrayStill final : public Source {
 public:
  explicit GrayStill(const Mode& mode) : mode_(mode) {}

  bool pump(StreamSink& sink) override {
    sink.on_link({.links = 2, .raster_known = false});
    sink.on_frame({0, mode_, pictures_of(make_pattern("gray", 16, 8), mode_, Mapping::vesa_24)(0)});
    return false;
  }

 private:
  Mode mode_;
};

// The green code of one pixel of the glass, by the ms at which each picture starts, while a still
// of code 128 is played under a power trace.
std::map<double, int> glass_under(const std::string& name, const std::string& csv,
                                  std::vector<Picoseconds> at_ps = {}) {
  const Panel panel = tiny_panel(name);
  const Mode mode = typical_mode(panel);
  const auto source =
      make_powered_source(std::make_unique<GrayStill>(mode),
                          std::make_unique<PowerTrace>(
                              open_capture(Input::from_bytes("trace.csv", csv)), PowerChoice{}),
                          [&](int, int, int) { return mode; });
  std::map<double, int> codes;
  Pipeline pipeline(panel);
  Screen screen(panel, {.make_renderer = make_cpu_renderer, .at_ps = std::move(at_ps)},
                [&](const Shot& shot, const Image& image) {
                  codes[to_milliseconds(shot.start_ps)] = image.at(5, 3)[1];
                });
  pipeline.add_listener(screen);
  while (source->pump(pipeline.inlet())) {
  }
  pipeline.finish();
  return codes;
}

int code_at(const std::map<double, int>& codes, double time_ms) {
  return std::prev(codes.upper_bound(time_ms))->second;
}

auto is_gray() { return testing::AllOf(testing::Gt(118), Lt(138)); }
auto is_white() { return testing::Gt(245); }

const std::string kColumns = "time_ms,vcc,data,backlight\n";

TEST(Screen, ALinkWithoutDeShowsTheUndrivenGlassAtThePanelsRate) {
  const Panel panel = tiny_panel("M190CGE-L23");
  std::vector<int> codes;
  Pipeline pipeline(panel);
  Screen screen(panel, {.make_renderer = make_cpu_renderer},
                [&](const Shot&, const Image& image) { codes.push_back(image.at(5, 3)[1]); });
  pipeline.add_listener(screen);
  pipeline.inlet().on_link({.links = 2});
  pipeline.inlet().on_words({0, 50e6, std::vector<Word>(2600)});  // For 65 ms.
  pipeline.finish();
  EXPECT_THAT(codes, testing::ElementsAre(is_white(), is_white(), is_white()));
}

TEST(Screen, ACorrectSequenceIsDarkThenThePictureAndNeverWhite) {
  const std::map<double, int> codes = glass_under("M190CGE-L23", trace_csv(legal_intervals()));
  EXPECT_THAT(codes, Each(testing::Pair(testing::_, Lt(138))));
  EXPECT_EQ(code_at(codes, 50), 0);
  EXPECT_EQ(code_at(codes, 500), 0);
  EXPECT_THAT(code_at(codes, 900), is_gray());
  EXPECT_EQ(code_at(codes, 1200), 0);
  EXPECT_THAT(code_at(codes, 3400), is_gray());
  // Pictures keep coming at 50 Hz without video too.
  EXPECT_NEAR(codes.size(), codes.rbegin()->first / 20, 3);
}

TEST(Screen, AnEarlyBacklightFlashesWhite) {
  const auto codes = glass_under(
      "M190CGE-L23", kColumns + "0,0,0,0\n100,0,0,1\n200,0,0,1\n202,5,0,1\n240,5,1,1\n500,5,1,1\n");
  EXPECT_EQ(code_at(codes, 50), 0);
  EXPECT_THAT(code_at(codes, 150), is_white());
  EXPECT_THAT(code_at(codes, 225), is_white());
  EXPECT_THAT(code_at(codes, 300), is_gray());
}

TEST(Screen, AtPowerOffALitPictureFadesToWhite) {
  const auto codes =
      glass_under("M190CGE-L23", kColumns + "0,5,1,1\n100,5,0,1\n102,0,0,1\n3000,0,0,1\n");
  EXPECT_THAT(code_at(codes, 90), is_gray());
  EXPECT_LT(code_at(codes, 130), code_at(codes, 250));
  EXPECT_LT(code_at(codes, 130), 230);
  EXPECT_THAT(code_at(codes, 2900), is_white());
}

TEST(Screen, ABrownOutResetsTheControllerAndAShallowDipDoesNot) {
  const auto dip_to = [](const std::string& volts) {
    return glass_under("M190CGE-L23", kColumns + "0,5,1,1\n100,5,1,1\n101," + volts +
                                          ",1,1\n110,5,1,1\n600,5,1,1\n");
  };
  EXPECT_THAT(dip_to("4.1"), Each(testing::Pair(testing::_, is_gray())));
  const auto codes = dip_to("3");
  EXPECT_GT(code_at(codes, 190), 150);
  EXPECT_THAT(code_at(codes, 500), is_gray());
}

TEST(Screen, TooShortAnOffTimeGivesAFailedStart) {
  Intervals quick = legal_intervals();
  quick["off_time"] = 300;
  const auto codes = glass_under("M190CGE-L23", trace_csv(quick));
  EXPECT_THAT(code_at(codes, 900), is_gray());
  EXPECT_THAT(code_at(codes, 2600), is_white());
}

TEST(Screen, LampsIgniteLateAndWarmUp) {
  const std::string csv = kColumns + "0,5,1,0\n100,5,1,1\n400000,5,1,1\n";
  const auto lamp =
      glass_under("M190E5-L0A", csv, {105 * kMillisecond, 125 * kMillisecond, 399 * kSecond});
  ASSERT_EQ(lamp.size(), 3);
  EXPECT_LT(code_at(lamp, 105), 0.8 * code_at(lamp, 125));
  EXPECT_NEAR(code_at(lamp, 125), 93, 6);  // Half the light of code 128.
  EXPECT_THAT(code_at(lamp, 399'000), is_gray());
  EXPECT_THAT(code_at(glass_under("M190CGE-L23", csv, {105 * kMillisecond}), 105), is_gray());
}

TEST(Screen, LedsFollowThePwmIntegratedOverEachFrame) {
  std::string edges = "time_us,data,pwm\n";
  for (int time_us = 0; time_us < 200'000; time_us += 1000) {
    edges += std::to_string(time_us) + ",1,1\n" + std::to_string(time_us + 500) + ",1,0\n";
  }
  const std::string steady = "time_us,data,pwm_hz,pwm_duty\n0,1,1000,0.5\n200000,1,1000,0.5\n";
  for (const std::string& csv : {edges, steady}) {
    const auto codes = glass_under("M190CGE-L23", csv);
    for (int time_ms = 10; time_ms < 180; time_ms += 20)
      EXPECT_NEAR(code_at(codes, time_ms), 93, 4) << time_ms;
  }
}

TEST(Screen, AMonthOfIdleTimeIsPassedInOneStep) {
  const auto codes = glass_under(
      "M190CGE-L23", "time_s,vcc,data,backlight\n0,0,0,0\n2600000,0,0,1\n2600001,0,0,1\n");
  EXPECT_NEAR(codes.size(), (to_seconds(Screen::kMaxStillPs) + 1) * 50, 3);
  EXPECT_THAT(codes.rbegin()->second, is_white());
}

}  // namespace
}  // namespace vpanel
