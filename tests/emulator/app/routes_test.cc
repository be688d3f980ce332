#include <fmt/core.h>

#include <regex>
#include <type_traits>

#include "emulator/module/emulator.h"
#include "tests/emulator/app/user.h"
#include "tests/emulator/app/waveform.h"
#include "tests/support/pictures.h"

// The same evidence gives the same verdict, by every command and through a recording.

namespace vpanel {
namespace {

static_assert(!std::is_constructible_v<Emulator, Panel, std::optional<Mapping>>,
              "only a Pipeline may put a run together");

const std::string kMonitorUnseen =
    "SDL_VIDEODRIVER=dummy vpanel monitor --bare --window 64x64 --view data --once --speed 1000 ";

// The exit status, and all of the report that a route must not change. Only a run of the firmware
// itself can name the place in it.
std::string verdict_by(const std::string& command) {
  const Outcome outcome = shell(command + " --report report.json");
  EXPECT_NE(outcome.status, 2) << command << outcome;
  return fmt::format(
      "{}\n{}", outcome.status,
      reported(
          R"jq(.link_quality, (.rules[] | .basis |= (. // "" | sub(" The firmware .*"; ""))))jq"));
}

// The recording is made against another panel, whose limits it must not keep.
void expect_one_verdict(const std::string& input, const std::string& panel,
                        const std::string& failed_rules, const std::string& other_panel) {
  const std::string direct = verdict_by(fmt::format("vpanel replay {} {}", input, panel));
  EXPECT_EQ(reported(R"([.rules[] | select(.result == "failed") | .rule] | join(" "))"),
            failed_rules);
  EXPECT_EQ(verdict_by(fmt::format("vpanel check {} {}", input, panel)), direct) << input;
  EXPECT_EQ(verdict_by(fmt::format("{} --frames 100000 {} {}", kMonitorUnseen, input, panel)),
            direct)
      << input;
  if (other_panel.empty()) return;
  shell(fmt::format("vpanel replay {} {} --record again.lvds", input, other_panel));
  EXPECT_EQ(verdict_by("vpanel replay again.lvds " + panel), direct) << input;
}

void write_edge_panel(const std::string& name, const std::string& limits) {
  scratch_file(name,
               "format = 1\nname = 'P'\ngeometry = { width = 96, height = 32 }\n"
               "[interface]\nsection = '1'\nlinks = 1\nmapping = 'vesa-24'\n" +
                   limits);
}

void write_skewed_dump(double skew_ps) {
  Waveform waveform = Waveform::of(photograph(96, 32, 2));
  waveform.delay_ps[2] = skew_ps;
  scratch_file("skewed.vcd", waveform.vcd());
  write_edge_panel("tight.toml", "skew_ps = { max = 420 }\njitter_ratio = { max = 0.02 }");
  write_edge_panel("loose.toml", "skew_ps = { max = 900 }\nsetup_ps = { min = 800 }");
}

TEST(Routes, OfAWaveform) {
  write_skewed_dump(530);
  expect_one_verdict("skewed.vcd", "--panel tight.toml", "timing.skew", "--panel loose.toml");
  expect_one_verdict("skewed.vcd", "--panel loose.toml", "timing.setup", "--panel tight.toml");
  expect_one_verdict("skewed.vcd --from 2e-5 --to 1.5e-4", "--panel tight.toml", "timing.skew",
                     "--panel loose.toml");
  shell(kMonitorUnseen + "skewed.vcd --panel tight.toml --frames 2 --html page.html");
  EXPECT_THAT(read_file(scratch_path("page.html")), testing::HasSubstr(">Lanes<"));
}

TEST(Routes, OfWhatTheGeneratorWrites) {
  output_of(R"(vpanel generate $SMALL --frames 3 --h-total 171 --out a.words
      vpanel generate $SMALL --frames 3 --fault clock-lost --out a.lvds
      vpanel generate $SMALL --fault slow-rise --out a.csv
      vpanel generate $SMALL --frames 2 --fault brown-out --out a.vcd)");
  const std::string other = "--panel M190EN04";
  expect_one_verdict("a.words --links 2 --clock-hz 1e6", "$SMALL", "timing.h_total", other);
  expect_one_verdict("a.lvds", "$SMALL", "timing.clock_lost", other);
  expect_one_verdict("a.csv", "$SMALL", "power.rise", other);
  expect_one_verdict("a.vcd", "$SMALL", "power.dip", other);
  expect_one_verdict("a.lvds --power a.csv --to 0.12", "$SMALL", "power.rise", other);
}

TEST(Routes, OfPicturesAndDescriptions) {
  scratch_file("pictures/1.png", encode_png(photograph(256, 90, 1)));
  scratch_file("pictures/2.png", encode_png(photograph(256, 90, 2)));
  expect_one_verdict("pictures", "$SMALL", "timing.v_active", "$SMALL");
  scratch_file("a.modeline", "Modeline \"m\" 2.016 256 272 304 360 96 98 100 105\n");
  expect_one_verdict("a.modeline", "$SMALL", "timing.h_total", "");
  // A last line that is continued into nothing still counts.
  scratch_file("b.modeline", "Modeline \"m\" 2.016 256 272 304 360 96 98 100 105 \\\n");
  EXPECT_EQ(shell("vpanel check b.modeline $SMALL").status, 1);
  EXPECT_EQ(shell("vpanel replay a.modeline $SMALL --record a.lvds").status, 2);
}

// A monitor runs a board until its window is closed, so each route is given the same stretch.
TEST(Routes, OfFirmware) {
  scratch_file("f.c", "#include \"" + runfile("tests/emulator/scaler/data/prelude.h") +
                          "\"\nvoid main(void) { boot(); stay(); }\n");
  output_of("sdcc f.c >&2");
  const std::string booted = verdict_by("vpanel run f.ihx $SMALL --to 0.3");
  const std::string failed =
      reported(R"([.rules[] | select(.result == "failed") | .rule] | join(" "))");
  EXPECT_THAT(failed, testing::HasSubstr("power.data_to_backlight"));
  // The generic board's voltage is the panel's own, and so proves nothing.
  EXPECT_EQ(reported(R"(.rules[] | select(.rule == "power.voltage") | .result)"), "not_observed");
  expect_one_verdict("f.ihx --to 0.3", "$SMALL", failed, "$SMALL");
  EXPECT_EQ(verdict_by("vpanel replay f.ihx $SMALL --to 0.3"), booted);
}

TEST(Routes, TheMonitorJudgesAScenario) {
  scratch_file("f.c", "#include \"" + runfile("tests/emulator/scaler/data/prelude.h") +
                          "\"\nvoid main(void) { boot(); stay(); }\n");
  output_of("sdcc f.c >&2");
  for (const auto& [step, result] : {std::pair("0.3 expect lit", "passed"),
                                     {"0.05 expect lit", "failed"},
                                     {"60 expect lit", "failed"}}) {
    shell(
        fmt::format("{} f.ihx --frames 20 --step '{}' --report report.json", kMonitorUnseen, step));
    EXPECT_EQ(reported(R"(.rules[] | select(.rule == "scenario.expect") | .result)"), result);
  }
}

TEST(Routes, ABrokenLinkBesideASoundSupplyIsNoPowerTrace) {
  // The clock ticks, and the lanes are dead.
  Waveform waveform{std::vector<Word>(3000)};
  const std::string dump = waveform.vcd();
  const std::size_t end = dump.find("$enddefinitions $end\n");
  scratch_file("dead.vcd", dump.substr(0, end) +
                               "$var real 64 v vcc $end $enddefinitions $end\n"
                               "#0 r5 v\n" +
                               dump.substr(dump.find('\n', end) + 1));
  for (const char* command : {"replay", "check"}) {
    EXPECT_EQ(shell(fmt::format("vpanel {} dead.vcd $SMALL --report report.json", command)).status,
              1);
    EXPECT_THAT(reported("[.findings[].rule]"), testing::HasSubstr("link.no_frame")) << command;
  }
}

// It was made of a skew of 530 ps against a limit of 900 ps, and ends on an idle time that precedes
// its last word.
TEST(Judge, TheVerdictInAnOlderRecordingIsJudgedAgain) {
  const std::string replay =
      "vpanel replay " + runfile("tests/lvds/store/data/version1_judged.lvds");
  for (const auto& [limit, expected] :
       {std::pair("420", R"(["failed",530,420])"), {"600", R"(["passed",530,600])"}}) {
    write_edge_panel("p.toml", fmt::format("skew_ps = {{ max = {} }}", limit));
    verdict_by(replay + " --panel p.toml");
    EXPECT_EQ(
        reported(
            R"(.rules[] | select(.rule == "timing.skew") | [.result, (.measured | round), .max])"),
        expected);
  }
}

TEST(Judge, ADropoutExplainsOnlyItsOwnStretch) {
  const Image picture = photograph(256, 96, 1);
  const auto frames = [&](int v_total, std::size_t count) {
    return CounterHost{{1e6, 2, make_axis(128, 160), make_axis(96, v_total)}}.frames(
        std::vector(count, picture));
  };
  const auto findings_with = [&](int later_v_total) {
    std::vector<Word> words = frames(105, 3);
    for (const Word word : frames(105, 2)) words.push_back(word & ~lane_mask(2));
    words.append_range(frames(later_v_total, 4));
    scratch_file("a.words", {reinterpret_cast<const char*>(words.data()), 4 * words.size()});
    shell("vpanel replay a.words $SMALL --report report.json");
    return reported("[.findings[] | .rule, .measured // empty]");
  };
  EXPECT_EQ(findings_with(105), R"(["link.stuck_lane"])");
  EXPECT_EQ(findings_with(120), R"(["link.stuck_lane","timing.v_total",120])");
}

TEST(Judge, ALimitThatThePartSeenBreaksFailsWithoutItsStart) {
  const auto findings_of = [](const std::string& rows) {
    scratch_file("a.csv", "time_ms,vcc,data\n" + rows);
    shell("vpanel check a.csv --panel M190CGE-L23 --report report.json");
    return reported("[.findings[] | .severity, .rule] | join(\" \")");
  };
  EXPECT_EQ(findings_of("0,0.8,0\n100,0.8,0\n140,5,0\n150,5,1\n"), "error power.rise");
  EXPECT_EQ(findings_of("0,0.8,0\n100,0.8,0\n104,5,0\n120,5,1\n"), "");
  EXPECT_EQ(findings_of("0,5,0\n80,5,1\n90,5,1\n"), "error power.supply_to_data");
  EXPECT_EQ(findings_of("0,5,0\n40,5,1\n90,5,1\n"), "");
  EXPECT_EQ(findings_of("0,5,0\n80,5,0\n84,0,0\n90,0,0\n"), "error power.data_off_to_supply_off");
}

TEST(Judge, APassGivesTheFigureNearestToItsLimit) {
  scratch_file("a.csv", "time_ms,vcc\n0,0\n2,5\n500,5\n501,4.55\n530,4.55\n531,5\n900,5\n");
  output_of("vpanel check a.csv --panel M190E5-L0A --report report.json");
  EXPECT_EQ(reported(R"(.rules[] | select(.rule == "power.voltage") | .measured)"), "4.55");
}

TEST(Judge, AValueWithinItsUncertaintyOfTheLimitDoesNotPass) {
  write_skewed_dump(500);
  // The same edges, as an instrument that resolves 100 ps would give them.
  output_of(R"(awk '/^#/ { $1 = "#" int(substr($1, 2) / 100 + 0.5) } { sub(/1ps/, "100ps") } 1' \
      skewed.vcd >coarse.vcd)");
  EXPECT_EQ(shell("vpanel replay coarse.vcd --panel tight.toml --require timing.skew "
                  "--report report.json")
                .status,
            1);
  EXPECT_EQ(reported(R"(.rules[] | select(.rule == "timing.skew") | .result)"), "not_observed");
}

TEST(Identify, APictureHasNoWiringToJudge) {
  scratch_file("noise.png", encode_png(random_image(64, 32, 1)));
  output_of("vpanel generate $SMALL --out - | vpanel replay - --view data --out card");
  for (const char* picture : {"noise.png", "card/frame_000000.png"}) {
    output_of(fmt::format("vpanel identify {} --strict --report report.json", picture));
    EXPECT_EQ(reported(R"([.rules[] | select(.result != "not_observed") | .rule])"),
              R"(["link.no_frame"])");
    EXPECT_EQ(reported(".identify.flags"), "");
  }
}

TEST(Identify, ThePanelsThatLinuxKnowsCanFitToo) {
  output_of(R"(vpanel generate --panel G121X1-L03 --out a.lvds
      vpanel identify a.lvds --report report.json)");
  EXPECT_THAT(reported(".identify.accepted_by"),
              testing::AllOf(testing::HasSubstr("\"G121X1-L03\""),
                             testing::Not(testing::HasSubstr("M190"))));
}

TEST(Generate, APowerCycleWithAnyFaultPlaysToItsEnd) {
  // Frames of this size take more than a usual chunk, and the light goes on inside one.
  scratch_file("big.toml", std::regex_replace(output_of("vpanel panels show M185B1-L01 --toml"),
                                              std::regex("min = 450"), "min = 20"));
  for (const char* faults :
       {"mapping", "polarity", "lane-order", "spread", "clock-lost", "word-phase --fault brown-out",
        "spread --fault pwm-beat", "clock-lost --fault early-backlight"}) {
    output_of(fmt::format(
        "vpanel generate --panel big.toml --power-cycle --frames 2 --fault {} --out a.lvds",
        faults));
    const Outcome outcome = shell("vpanel replay a.lvds --panel big.toml --report report.json");
    EXPECT_NE(outcome.status, 2) << faults << outcome;
    EXPECT_EQ(reported(R"(.rules[] | select(.rule == "power.rise") | .result)"), "passed");
  }
}

}  // namespace
}  // namespace vpanel
