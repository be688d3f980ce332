#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <functional>
#include <regex>

#include "base/png.h"
#include "tests/sabotage/board_faults.h"
#include "tests/sabotage/link_faults.h"
#include "tests/sabotage/tally.h"
#include "tests/support/files.h"
#include "tests/support/pictures.h"
#include "tests/support/process.h"

// What must hold for every kind of input, on seeded ones:
// - no rule passes with a value outside its limit, which `judge_by_program` expects of each report;
// - a second fault that leaves the evidence of the first intact does not make a failing run pass;
// - wherever the input is cut, its recording opens again, and gives the same rules.
// SABOTAGE_SCALE multiplies the number of seeds.

namespace vpanel {
namespace {

struct Trial {
  std::string description;
  std::string file;  // The scratch file that can be cut, if any.
  std::string panel;
  std::vector<std::string> arguments;

  [[nodiscard]] Judgement judge(const std::vector<std::string>& more = {}) const {
    std::vector<std::string> all = arguments;
    all.insert(all.end(), {"--panel", panel});
    all.append_range(more);
    return judge_by_program(all);
  }
};

// Writes the input of a seed, with its first fault or with both.
using MakeTrial = std::function<Trial(std::uint32_t seed, bool has_second_fault)>;

void expect_its_recording_opens(const Trial& trial, std::uint32_t seed) {
  std::mt19937 dice(seed);
  std::vector<std::string> flags{"--record", scratch_path("cut.lvds")};
  if (trial.file.empty()) {
    flags.insert(flags.end(), {"--to", fmt::format("{}", draw(dice, 0.001, 0.4))});
  } else {
    std::string bytes = read_file(trial.file);
    bytes.resize(static_cast<std::size_t>(draw(dice, 0.2, 1) * static_cast<double>(bytes.size())));
    scratch_file(trial.file, bytes);
  }
  std::filesystem::remove(flags[1]);
  const Judgement direct = trial.judge(flags);
  const Judgement again = judge_by_program({"replay", flags[1], "--panel", trial.panel});
  EXPECT_FALSE(again.is_refused) << trial.description;
  EXPECT_EQ(again.passed_rules, direct.passed_rules) << trial.description;
  EXPECT_EQ(again.failed_rules, direct.failed_rules) << trial.description;
}

void expect_the_properties(int seeds, const MakeTrial& make, bool has_stream = true) {
  const char* scale = std::getenv("SABOTAGE_SCALE");
  seeds *= scale != nullptr ? std::stoi(scale) : 1;
  int failing_count = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const Trial first = make(seed, false);
    const Judgement plain = first.judge();
    const Judgement strict = first.judge({"--strict"});
    if (plain.is_refused) continue;  // The search finds no link whose clock changes its rate early.
    failing_count += plain.passes ? 0 : 1;

    const Trial both = make(seed, true);
    EXPECT_LE(both.judge().passes, plain.passes) << both.description;
    EXPECT_LE(both.judge({"--strict"}).passes, strict.passes) << both.description;
    if (has_stream) expect_its_recording_opens(both, seed);
  }
  // Otherwise there was no failure that could have turned into a pass.
  EXPECT_GE(3 * failing_count, seeds);
}

struct LinkFile {
  std::string name;
  std::string (*write)(const Victim&);
  std::set<Needs> holds;
  std::vector<std::string> flags;
};

// One fault has the first frame and a half, and the other the last two frames.
Trial link_trial(const LinkFile& medium, std::uint32_t seed, bool has_second_fault) {
  Victim victim(seed, /*is_parallel=*/!medium.holds.contains(Needs::lanes));
  const auto choose = [&](bool may_be_of_time) -> const LinkFault& {
    while (true) {
      const LinkFault& fault = link_faults()[victim.below(static_cast<int>(link_faults().size()))];
      const bool is_of_time = fault.needs == Needs::time || fault.needs == Needs::serial_edges;
      if (medium.holds.contains(fault.needs) && fault.name != "DE glitch" &&
          fault.name != "long lines" && (may_be_of_time || !is_of_time) &&
          (fault.needs != Needs::two_links || victim.links() == 2))
        return fault;
    }
  };
  // A waveform has one stretch for its faults of time: that of the fault which is committed last.
  const LinkFault& first = choose(/*may_be_of_time=*/true);
  const LinkFault& second = choose(/*may_be_of_time=*/false);
  const std::size_t frame =
      std::size_t{1} * victim.host.mode.h.total() * victim.host.mode.v.total();
  const std::size_t early_end = 2 * frame - victim.first_clock;
  const std::array<std::pair<std::size_t, std::size_t>, 2> stretches{
      {{1 + victim.below(static_cast<int>(frame / 4)), early_end},
       {early_end + frame, victim.clocks()}}};

  std::string description = victim.description;
  const auto commit = [&](const LinkFault& fault, std::size_t which) {
    std::tie(victim.fault_from, victim.fault_to) = stretches.at(which);
    victim.dice.seed(seed + which);
    description +=
        fmt::format(" [{} {} {}]", which == 0 ? "early" : "late", fault.name, fault.commit(victim));
  };
  const bool first_is_late = seed % 4 != 0;
  if (has_second_fault) commit(second, first_is_late ? 0 : 1);
  commit(first, first_is_late ? 1 : 0);

  Trial trial{description, scratch_file(medium.name, medium.write(victim)),
              scratch_file("panel.toml", victim.panel_file())};
  trial.arguments = {"replay", trial.file};
  trial.arguments.append_range(medium.flags);
  return trial;
}

TEST(Properties, OfRawWords) {
  using enum Needs;
  const LinkFile medium{
      "link.words", words_file, {pixels, lanes, two_links}, {"--clock-hz", "25e6"}};
  expect_the_properties(120, std::bind_front(link_trial, medium));
}

TEST(Properties, OfWaveforms) {
  using enum Needs;
  const LinkFile medium{"lanes.vcd", serial_dump, {pixels, time, lanes, two_links, serial_edges}};
  expect_the_properties(24, std::bind_front(link_trial, medium));
}

TEST(Properties, OfParallelBuses) {
  const LinkFile medium{"bus.vcd", parallel_dump, {Needs::pixels, Needs::time}};
  expect_the_properties(16, std::bind_front(link_trial, medium));
}

TEST(Properties, OfPowerTraces) {
  expect_the_properties(40, [](std::uint32_t seed, bool has_second_fault) {
    std::mt19937 random(seed);
    const BoardFault& first = board_faults()[random() % board_faults().size()];
    const BoardFault& second = board_faults()[random() % board_faults().size()];
    Scope scope{.rate_hz = first.record >= Record::rising_edge ? 20e3 : 2e3};
    scope.vary(random);
    // A sound cycle lies between the two.
    std::vector<BoardCycle> cycles(4, sound_cycle(random));
    first.make(cycles[seed % 2 == 0 ? 0 : 2]);
    if (has_second_fault) second.make(cycles[seed % 2 == 0 ? 2 : 0]);
    const Board board(cycles);
    scope.to_ms = board.events()[3].video_on + 20;
    const std::string file = scratch_file("scope.csv", scope.record_csv(board, random));
    return Trial{fmt::format("{}: {} and {}, {}", seed, first.name, second.name, scope.describe()),
                 file,
                 first.panel,
                 {"replay", file}};
  });
}

TEST(Properties, OfPictures) {
  expect_the_properties(10, [](std::uint32_t seed, bool has_second_fault) {
    constexpr std::array kFaults{"stuck-lane", "word-phase", "bit-order", "clock-lost", "mapping"};
    Victim victim(seed, /*is_parallel=*/false);
    const Image picture =
        photograph(Victim::kWidth - 2 - 2 * victim.below(9), Victim::kHeight, seed);
    Trial trial{victim.description,
                "",
                scratch_file("panel.toml", victim.panel_file()),
                {"replay", scratch_file("narrow.png", encode_png(picture))}};
    if (has_second_fault)
      trial.arguments.insert(trial.arguments.end(), {"--fault", kFaults[seed % kFaults.size()]});
    return trial;
  });
}

// The image sends 256 x 96, which the panel does not take.
TEST(Properties, OfFirmware) {
  scratch_file("f.c", "#include \"" + runfile("tests/emulator/scaler/data/prelude.h") +
                          "\"\nvoid main(void) { boot(); stay(); }\n");
  ASSERT_EQ(run({"sdcc", "f.c"}).status, 0);
  expect_the_properties(8, [](std::uint32_t seed, bool has_second_fault) {
    std::mt19937 random(seed);
    const double off_s = draw(random, 0.001, 0.2);
    Trial trial{fmt::format("the power fails at {} s", off_s),
                "",
                "M190CGE-L23",
                {"run", scratch_path("f.ihx"), "--for", "0.5"}};
    if (has_second_fault) {
      trial.arguments.insert(trial.arguments.end(),
                             {"--step", fmt::format("{} power off", off_s), "--step",
                              fmt::format("{} power on", off_s + draw(random, 0.001, 0.1))});
    }
    return trial;
  });
}

TEST(Properties, OfDeviceTrees) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"clock-frequency = <\\d+>", "clock-frequency = <188800000>"},
      {"hactive = <\\d+>", "hactive = <1400>"},
      {"vback-porch = <\\d+>", "vback-porch = <900>"},
      {"vesa-24\"", "jeida-24\""},
      {"dual-lvds-odd-pixels;", ""},
      {"width-mm", "data-mirror; width-mm"},
      {"de-active = <1>", "de-active = <0>"},
      {"vsync-active", "interlaced; vsync-active"}};
  const std::string sound = run_vpanel({"panels", "export", "M190CGE-L23", "--format", "dts"}).out;
  const auto make = [&](std::uint32_t seed, bool has_second_fault) {
    const auto spoil = [&](const std::string& tree, std::size_t index) {
      return std::regex_replace(tree, std::regex(faults[index].first), faults[index].second);
    };
    const std::size_t first = seed % faults.size();
    const std::size_t second = (first + 1 + seed / faults.size() % 7) % faults.size();
    const std::string tree = spoil(sound, first);
    return Trial{fmt::format("faults {} and {}", first, second),
                 "",
                 "M190CGE-L23",
                 {"check", scratch_file("a.dts", has_second_fault ? spoil(tree, second) : tree)}};
  };
  expect_the_properties(56, make, /*has_stream=*/false);
}

}  // namespace
}  // namespace vpanel
