#include <fmt/core.h>

#include "tests/emulator/app/user.h"

// Inputs that others made to show a wrong verdict. They may not be redistributed.

namespace vpanel {
namespace {

struct VerdictCase {
  const char* script;  // It runs in the folder of the inputs, with a scratch folder in $T.
  int status;
  const char* output;
};

constexpr auto kVerdictCases = std::to_array<VerdictCase>({
    {"vpanel replay dropout_then_tall_frames.words --panel timed.toml --clock-hz 25e6", 1,
     "The vertical total is 30 lines"},
    {"vpanel replay skew_530ps.vcd --panel loose.toml --record $T/a.lvds >&2 && "
     "vpanel replay $T/a.lvds --panel tight.toml --strict --require timing.skew",
     1, "at most 420 ps"},
    {"vpanel replay skew_500ps.vcd --panel tight.toml --strict --require timing.skew", 1,
     "timing.skew was not observed"},
    {"vpanel identify card.png --require link.polarity --require link.word_phase", 1,
     "2 required rules not observed"},
    {"vpanel identify picture.png", 0, "PASS: no findings"},
    {"vpanel replay ends_on_rise.vcd --record $T/b.lvds >&2 && vpanel replay $T/b.lvds", 0, "PASS"},
    {"vpanel replay backwards.lvds", 0, "PASS"},
    {"vpanel check noisy_rail.csv --panel rail.toml && "
     "vpanel replay noisy_rail.csv --panel rail.toml --power noisy_rail.csv",
     0, "PASS"},
    {"SDL_VIDEODRIVER=dummy vpanel monitor skew_530ps.vcd --panel tight.toml --once --frames 2 "
     "--report - --html $T/m.html | jq .link_quality.skew_ps; grep -c '>Lanes<' $T/m.html",
     0, "530\n1\n"},
    {"vpanel check low_plateau.csv --panel M190E5-L0A --report -", 0, "\"measured\": 4.55,"},
    {"vpanel check names_above_units.csv --panel M190CGE-L23 | grep backlight:", 0, "BL_EN"},
    {"vpanel replay ../link/second_clock_dead.vcd.xz", 1, "FAIL: 1 error;"},
    {"vpanel identify ../link/second_clock_dead.vcd.xz", 1, "FAIL: 1 error;"},
    {"vpanel identify ../dumps/transposed.vcd.xz", 1, "FAIL: 1 error;"},
    {"vpanel check rise_from_0v8.csv --panel M190CGE-L23", 1, "error power.rise"},
});

TEST(Samples, EachCaseOfAWrongVerdictGivesTheRightOne) {
  const std::string folder = sample_path("cases/verdict");
  SKIP_WITHOUT(folder);
  for (const auto& [script, status, output] : kVerdictCases) {
    const Outcome outcome = shell(fmt::format("T=$PWD; cd '{}'; {}", folder, script));
    EXPECT_EQ(outcome.status, status) << script << outcome;
    EXPECT_THAT(outcome.out, testing::HasSubstr(output)) << script;
  }
}

}  // namespace
}  // namespace vpanel
