#include <fmt/core.h>

#include "tests/emulator/app/user.h"
#include "tests/support/bench.h"

// The real window on a real X server, driven by xdotool and judged by screenshots.

namespace vpanel {
namespace {

using testing::HasSubstr;

std::string on_desktop(const std::string& script) {
  scratch_file("noise.png", encode_png(random_image(256, 96, 1)));
  return output_of("source " + runfile("tests/emulator/monitor/desktop.sh") + "\n" + script);
}

class Window : public testing::TestWithParam<const char*> {};

TEST_P(Window, ShowsZoomsResizesAndGoesDark) {
  on_desktop(fmt::format(R"(start_x 800x600
      start_monitor noise.png $SMALL {} --view data --bare --window 256x96 --report report.json
      eventually shows 256x96+0+0 noise.png

      xdotool windowsize $window 512 192
      convert noise.png -scale 200% twice.png
      eventually shows 512x192+0+0 twice.png

      xdotool key plus
      convert noise.png -crop 128x48+64+24 -scale 400% zoomed.png
      eventually shows 512x192+0+0 zoomed.png

      xdotool windowunmap --sync $window windowmap --sync $window windowmove $window 0 0 windowfocus --sync $window
      eventually shows 512x192+0+0 zoomed.png

      xdotool key 3 plus plus plus
      eventually looks 4x192+2+0 'mean.r > 0.1 && maxima.g == 0 && maxima.b == 0'
      eventually looks 4x192+24+0 'mean.b > 0.1 && maxima.r == 0 && maxima.g == 0'
      eventually looks 512x2+0+29 'maxima == 0'

      xdotool key 0 b
      eventually looks 512x192+0+0 'maxima == 0'
      xdotool key b p
      eventually looks 512x192+0+0 'minima > 0.95'
      stop_monitor)",
                         GetParam()));
  EXPECT_THAT(reported(".findings[].rule"), HasSubstr("power.data_without_supply"));
  EXPECT_EQ(reported(".monitor.presented > 5 and .input_error == null"), "true");
  EXPECT_THAT(
      reported(".monitor.renderer"),
      HasSubstr(std::string(GetParam()).ends_with("vulkan") ? "shown by vulkan" : "shown by sdl"));
}

INSTANTIATE_TEST_SUITE_P(Backends, Window,
                         testing::Values("--backend cpu --presenter sdl", "--backend vulkan",
                                         "--backend cpu --presenter vulkan"));

TEST(Monitor, FallsBackOnSdlWithoutVulkanAndExplainsAMissingDisplay) {
  on_desktop(
      "start_x 640x480; VK_ICD_FILENAMES=none VK_DRIVER_FILES=none vpanel monitor noise.png "
      "--frames 20 --report report.json");
  EXPECT_THAT(reported(".monitor.renderer"), HasSubstr("shown by sdl"));
  EXPECT_THAT(shell("env -u DISPLAY -u WAYLAND_DISPLAY vpanel monitor noise.png").err,
              HasSubstr("no display"));
}

TEST(Monitor, StepsSeeksAndTakesScreenshotsAndItsButtonsWork) {
  on_desktop(R"(start_x 1000x700
      vpanel generate $SMALL --pattern noise --frames 9 --out a.lvds; vpanel replay a.lvds $SMALL --view data --out truth
      start_monitor a.lvds $SMALL --view data --paused --window 840x318 --ui-scale 1
      at=256x96+122+52
      eventually shows $at truth/frame_000000.png
      xdotool key Right
      eventually shows $at truth/frame_000001.png
      xdotool mousemove 92 220 sleep 0.2 click 1
      eventually shows $at truth/frame_000002.png
      xdotool key s
      eventually test -f vpanel_1.png
      compare -metric AE vpanel_1.png truth/frame_000002.png null:
      xdotool key Home
      eventually shows $at truth/frame_000000.png
      xdotool key q
      wait $monitor)");
}

TEST(Monitor, ASlowWindowSkipsPicturesButEveryFrameIsChecked) {
  on_desktop(R"(start_x 640x480; vpanel generate $SMALL --h-total 171 --frames 300 --out a.lvds
      vpanel monitor a.lvds $SMALL --once --frames 1000 --speed 1000 --report report.json || test $? = 1)");
  EXPECT_EQ(reported("[.frames.count, .monitor.skipped > 0, .findings[0].count]"),
            "[300,true,28500]");
}

TEST(Monitor, AWriterThatStallsOrLeavesIsLossOfVideoUntilItReturns) {
  on_desktop(R"(start_x 640x480
      start_monitor unix:s.sock $SMALL --view data --bare --window 256x96 --stall 0.3 --record kept.lvds --report report.json
      send() { exec vpanel replay noise.png $SMALL --frames 1000000 --record unix:s.sock; }
      send & writer=$!
      eventually shows 256x96+0+0 noise.png
      kill -STOP $writer
      eventually looks 256x96+0+0 'maxima == 0'
      kill -CONT $writer
      eventually shows 256x96+0+0 noise.png
      kill -KILL $writer
      eventually looks 256x96+0+0 'maxima == 0'
      send &
      eventually shows 256x96+0+0 noise.png
      stop_monitor
      vpanel replay kept.lvds $SMALL --report kept.json || test $? = 1)");
  EXPECT_THAT(reported(".findings[].rule"), HasSubstr("timing.clock_lost"));
  EXPECT_EQ(output_of("jq -c '[.frames.count, .input_error]' kept.json"),
            reported("[.frames.count, null]"));
}

TEST(Monitor, ShowsAnFfmpegPipe) {
  on_desktop(R"(start_x 640x480; mkfifo fifo
      ffmpeg -v quiet -nostdin -loop 1 -i noise.png -c:v rawvideo -f nut -y fifo &
      start_monitor fifo $SMALL --view data --bare --window 256x96
      eventually shows 256x96+0+0 noise.png
      stop_monitor; test $status = 0)");
}

TEST(Monitor, AnXDesktopIsASource) {
  on_desktop(R"(start_x 256x96
      start_monitor noise.png --view data --bare --window 256x96
      eventually shows 256x96+0+0 noise.png
      vpanel replay x11:$DISPLAY $SMALL --frames 5 --expect noise.png --report report.json
      stop_monitor)");
  EXPECT_EQ(reported(".frames.count"), "5");
}

// A boot sector that hides the cursor, and prints each key.
std::string echo_disk() {
  std::string sector("\xB4\x01\xB5\x20\xCD\x10\x31\xC0\xCD\x16\xB4\x0E\xCD\x10\xEB\xF6");
  sector.resize(510);
  return sector + "\x55\xAA" + std::string(1 << 20, 0);
}

TEST(Monitor, AQemuGuestIsShownExactlyAndGetsTheKeys) {
  scratch_file("disk.img", echo_disk());
  on_desktop(R"(start_x 800x600; start_qemu -drive file=disk.img,format=raw
      start_monitor vnc:127.0.0.1:$vnc_port --view data --bare --window 720x400
      is_mirrored() { echo 'screendump guest.ppm' >&4; sleep 0.1; shows 720x400+0+0 guest.ppm; }
      eventually looks 720x64+0+16 'maxima > 0'
      eventually is_mirrored
      looks 720x32+0+96 'maxima == 0'
      types() { for _ in {1..40}; do echo x Shift+w; done | xargs xdotool key --delay 10; looks 720x32+0+96 'maxima > 0'; }
      eventually types
      eventually is_mirrored
      vpanel replay vnc:127.0.0.1:$vnc_port --panel M190CGE-L23 --scale --frames 3 --report report.json
      stop_monitor)");
  EXPECT_EQ(reported("[.verdict, .frames.count, .frames.width]"), R"(["pass",3,1440])");
}

}  // namespace
}  // namespace vpanel
