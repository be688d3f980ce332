#include "panels/catalog.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

TEST(PanelsCommand, ListsAndShows) {
  const Outcome list = run_vpanel({"panels"});
  EXPECT_EQ(list.status, 0) << list;
  for (const Panel& panel : builtin_panels()) EXPECT_THAT(list.out, HasSubstr(panel.name));
  const Outcome shown = run_vpanel({"panels", "show", "m185b1-l01"});
  EXPECT_THAT(shown.out, ContainsRegex("data_to_backlight_ms +450 +t5 +6.2\n"));
  const Outcome own =
      run_shell("vpanel panels show M185B1-L01 --toml > my.toml; vpanel panels show my.toml");
  EXPECT_EQ(own.out, shown.out);
}

TEST(PanelsCommand, ImportsWhatItExports) {
  for (const std::string format : {"dts", "edid", "modeline"}) {
    const Outcome outcome = run_shell("vpanel panels export M190CGE-L23 --format " + format +
                                      " | vpanel panels import - --links 2 --out my.toml");
    ASSERT_EQ(outcome.status, 0) << outcome;
    const Mode mode = typical_mode(open_panel(scratch_path("my.toml")));
    EXPECT_EQ(mode, typical_mode(open_panel("M190CGE-L23"))) << format;
  }
}

TEST(PanelsCommand, WritesNothingFromBadInput) {
  const Outcome outcome =
      run_shell("echo hello | vpanel panels import - --out my.toml; echo $?; test ! -e my.toml");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "2\n");
  EXPECT_THAT(outcome.err, HasSubstr("not a device tree, an EDID or a modeline"));
}

TEST(CheckCommand, PassesEachExportForItsOwnPanel) {
  for (const Panel& panel : builtin_panels()) {
    const Outcome outcome = run_shell("set -e; panel=" + panel.name + R"(
      for format in dts edid modeline; do vpanel panels export $panel --format $format --out $format; done
      dtc -I dts -O dtb -o dtb dts
      edid-decode edid > hex
      for file in dts dtb edid hex modeline; do vpanel check $file --panel $panel --strict; done)");
    EXPECT_EQ(outcome.status, 0) << outcome;
  }
}

TEST(CheckCommand, FailsTheDescriptionOfAnotherPanel) {
  const Outcome outcome = run_shell(
      "vpanel panels export M190E5-L0A --format dts | sed s/vesa/jeida/ |"
      "vpanel check - --panel M201P1-L01 --report report.json");
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("data-mapping = \"vesa-24\""));
  const std::string report = read_file(scratch_path("report.json"));
  EXPECT_THAT(report, HasSubstr("\"timing.h_active\""));
  EXPECT_THAT(report, ContainsRegex("\"h_total\": ?844"));
  EXPECT_THAT(report, ContainsRegex("\"mapping\": ?\"jeida-24\""));
}

}  // namespace
}  // namespace vpanel
