#include "lvds/findings/rule.h"
#include "tests/emulator/app/user.h"

// What makes a pass worth having, and what a failing run must leave as it was.

namespace vpanel {
namespace {

using testing::HasSubstr;

std::string rule_in_report(const std::string& name, const std::string& filter) {
  return reported(".rules[] | select(.rule == \"" + name + "\") | " + filter);
}

TEST(Verdict, EachRuleEndsWithItsEvidenceOrItsReason) {
  EXPECT_THAT(output_of(R"(vpanel generate --panel M190CGE-L23 --out boot.csv
      vpanel check boot.csv --panel M190CGE-L23 --report report.json | tail -1)"),
              testing::MatchesRegex("PASS: no findings; [1-9][0-9]* of [0-9]+ rules judged against "
                                    "M190CGE-L23"));
  EXPECT_EQ(rule_in_report("power.data_to_backlight", "[.result, .min, .unit, .measured > .min]"),
            R"(["passed",200,"ms",true])");
  EXPECT_EQ(rule_in_report("link.mapping", ".result"), "not_observed");
  EXPECT_EQ(
      reported(R"([.rules[] | select(has("measured") or has("basis") or has("reason") | not)])"),
      "[]");
}

TEST(Verdict, APassOnTheIdealPanelSaysSo) {
  EXPECT_THAT(output_of("vpanel generate $SMALL --out - | vpanel replay - | tail -1"),
              testing::EndsWith("against the ideal panel, which has no limits"));
}

TEST(Verdict, ATraceInWhichNothingHappensFails) {
  scratch_file("dead.csv", "time_s,vcc,data,backlight\n0,0,0,0\n5,0,0,0\n");
  EXPECT_EQ(shell("vpanel check dead.csv --panel M190CGE-L23 --report report.json").status, 1);
  EXPECT_EQ(reported("[.findings[].rule]"), R"(["input.nothing_judged"])");
}

TEST(Verdict, ARequiredRuleOrGroupMustBeObserved) {
  output_of("vpanel generate $SMALL --frames 3 --out a.words");
  const auto status = [](const std::string& flags) {
    return shell("vpanel replay a.words --report report.json --junit junit.xml " + flags).status;
  };
  EXPECT_EQ(status("$SMALL --require timing.h_total"), 0);
  EXPECT_EQ(status("$SMALL --require timing.clock"), 1);
  EXPECT_EQ(rule_in_report("timing.clock", "[.result, .required]"), R"(["not_observed",true])");
  EXPECT_EQ(output_of("xmllint --xpath 'string(//testcase[failure]/@name)' junit.xml"),
            "timing.clock");
  EXPECT_EQ(status("$SMALL --require power"), 1);
  EXPECT_EQ(status("$SMALL --require power --waive power"), 0);
  EXPECT_EQ(status("$SMALL --require picture.expect"), 1);
  EXPECT_EQ(status("--require timing.h_total"), 1);  // The ideal panel has no such limit.
  EXPECT_EQ(status("$SMALL --require timing.htotal"), 2);
}

TEST(Verdict, EachRuleIsNotObservedWhereTheInputCannotShowIt) {
  scratch_file("a.modeline", "\"1440x900\" 88.8 1440 1488 1520 1600 900 903 909 926\n");
  output_of("vpanel generate $SMALL --out boot.csv");
  for (const Rule rule : all_rules()) {
    if (rule == "input.nothing_judged"_rule) continue;  // It has no other state than failed.
    const bool is_power = group_of(rule) == "power" || group_of(rule) == "backlight";
    const std::string name(to_string(rule));
    const Outcome outcome = run_vpanel({"check", is_power ? "a.modeline" : "boot.csv", "--panel",
                                        "M190CGE-L23", "--require", name});
    EXPECT_EQ(outcome.status, 1) << name;
    EXPECT_THAT(outcome.out, HasSubstr("required " + name + " was not observed"));
  }
}

TEST(Verdict, CheckJudgesTheLanesThatLieBesideTheRails) {
  output_of("vpanel generate $SMALL --frames 2 --h-total 180 --out long_lines.vcd");
  EXPECT_EQ(shell("vpanel check long_lines.vcd $SMALL --report report.json").status, 1);
  EXPECT_EQ(rule_in_report("timing.h_total", "[.result, .measured]"), R"(["failed",180])");
}

TEST(Arguments, AnEmptyMissingOrDoubledValueIsAnError) {
  output_of("vpanel generate $SMALL --out a.lvds");
  for (const char* flags :
       {"--panel ''", "--panel ' '", "--out --strict", "--expect ''", "$SMALL --panel M190EN04",
        "--waive ''", "--require ''", "--at 5", "--at 0.001 --at 5 --crc a.crc"}) {
    EXPECT_EQ(shell(std::string("vpanel replay a.lvds ") + flags).status, 2) << flags;
  }
}

TEST(Outputs, NoneMayBeAnInputOrAnotherOutput) {
  output_of(R"(vpanel generate $SMALL --out a.lvds
      vpanel replay a.lvds --out frames --view data
      ln -s a.lvds soft; ln a.lvds hard; cksum a.lvds frames/* >before)");
  for (const char* call :
       {"replay a.lvds --record a.lvds", "replay a.lvds --record soft", "replay soft --crc hard",
        "replay a.lvds --report ./frames/../a.lvds", "replay - --record a.lvds <a.lvds",
        "check a.lvds $SMALL --junit hard", "identify a.lvds --html soft",
        "replay a.lvds --expect frames/frame_000000.png --out frames",
        "replay frames --out frames/", "replay a.lvds --report same --junit ./same",
        "replay --report a.lvds"}) {
    EXPECT_EQ(shell(std::string("vpanel ") + call).status, 2) << call;
    EXPECT_EQ(shell("cksum a.lvds frames/* | cmp - before").status, 0) << call;
  }
}

TEST(Outputs, AnUnusableRunReplacesOlderReportsWithFailingOnes) {
  output_of("vpanel generate $SMALL --out a.lvds; echo rubbish >rubbish.vcd");
  const std::string reports = " --report report.json --junit=junit.xml --html page.html";
  for (const char* call : {"missing.vcd", "rubbish.vcd", "a.lvds --panel ''", "a.lvds --panel M1",
                           "a.lvds --no-such-flag", "a.lvds --at 9"}) {
    output_of("vpanel replay a.lvds" + reports);
    EXPECT_EQ(shell(std::string("vpanel replay ") + call + reports).status, 2) << call;
    EXPECT_EQ(reported(R"([.verdict, has("input_error")])"), R"(["fail",true])") << call;
    EXPECT_EQ(output_of("xmllint --xpath 'count(//error)' junit.xml"), "1") << call;
    EXPECT_THAT(read_file(scratch_path("page.html")), HasSubstr("<title>FAIL")) << call;
  }
}

TEST(Outputs, OlderFramesGoAndOtherFilesStay) {
  const Outcome outcome = shell(R"(set -e
      vpanel generate $SMALL --frames 4 --out a.lvds
      vpanel replay a.lvds --view data --out frames >/dev/null
      cp frames/frame_000000.png frames/frame_best.png
      convert -size 8x8 gradient:red-blue PNG24:frames/frame_000009.png
      vpanel replay a.lvds --view data --out frames --frames 1 >/dev/null; ls frames)");
  EXPECT_EQ(outcome.out, "frame_000000.png\nframe_000009.png\nframe_best.png\n");
  EXPECT_THAT(outcome.err, HasSubstr("frame_000009.png"));
  EXPECT_EQ(shell("vpanel replay missing.vcd --out frames; ls frames").out,
            "frame_000009.png\nframe_best.png\n");
}

TEST(Junit, NamesTellInputsApart) {
  EXPECT_EQ(output_of(R"(for name in a b; do
        vpanel generate $SMALL --out $name.lvds
        vpanel replay $name.lvds $SMALL --junit - 2>/dev/null |
          xmllint --xpath 'string(//testcase/@classname)' -
      done | uniq | wc -l)"),
            "2");
}

}  // namespace
}  // namespace vpanel
