#include <string>

#include "tests/emulator/app/user.h"

// `vpanel run`, on small firmwares that SDCC builds.

namespace vpanel {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Leaves f.ihx and f.map.
void build(const std::string& main_body, const std::string& functions = "") {
  scratch_file("f.c", "#include \"" + runfile("tests/emulator/scaler/data/prelude.h") + "\"\n" +
                          functions + "\nvoid main(void) {" + main_body + "}\n");
  output_of("sdcc f.c >&2");
}

Outcome run_image(const std::string& flags) {
  return shell("vpanel run f.ihx --map f.map --report report.json " + flags);
}

std::string result_of(const std::string& rule) {
  return reported(".rules[] | select(.rule == \"" + rule + "\") | .result");
}

std::string finding_of(const std::string& rule) {
  return reported(".findings[] | select(.rule == \"" + rule +
                  "\") | .severity + \": \" + .message");
}

void write_board(const std::string& parts) {
  scratch_file("b.toml",
               "format = 1\nname = 'mine'\n[clock]\ncrystal_mhz = 27\ncore_mhz = 27\n"
               "doubt_percent = 0\nwatchdog_s = 0.2\n" +
                   parts);
}

TEST(Run, BootsHexAndBinaryAlikeAndAlwaysTheSame) {
  build("boot(); for (uint8_t i = 0;; ++i) { background(i, 0, 0); wait_ms(7); }");
  const Outcome outcome = run_image("--for 0.4 --crc first");
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("9.000 MHz, 256 of 400 clocks, 96 of 400 lines"));
  EXPECT_EQ(result_of("firmware.illegal_opcode"), "passed");
  EXPECT_EQ(result_of("firmware.watchdog"), "passed");
  EXPECT_EQ(result_of("firmware.edid"), "not_observed");
  EXPECT_EQ(output_of(R"(objcopy -I ihex -O binary f.ihx f.bin
      (echo '; a comment'; tr A-F a-f <f.ihx) | sed 's/$/\r/' | iconv -t UTF-16 >windows.hex
      for image in f.bin windows.hex; do vpanel run $image --for 0.4 --crc again >&2; cmp first again; done
      awk '{ print $NF }' first | sort -u | wc -l | awk '{ print ($1 > 10) }')"),
            "1");
}

TEST(Run, SaysWhyNothingAppears) {
  build("X(0xFFEA) = 0; await();",
        "void await(void) { X(0xFFF3) = 0x20; X(0xFFF4) = 0x7B; while (!X(0xFFF5)) {} }");
  EXPECT_EQ(run_image("--for 0.3").status, 1);
  EXPECT_THAT(finding_of("link.no_frame"),
              AllOf(HasSubstr("timing generator is off"), HasSubstr("spins at"),
                    HasSubstr("(await+"), HasSubstr("polls the scaler's register 0x7B")));
  EXPECT_THAT(reported(".firmware.unmodelled"), HasSubstr("register 0x7B: 0 writes"));

  build("boot(); wait_ms(50); crash();", "void crash(void) { __asm .db 0xA5 __endasm; }");
  EXPECT_EQ(run_image("--for 0.3").status, 1);
  EXPECT_THAT(finding_of("firmware.illegal_opcode"),
              AllOf(HasSubstr("error"), HasSubstr("(crash+0)")));

  EXPECT_EQ(
      shell(R"(printf '\377' >blank.bin; vpanel run blank.bin --for 0.3 --report report.json)")
          .status,
      1);
  EXPECT_THAT(finding_of("link.no_frame"), HasSubstr("blank flash"));
  EXPECT_EQ(result_of("firmware.watchdog"), "not_observed");
}

TEST(Run, TheWatchdogResetsFirmwareThatStopsFeedingIt) {
  write_board("");
  build(
      "start_video(); for (uint8_t i = 0; i < 5; ++i) { X(0xFFEA) |= 0x40; wait_ms(100); } "
      "stay();");
  EXPECT_EQ(run_image("--board b.toml --for 0.55").status, 0);
  EXPECT_EQ(run_image("--board b.toml --for 0.7").status, 1);
  EXPECT_THAT(finding_of("firmware.watchdog"), AllOf(HasSubstr("error"), HasSubstr("(stay+")));

  build("start_video(); stay();");
  run_image("--board b.toml --for 0.3");
  EXPECT_THAT(finding_of("firmware.watchdog"), HasSubstr("warning"));
}

