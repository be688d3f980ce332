#include <fmt/core.h>

#include "tests/emulator/app/user.h"

// No run loses a file that it reads, or leaves the pass of an earlier run behind.

namespace vpanel {
namespace {

using testing::HasSubstr;

TEST(Inputs, NoneIsReplacedThoughTheCommandLineDoesNotNameIt) {
  output_of(R"(mkdir in; cd in
      vpanel generate $SMALL --frames 3 --out a.lvds
      vpanel replay a.lvds --view data --out frames; mkdir pics
      for i in 0 1 2; do cp frames/frame_00000$i.png pics/a00$i.png; done
      vpanel panels export M190EN04 --format dts | tail -n +2 >inc.dtsi
      printf '/dts-v1/;\n#include "inc.dtsi"\n' >cpp.dts
      printf '/dts-v1/;\n/include/ "inc.dtsi"\n' >dtc.dts
      printf ':0200000080FE80\n:00000001FF\n' >f.ihx
      echo '1 expect picture pics/a001.png' >boot.scenario
      find . -type f | sort | xargs cksum >../before)");
  for (const char* call :
       {"replay a.lvds --report new/../a.lvds", "replay a.lvds --record x/y/../../a.lvds",
        "replay a.lvds --report - >>a.lvds", "check cpp.dts --report inc.dtsi",
        "check dtc.dts --junit inc.dtsi", "panels import cpp.dts --out inc.dtsi",
        "replay 'pics/a%03d.png' --report pics/a002.png",
        "replay 'pics/*.png' --frames 1 --record pics/a002.png", "replay pics --crc pics/a002.png",
        "replay 'frames/frame_%06d.png' --out frames", "identify frames --out frames",
        "run f.ihx --scenario boot.scenario --html pics/a001.png", "run f.ihx --flash f.ihx"}) {
    const Outcome outcome = shell(std::string("cd in; vpanel ") + call);
    EXPECT_EQ(outcome.status, 2) << call;
    EXPECT_THAT(outcome.err, HasSubstr("would overwrite the input")) << call;
  }
  // These fail before they come to the file.
  for (const char* call : {"check cpp.dts --panel NONE --report inc.dtsi",
                           "replay 'frames/frame_%06d.png' --panel NONE --out frames",
                           "replay 'frames/frame_%06d.png' --fault jitter --out frames"})
    EXPECT_EQ(shell(std::string("cd in; vpanel ") + call).status, 2) << call;
  EXPECT_EQ(output_of("cd in; find . -type f | sort | xargs cksum | diff - ../before || true"), "");
}

const std::string kAllReports = " --report report.json --junit junit.xml --html page.html";

void expect_no_pass_is_left(const std::string& script) {
  output_of("vpanel generate $SMALL --out a.lvds; vpanel replay a.lvds" + kAllReports);
  EXPECT_NE(shell(script).status, 0) << script;
  EXPECT_EQ(shell(R"(grep -l '"verdict": "pass"' report.json; grep -l 'errors="0"' junit.xml
                     grep -l '<title>PASS' page.html)")
                .out,
            "")
      << script;
}

TEST(Reports, NoKillHangUpOrFullDiskLeavesAnOldPass) {
  for (const char* signal : {"KILL", "HUP"}) {
    // The write to the pipe ends only once the run has read most of it.
    expect_no_pass_is_left(fmt::format(R"(rm -f fifo; mkfifo fifo; exec 3<>fifo
        vpanel replay fifo $SMALL {} &
        vpanel generate $SMALL --frames 9 --format words --out - >&3; kill -{} $!; wait $!)",
                                       kAllReports, signal));
    EXPECT_EQ(reported(".input_error"), "the run has not ended");
  }
  expect_no_pass_is_left("ulimit -f 0; vpanel replay a.lvds >/dev/null 2>&1" + kAllReports);
  // There is room for the JSON of a pass, and none for the page.
  expect_no_pass_is_left("ulimit -f 12; vpanel replay a.lvds" + kAllReports);
}

TEST(Pictures, AFolderThatIsNamedAsAPictureGivesAWarning) {
  const Outcome outcome =
      shell("vpanel generate $SMALL --out a.lvds; vpanel replay a.lvds --frames 1 --out glass.png");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("glass.png/frame_000000.png"));
  EXPECT_EQ(picture_at("glass.png/frame_000000.png").width, 256);
}

}  // namespace
}  // namespace vpanel
