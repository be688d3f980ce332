#include "tests/sabotage/tally.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>
#include <utility>

#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {

namespace {

// The clock and the frame rate are compared as the datasheet prints them: to a megahertz or a hertz
// at the coarsest.
bool lies_inside_its_limits(const nlohmann::json& rule) {
  if (!rule.contains("measured")) return true;
  const double slack = rule.at("rule") == "timing.clock"        ? 0.5e6
                       : rule.at("rule") == "timing.frame_rate" ? 0.5
                                                                : 0;
  const double value = rule.at("measured");
  return value >= rule.value("min", value) - slack && value <= rule.value("max", value) + slack;
}

}  // namespace

Judgement judgement_of(const std::string& report) {
  const nlohmann::json json = nlohmann::json::parse(report);
  Judgement judgement{json.at("verdict") == "pass"};
  for (const nlohmann::json& rule : json.value("rules", nlohmann::json::array())) {
    if (rule.at("result") == "passed") {
      judgement.passed_rules.insert(rule.at("rule"));
      EXPECT_TRUE(lies_inside_its_limits(rule)) << rule;
    }
    if (rule.at("result") == "failed") judgement.failed_rules.insert(rule.at("rule"));
  }
  return judgement;
}

Judgement judge_strictly(std::vector<std::string> arguments) {
  arguments.emplace_back("--strict");
  return judge_by_program(std::move(arguments));
}

Judgement judge_by_program(std::vector<std::string> arguments) {
  const std::string path = scratch_path("sabotage.json");
  std::filesystem::remove(path);
  arguments.insert(arguments.end(), {"--report", path});
  const Outcome outcome = run_vpanel(std::move(arguments));
  EXPECT_THAT(outcome.status, testing::AnyOf(0, 1, 2)) << outcome;
  Judgement judgement = std::filesystem::exists(path) ? judgement_of(read_file(path)) : Judgement{};
  judgement.is_refused = outcome.status == 2;
  EXPECT_EQ(judgement.passes, outcome.status == 0) << outcome;
  return judgement;
}

void Tally::add_sound(const std::string& name, const Judgement& judgement) {
  ++sound_count_;
  if (!judgement.passes)
    false_alarms_.push_back(fmt::format("{}: {}", name, fmt::join(judgement.failed_rules, " ")));
}

void Tally::add_broken(const std::string& name, const std::vector<std::string>& broken_rules,
                       const Judgement& judgement) {
  const auto holds_broken = [&](const std::set<std::string>& rules) {
    return std::ranges::any_of(broken_rules,
                               [&](const auto& rule) { return rules.contains(rule); });
  };
  ++broken_count_;
  named_count_ += holds_broken(judgement.failed_rules) ? 1 : 0;
  if (judgement.passes) escapes_.push_back(name);
  if (!holds_broken(judgement.passed_rules)) return;
  (judgement.passes ? false_passes_ : masked_)
      .push_back(fmt::format("{}: {}", name, fmt::join(judgement.failed_rules, " ")));
}

void Tally::expect_a_tight_gate(std::size_t masked_count) const {
  const int failed_count = broken_count_ - static_cast<int>(escapes_.size());
  std::cout << fmt::format(
      "{}: {} of {} broken inputs fail, {} by a rule that was broken and {} with one shown as "
      "passed; {} of {} sound ones fail\n",
      kind_, failed_count, broken_count_, named_count_, masked_.size(), false_alarms_.size(),
      sound_count_);
  for (const std::string& name : escapes_) std::cout << "  passed: " << name << "\n";
  EXPECT_GT(sound_count_, 0);
  EXPECT_GT(broken_count_, 0);
  EXPECT_THAT(false_passes_, testing::IsEmpty());
  EXPECT_THAT(masked_, testing::SizeIs(masked_count));
  EXPECT_GE(100 * failed_count, 98 * broken_count_);
  EXPECT_THAT(false_alarms_, testing::IsEmpty());
}

}  // namespace vpanel