TEST(Run, JudgesTheEdidInAnOpenBuffer) {
  const std::string edid =
      "const uint8_t edid[] = {" +
      output_of("vpanel panels export M190E5-L0A --format edid --out e.bin; xxd -i <e.bin") + "};";
  const std::string copy =
      "for (uint8_t i = 0; i < 128; ++i) X(0xFE00 + i) = edid[i]; X(0xFF1E) = 1;";
  build(copy + "boot(); stay();", edid);
  EXPECT_EQ(run_image("--for 0.3 --require firmware.edid").status, 0);
  build(copy + "boot(); X(0xFE20) ^= 1; stay();", edid);
  EXPECT_EQ(run_image("--for 0.3").status, 1);
  EXPECT_THAT(finding_of("firmware.edid"), HasSubstr("wrong checksum"));
  build(copy + "X(0xFF1B) = 1; boot(); stay();", edid);
  EXPECT_EQ(run_image("--for 0.3").status, 1);
  EXPECT_THAT(finding_of("firmware.edid"), AllOf(HasSubstr("buffer 1"), HasSubstr("header")));
}

TEST(Run, KeepsFlashAndEepromOnRequestAndNeverInTheImage) {
  // Counts its boots down from 255 in both, and shows the two counts as red and green.
  build(
      R"(uint8_t in_flash, in_eeprom;
           X(0xFFFD) = 1; X(0xFFFE) = 3; in_flash = X(0x1234) - 1;
           X(0xFF61) = 0xD7; X(0xFF64) = 4; X(0xFF65) = 0x10; X(0xFF66) = 0; X(0xFF60) = 0xB9;
           X(0xFF6D) = 2; X(0x1234) = in_flash; X(0xFF6D) = 0xFF; X(0x1234) = 0;
           start(0xA6); byte(0x42, 1); start(0xA7); in_eeprom = byte(0xFF, 1) - 1; stop();
           start(0xA6); byte(0x42, 1); byte(in_eeprom, 1); stop();
           background(in_flash, in_eeprom, 0); boot(); stay();)",
      R"(uint8_t clock(uint8_t bit) { X(0xFFCE) = bit; X(0xFFCD) = 1; bit = X(0xFFCE); X(0xFFCD) = 0; return bit; }
           uint8_t byte(uint8_t value, uint8_t last) {
             for (uint8_t i = 0; i < 8; ++i) value = value << 1 | clock(value >> 7);
             clock(last); return value; }
           void start(uint8_t address) { X(0xFFCE) = 1; X(0xFFCD) = 1; X(0xFFCE) = 0; X(0xFFCD) = 0; byte(address, 1); }
           void stop(void) { X(0xFFCE) = 0; X(0xFFCD) = 1; X(0xFFCE) = 1; })");
  output_of(R"(cp f.ihx before.ihx
      count() { vpanel run f.ihx --for 0.3 --step "0.25 expect color $1,$1,0" "${@:2}"; }
      count 254 --flash kept; count 253 --flash kept; count 252 --flash kept; count 254)");
  for (const char* file : {"f.ihx", "before.ihx"})
    EXPECT_EQ(shell(std::string("vpanel run f.ihx --for 0.1 --flash ") + file).status, 2);
  output_of("cmp f.ihx before.ihx");

  // A board, a scenario and the settings after three boots, as the first release had them.
  const std::string stored = runfile("tests/emulator/scaler/data/format1");
  scratch_file("old", read_file(stored + ".flash"));
  run_image("--flash old --board " + stored + ".toml --scenario " + stored + ".scenario --for 0.4");
  EXPECT_EQ(reported(R"(.rules[] | select(.rule == "scenario.expect") | .basis)"),
            "The panel met 4 expectations.");
}

TEST(Run, SwitchesCodeBanks) {
  build("X(0xFFFF) = 2; background(shade[0], 0, 0); boot(); stay();",
        "volatile __code __at(0x4000) uint8_t shade[] = {1};");
  output_of(R"(makebin -s 65536 f.ihx bank.bin; cat bank.bin bank.bin bank.bin >f.bin
      printf '\115' | dd of=f.bin bs=1 seek=$((0x24000)) conv=notrunc
      vpanel run f.bin --for 0.3 --step '0.25 expect color 77,0,0')");
}

