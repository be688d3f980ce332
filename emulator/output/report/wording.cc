#include "emulator/output/report/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {

std::string when(const Finding& finding) {
  const std::string at = "at " + format_time(finding.time_ps);
  return finding.count == 1 ? at : fmt::format("{} times, first {}", finding.count, at);
}

std::string tally(const Report& report) {
  int errors = 0;
  int warnings = 0;
  int waived = 0;
  const Verdict verdict = report.verdict();
  for (const Finding& finding : verdict.findings().all()) {
    ++(report.policy.waives(finding.rule)    ? waived
       : finding.severity == Severity::error ? errors
                                             : warnings);
  }
  std::vector<std::string> parts;
  if (!report.input_error.empty()) parts.emplace_back("the run could not be completed");
  if (errors > 0) parts.push_back(counted(errors, "error"));
  if (warnings > 0) parts.push_back(counted(warnings, "warning"));
  if (waived > 0) parts.push_back(fmt::format("{} waived", waived));
  const auto missing = std::ranges::count_if(verdict.outcomes(), [](const RuleOutcome& outcome) {
    return outcome.fails_run && outcome.result == Result::not_observed;
  });
  if (missing > 0) parts.push_back(counted(missing, "required rule") + " not observed");
  return parts.empty() ? "no findings" : join(parts, ", ");
}

std::string coverage(const Report& report) {
  const Verdict verdict = report.verdict();
  // That nothing was judged is no judgement of the host.
  const std::size_t own = verdict.outcome("input.nothing_judged"_rule) != nullptr ? 1 : 0;
  const std::size_t total = verdict.outcomes().size() - own;
  if (own == 1 && !report.input_error.empty()) return "nothing was judged";
  const std::string panel = report.panel.is_ideal() ? "the ideal panel" : report.panel.name;
  return fmt::format("{} of {} judged against {}{}", total - verdict.count(Result::not_observed),
                     counted(total, "rule"), panel,
                     has_limits(report.panel) ? "" : ", which has no limits");
}

std::string describe(const Observation& seen) {
  if (!seen.measured) return seen.basis;
  const bool is_one = *seen.measured == 1 && (seen.unit == "links" || seen.unit == "lines" ||
                                              seen.unit == "clocks" || seen.unit == "pixels");
  const std::string limit = seen.min && seen.min == seen.max
                                ? "exactly " + format_number(*seen.min)
                                : describe_limit({.min = seen.min, .max = seen.max}, seen.unit);
  return fmt::format("{} {} ({})", format_number(*seen.measured),
                     seen.unit.substr(0, seen.unit.size() - (is_one ? 1 : 0)), limit);
}

std::vector<std::pair<std::string, std::string>> describe_signals(const Findings& findings) {
  using SignalRow = std::pair<std::string, std::string>;
  std::vector<SignalRow> rows;
  for (const SignalUse& use : findings.signals()) {
    const std::string text = use.note.empty() ? use.name : use.name + " (" + use.note + ")";
    const auto row = std::ranges::find(rows, use.role, &SignalRow::first);
    if (row == rows.end()) {
      rows.emplace_back(use.role, text);
    } else {
      row->second += ", " + text;
    }
  }
  std::ranges::stable_partition(rows, [](const SignalRow& row) { return !row.first.empty(); });
  if (!rows.empty() && rows.back().first.empty()) rows.back().first = "passed over";
  return rows;
}

std::string describe_link(const Measurements& measurements) {
  return fmt::format("{} of {} lanes, read as {}", counted(measurements.link->links, "link"),
                     measurements.link->lanes, to_string(measurements.mapping));
}

std::vector<std::pair<std::string_view, double>> link_quality_of(const Measurements& measurements) {
  struct Key {
    std::string_view name;
    Quantity quantity;
    double best;       // The extreme that is further from this is the worse.
    double scale = 1;  // To the key's unit.
    double steps = 1;  // In one of that.
  };
  constexpr double kHuge = 1e9;
  constexpr std::array kKeys = std::to_array<Key>({
      {"resolution_ps", "resolution_ps"_quantity, 0},
      {"clock_high_ratio", "inverted_clock_high_percent"_quantity, 400.0 / 7, 0.01, 1e4},
      {"clock_high_ratio", "clock_high_percent"_quantity, 400.0 / 7, 0.01, 1e4},
      {"jitter_ps", "jitter_ps"_quantity, 0},
      {"skew_ps", "skew_ps"_quantity, 0},
      {"setup_ps", "setup_ps"_quantity, kHuge},
      {"hold_ps", "hold_ps"_quantity, kHuge},
      {"spread_ratio", "spread_percent"_quantity, 0, 0.01, 1e5},
      {"spread_rate_hz", "spread_rate_khz"_quantity, 0, 1e3},
      {"link_offset_ps", "link_offset_ps"_quantity, 0},
      {"least_swing_mv", "swing_mv"_quantity, kHuge},
      {"most_swing_mv", "swing_mv"_quantity, -kHuge},
      {"least_common_mode_v", "common_mode_v"_quantity, kHuge, 1, 1e3},
      {"most_common_mode_v", "common_mode_v"_quantity, -kHuge, 1, 1e3},
  });
  std::vector<std::pair<std::string_view, double>> figures;
  for (const Key& key : kKeys) {
    const auto measured = measurements.link_quality.find(key.quantity);
    if (measured == measurements.link_quality.end() ||
        (!figures.empty() && figures.back().first == key.name))
      continue;
    const auto [lowest, highest, count] = measured->second;
    const double worst = key.best - lowest > highest - key.best ? lowest : highest;
    figures.emplace_back(key.name, std::round(worst * key.scale * key.steps) / key.steps);
  }
  return figures;
}

std::vector<Finding> by_importance(const Findings& findings) {
  std::vector<Finding> sorted = findings.all();
  std::ranges::stable_sort(sorted, {}, [](const Finding& finding) {
    return std::pair(finding.severity != Severity::error, finding.time_ps);
  });
  return sorted;
}

}  // namespace vpanel
