#include <string>
#include <utility>

#include "tests/emulator/monitor/desktop.h"

// A scaler's firmware, live in the window.

namespace vpanel {
namespace {

using testing::HasSubstr;

// Leaves f.ihx and f.map.
void build_firmware(const std::string& main_body) {
  scratch_file("f.c", "#include \"" + runfile("tests/emulator/scaler/data/prelude.h") +
                          "\"\nvoid main(void) {" + main_body + "}\n");
  output_of("sdcc f.c >&2");
}

// For runs that need no screenshots.
Outcome monitor_unseen(const std::string& arguments) {
  return shell(
      "SDL_VIDEODRIVER=dummy vpanel monitor --bare --window 64x64 --view data "
      "--report report.json " +
      arguments);
}

TEST(Board, ItsKeysItsInputAndItsPowerAreOnButtons) {
  // Blue, with red while a cable is in, and with green once the key has been pressed.
  build_firmware(R"(boot();
      for (uint8_t green = 0;; wait_ms(5)) {
        if (!P1_1) green = 255;
        background(P1_0 ? 0 : 255, green, 255);
      })");
  scratch_file("b.toml", R"(format = 1
      name = "mine"
      clock = { crystal_mhz = 27, core_mhz = 27, doubt_percent = 0, watchdog_s = 2 }
      backlight = { pin = "P5.7", active = "high" }
      keys.ok = { pin = "P1.1" }
      connectors.vga = { kind = "vga", detect = "P1.0" })");
  on_desktop(R"sh(start_x 800x800
      objcopy -I ihex -O binary f.ihx f.bin
      start_monitor f.bin --board b.toml --window 800x800 --ui-scale 1 --report report.json
      is_lit_in() { looks 8x8+230+350 "(mean.r > 0.7) == $1 && (mean.g > 0.7) == $2 && (mean.b > 0.7) == $3"; }
      eventually is_lit_in 0 0 1
      # The other controls are found from the tick of the board's power.
      read -r _ tick < <(where_is '#4ab2eb' 30x200+480+200)
      click_row() { xdotool mousemove 600 $((tick + 5 + $1)) click 1; }
      list_is_open() { looks 4x4+750+$((tick + 100)) 'minima.r > 0.11'; }
      list_is_closed() { ! list_is_open; }
      choose() { eventually list_is_closed; click_row -28; eventually list_is_open; click_row $1; }
      click_row -56
      eventually is_lit_in 0 1 1
      choose 20
      eventually is_lit_in 1 1 1
      choose 0
      eventually is_lit_in 0 1 1
      click_row 0
      eventually is_lit_in 0 0 0
      click_row 0
      eventually is_lit_in 0 0 1
      stop_monitor)sh");
  EXPECT_EQ(reported("[.frames.width, .frames.height, .input_error]"), "[256,96,null]");
}

TEST(Board, ItsFindingsAreThoseOfRun) {
  const std::string findings = "[.findings[] | .rule + .message]";
  build_firmware("boot(); __asm .db 0xA5 __endasm;");
  const std::string flags = "f.ihx --map f.map $SMALL --frames 20 ";
  EXPECT_EQ(shell("vpanel run --report report.json " + flags).status, 1);
  const std::string expected = reported(findings);
  EXPECT_THAT(expected, testing::AllOf(HasSubstr("firmware.illegal_opcode"),
                                       HasSubstr("The firmware set the pixel clock")));
  EXPECT_EQ(monitor_unseen(flags).status, 1);
  EXPECT_EQ(reported(findings), expected);
}

TEST(Board, OneThatSendsNoVideoDoesNotPass) {
  build_firmware("X(0xFFEA) = 0; stay();");
  EXPECT_EQ(monitor_unseen("f.ihx --frames 3").status, 1);
  EXPECT_THAT(reported(".findings[].message"), HasSubstr("timing generator is off"));
}

TEST(Board, WhatCannotBeJudgedOrDoneIsRefused) {
  build_firmware("boot(); stay();");
  for (const auto& [arguments, cause] :
       {std::pair("f.ihx --fault clock", "the firmware decides"),
        std::pair("f.ihx --power f.c", "switches the panel itself"),
        std::pair("f.c --step '1 press menu'", "need a firmware image")}) {
    const Outcome outcome = monitor_unseen(std::string(arguments) + " --frames 3");
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace vpanel