TEST(Run, AScenarioPressesKeysAndCutsThePower) {
  build("boot(); for (;;) { X(0xFF08) = 0x82; if (X(0xFF0C) == 40) background(0, 200, 0); }");
  scratch_file("s",
               "0.05 expect dark\n0.25 expect lit  # By now.\n0.25 expect color 0,0,0\n"
               "0.25 press menu 0.01\n0.35 expect color 0,198,0 tolerance 2 region 0,0,9,9\n"
               "0.4 power off\n0.45 expect dark\n0.5 power on\n0.75 expect picture black\n");
  run_image("--for 0.8 --scenario s");
  EXPECT_EQ(result_of("scenario.expect"), "passed") << finding_of("scenario.expect");

  const Outcome outcome = run_image(
      "--for 0.5 --step '0.1 expect lit' --step '0.2 expect dark' --step '0.2 press left' "
      "--step '0.4 expect color 0,200,0' --step '0.6 expect lit'");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(finding_of("scenario.expect"),
              AllOf(HasSubstr("backlight is off"), HasSubstr("backlight is on"),
                    HasSubstr("`expect color 0,200,0` (--step:4)"), HasSubstr("ended before")));
  EXPECT_EQ(run_image("--for 0.3 --require scenario.expect").status, 1);
  EXPECT_EQ(result_of("scenario.expect"), "not_observed");
}

TEST(Run, AStepThatIsNeverReachedFails) {
  build("boot(); stay();");
  EXPECT_EQ(run_image("--for 0.3 --step '0.2 press menu'").status, 0);
  EXPECT_EQ(run_image("--for 0.3 --step '2 power off'").status, 1);
  EXPECT_THAT(finding_of("scenario.expect"), AllOf(HasSubstr("`power off`"), HasSubstr("ended")));
}

TEST(Run, AnExpectationIsAboutItsOwnMoment) {
  // The lanes stop at 0.3 s, and the light stays on.
  build("boot(); wait_ms(180); reg(0x28, 0); stay();");
  for (const auto& [step, result] :
       {std::pair("0.28 expect lit", "passed"), std::pair("0.31 expect lit", "failed"),
        std::pair("0.31 expect picture black", "failed"), std::pair("0.4 expect dark", "failed")}) {
    run_image(std::string("--for 0.5 --step '") + step + "'");
    EXPECT_EQ(result_of("scenario.expect"), result) << step;
  }
  build("X(0xFFEA) = 0; X(0xFFC6) = 1; stay();");
  run_image("--for 0.2 --step '0.1 expect dark'");
  EXPECT_EQ(result_of("scenario.expect"), "failed");
}

