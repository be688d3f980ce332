#include "tests/emulator/app/user.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

const std::string kHostileName = "<img src=x onerror=document.title=1>&amp;\"]]>\xff\x01.csv";

void check_early_backlight() {
  output_of("vpanel generate --panel M190CGE-L23 --fault early-backlight --out boot.csv");
  scratch_file(kHostileName, read_file(scratch_path("boot.csv")));
  EXPECT_EQ(run_vpanel({"check", kHostileName, "--panel", "M190CGE-L23", "--junit", "junit.xml",
                        "--html", "page.html", "--report", "report.json"})
                .status,
            1);
}

std::string in_junit(const std::string& xpath) {
  return output_of("xmllint --xpath '" + xpath + "' junit.xml");
}

// Loads page.html in a frame, and returns what a script makes of its document, `page`.
std::string in_chromium(const std::string& expression) {
  scratch_file("probe.html",
               "<iframe src=page.html width=1200 onload='const page = contentDocument; "
               "parent.document.body.textContent = \"=\" + (" +
                   expression + ") + \"=\"'></iframe>");
  return output_of(std::string(
      "HOME=$PWD chromium --no-sandbox --headless --disable-gpu --no-first-run "
      "--disable-background-networking --disable-component-update --host-resolver-rules='MAP * "
      "~NOTFOUND' "
      "--allow-file-access-from-files --user-data-dir=profile --dump-dom file://$PWD/probe.html | "
      "sed -n 's/.*<body>=\\(.*\\)=<.*/\\1/p'"));
}

TEST(Junit, HasACaseForEachRuleAndKeepsNamesAsText) {
  check_early_backlight();
  EXPECT_EQ(
      in_junit(
          "//testsuite/@tests = count(//testcase) and //testsuite/@failures = count(//failure) and "
          "//testsuite/@skipped = count(//skipped)"),
      "true");
  EXPECT_EQ(in_junit("//testcase[failure]/@name"),
            " name=\"power.backlight_without_data\"\n name=\"power.data_to_backlight\"");
  EXPECT_EQ(in_junit(R"(count(//testcase[@name="timing.clock"]/skipped))"), "1");
  EXPECT_EQ(in_junit(R"(count(//testcase[@name="power.rise"][not(*)]))"), "1");
  EXPECT_THAT(in_junit("string(//property/@value)"),
              testing::StartsWith(kHostileName.substr(0, 45)));
  EXPECT_THAT(reported(".input"), testing::StartsWith(kHostileName.substr(0, 45)));
}

TEST(Html, ShowsTheSequenceAndTheFlashInChromiumAndKeepsNamesAsText) {
  check_early_backlight();
  EXPECT_EQ(in_chromium(R"([page.querySelector("h1").innerText,
      page.querySelectorAll("script, link, [onerror]").length,
      page.querySelector("header").innerText.includes("<img src=x"),
      page.querySelector("svg").getBBox().width > 500,
      ["T1", "T2", "T3", "T4", "T5"].every(symbol => page.querySelector("svg").textContent.includes(symbol)),
      page.images.length > 4 && [...page.images].every(image => image.naturalWidth > 0 && image.src.startsWith("data:"))])"),
            "FAIL on M190CGE-L23,0,true,true,true,true");
}

TEST(Html, FilmsAFindingOnTheIdealPanelToo) {
  EXPECT_EQ(shell("vpanel generate $SMALL --fault early-backlight --out - | vpanel replay - --html "
                  "page.html")
                .status,
            1);
  EXPECT_THAT(read_file(scratch_path("page.html")), HasSubstr("data:image/png"));
}

TEST(Html, ShowsTheDifferenceFromTheExpectedPictureAndKeepsSignalNamesAsText) {
  output_of(
      R"(vpanel generate $SMALL --pattern bars --out - | vpanel replay - --view data --out bars
      vpanel generate $SMALL --pattern ramp --out a.vcd
      printf '<script>document.title=1</script>\n' >>a.vcd)");
  EXPECT_EQ(shell("vpanel replay a.vcd $SMALL --expect bars/frame_000000.png --html page.html "
                  "--junit junit.xml")
                .status,
            2);
  EXPECT_THAT(in_junit("string(//error/@message)"), HasSubstr("<script>"));
  EXPECT_EQ(in_chromium(R"([page.scripts.length, page.body.innerText.includes("<script>"),
      ...[...page.querySelectorAll("article img")].map(image => image.alt)])"),
            "0,true,expected,received,difference");
}

}  // namespace
}  // namespace vpanel