TEST(Run, NeverWritesOverThePicturesOfItsScenario) {
  build("boot(); stay();");
  output_of(R"(vpanel run f.ihx --for 0.3 --at 0.25 --view data --out good; cp good/*.png copy.png
      echo 0.25 expect picture good/*.png >s; vpanel run f.ihx --for 0.3 --scenario s)");
  for (const char* output : {"--out good", "--html good/*.png"}) {
    const Outcome outcome = shell(std::string("vpanel run f.ihx --scenario s ") + output);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("would overwrite"));
  }
  output_of("cmp good/*.png copy.png");
}

TEST(Run, WarnsOfAClockThatWouldTearThePicture) {
  // 48 lines take 4.3 ms to come, and 96 take as long to go at 9 MHz.
  const std::string flags = "--for 0.8 --step '0 plug vga \"2.25 64 170 180 200 48 192 194 225\"'";
  build("boot(); reg(0x28, 0x0B); stay();");
  EXPECT_EQ(run_image(flags + " --strict --require firmware.frame_sync").status, 0);
  build("boot(); reg(0x28, 0x0B); tune();", "void tune(void) { reg(0xBF, 7); stay(); }");
  EXPECT_EQ(run_image(flags + " --strict").status, 1);
  EXPECT_THAT(finding_of("firmware.frame_sync"),
              AllOf(HasSubstr("5.33 of the input's lines faster"), HasSubstr("(tune+")));
  build("boot(); reg(0x28, 0x83); stay();");
  run_image(flags);
  EXPECT_EQ(result_of("firmware.frame_sync"), "not_observed");
}

TEST(Run, AFlickeringPictureIsNotSteady) {
  build("boot(); for (uint8_t i = 0;; ++i) { background(i, 0, 0); wait_ms(10); }");
  EXPECT_EQ(run_image("--for 0.4 --step '0.35 expect lit'").status, 1);
}

TEST(Run, SuggestsThePinsOfAnUnknownBoardAndFollowsItsFile) {
  // P3.5 rises at a likelier time than the supply, but has been high before.
  build(R"(X(0xFFEA) = 0; P3_2 = 0; P1_6 = P3_5 = 1; wait_ms(20); P3_5 = 0; wait_ms(10); P3_5 = 1;
           wait_ms(10); P3_2 = 1; wait_ms(10); start_video();
           X(0xFF9C) = 3; X(0xFF3F) = 99; X(0xFF49) = 2; X(0xFF4B) = 51; X(0xFF48) = 2;
           wait_ms(300); P1_6 = 0; while (P1_0) {} background(9, 9, 9); stay();)");
  const Outcome unknown = run_image("--for 0.5");
  EXPECT_EQ(unknown.status, 1);
  EXPECT_THAT(
      reported(".firmware.pins[-1]"),
      HasSubstr("P3.2, active high for the supply, and P1.6, active low for the backlight"));
  EXPECT_THAT(unknown.out, HasSubstr("P1.6: high at -50"));

  write_board(
      "[supply]\npin = 'P3.2'\nactive = 'high'\nrise_ms = 1\nfall_ms = 1\n"
      "[backlight]\npin = 'P1.6'\nactive = 'low'\n[pwm]\npin = 'P5.3'\nactive = 'high'\n"
      "[keys]\nok = { pin = 'P1.0' }\n");
  const Outcome known = run_image(
      "--board b.toml --for 0.6 --step '0.3 expect dark' --step '0.45 expect color 0,0,0' "
      "--step '0.45 press ok' --step '0.55 expect color 9,9,9'");
  EXPECT_EQ(known.status, 0) << known;
  EXPECT_THAT(known.out, Not(HasSubstr("They suggest")));
  run_image("--board b.toml --for 0.5 --panel M190CGE-L23");
  EXPECT_NEAR(std::stod(reported(".rules[] | select(.rule == \"backlight.pwm\") | .measured")),
              27e6 / 100 / 256, 0.01);
}

TEST(Run, EveryBuiltInBoardLoads) {
  EXPECT_THAT(output_of(R"(printf '\200\376' >f.bin
      for board in $(vpanel run f.bin --board none 2>&1 | sed 's/.*Those are: //; s/,//g'); do
        (vpanel run f.bin --board $board --for 0.01 || true) | grep "^board  *$board,"
      done)"),
              AllOf(HasSubstr("generic"), HasSubstr("pcb800099")));
}

TEST(Run, AnIntervalWithinTheDoubtOfItsLimitIsAWarning) {
  for (const auto& [ms, expected] : {std::pair("380", "error"), std::pair("430", "warning"),
                                     std::pair("470", "warning"), std::pair("520", "")}) {
    build(std::string("X(0xFFEA) = 0; X(0xFFC5) = 1; wait_ms(20); start_video(); wait_ms(") + ms +
          "); X(0xFFC6) = 1; stay();");
    run_image("--for 0.7 --panel M185B1-L01");  // Its datasheet asks for 450 ms.
    const std::string found = finding_of("power.data_to_backlight");
    EXPECT_EQ(found.substr(0, found.find(':')), expected) << ms;
  }
}

TEST(Run, RefusesUnusableInputWithItsPlace) {
  write_board("[supply]\npin = 'P4.1'\nactive = 'high'\nrise_ms = 1\nfall_ms = 1\n");
  output_of(R"(printf '\200\376' >f.bin; : >empty.bin; head -c 600000 /dev/zero >large.bin
      printf ':0200000080FE80\n:0200000080FE81\n' >sum.hex; printf ':0200000080FE80\n' >cut.hex
      sed s/rise_ms/rise/ b.toml >typo.toml)");
  for (const auto& [arguments, message] :
       std::initializer_list<std::pair<std::string, std::string>>{
           {"empty.bin", "empty.bin: the image is empty"},
           {"large.bin", "the flash holds 524288"},
           {"sum.hex", "sum.hex:2: the record's checksum is wrong"},
           {"cut.hex", "cut short"},
           {"f.bin --map f.bin", "not a map from SDCC"},
           {"f.bin --for 0", "--for"},
           {"f.bin --board nonesuch", "generic, pcb800099"},
           {"f.bin --board b.toml", "b.toml:9: "},
           {"f.bin --board typo.toml", "typo.toml:11: "},
           {"f.bin --step '1 press any'", "menu, left"},
           {"f.bin --step 'soon expect lit'", "--step:1: the time"},
           {"f.bin --step '1 expect lit please'", "too much"},
           {"f.bin --step '1 expect color 1,2'", "R,G,B"},
           {"f.bin --step '1 plug vga \"25 640 600 700 800 480 490 492 525\"'", "horizontal total"},
           {"f.bin --scenario empty.bin", "no steps"}}) {
    const Outcome outcome = shell("vpanel run " + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace vpanel
