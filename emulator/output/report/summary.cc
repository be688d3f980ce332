#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/text.h"
#include "base/unicode.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

std::string describe_timing(const MeasuredTiming& timing) {
  std::vector<std::string> parts;
  const auto axis = [&](std::optional<int> active, std::optional<int> total, const char* unit) {
    if (!active) return;
    parts.push_back(total ? fmt::format("{} of {} {}", *active, *total, unit)
                          : fmt::format("{} {}", *active, unit));
  };
  if (timing.clock_hz) parts.push_back(fmt::format("{:.3f} MHz", *timing.clock_hz / 1e6));
  axis(timing.h_active, timing.h_total, "clocks");
  axis(timing.v_active, timing.v_total, "lines");
  if (timing.frame_rate_hz) parts.push_back(fmt::format("{:.2f} Hz", *timing.frame_rate_hz));
  return join(parts, ", ");
}

std::string describe_quality(const Measurements& measured) {
  const auto figures = link_quality_of(measured);
  std::map<std::string_view, double> of(figures.begin(), figures.end());
  if (of.empty()) return "";
  std::string text =
      fmt::format("high {:.1f} %, jitter {:.0f} ps", 100 * of["clock_high_ratio"], of["jitter_ps"]);
  if (of.contains("skew_ps")) text += fmt::format(", skew {:.0f} ps", of["skew_ps"]);
  if (of.contains("spread_rate_hz"))
    text += fmt::format(", spread {:.2f} % at {:.1f} kHz", 100 * of["spread_ratio"],
                        of["spread_rate_hz"] / 1e3);
  if (of.contains("least_swing_mv")) text += fmt::format(", swing {:.0f} mV", of["least_swing_mv"]);
  return text + fmt::format(" (resolution {:.0f} ps)", of["resolution_ps"]);
}

std::string describe_frames(const Measurements& measured) {
  if (measured.frame_count == 0) return "none complete, " + counted(measured.line_count, "line");
  return fmt::format("{} of {} x {}", measured.frame_count, measured.width, measured.height);
}

// Indented, and wrapped to fit a terminal of the usual width.
std::string paragraph(std::string_view text) {
  constexpr std::size_t kColumns = 100;
  std::string wrapped;
  std::string line = "   ";
  for (const std::string& word : split(printable(text), ' ')) {
    if (line.size() + 1 + word.size() > kColumns) wrapped += std::exchange(line, "   ") + "\n";
    line += " " + word;
  }
  return wrapped + line + "\n";
}

std::string section(std::string_view title, const std::string& lines) {
  return lines.empty() ? "" : fmt::format("\n{}\n{}", title, lines);
}

std::string signal_lines(const Findings& findings) {
  std::string lines;
  for (const auto& [role, signals] : describe_signals(findings)) {
    lines += paragraph(fmt::format("{}: {}", role, signals));
  }
  return lines;
}

std::string interval_lines(const Verdict& verdict) {
  std::string lines;
  for (const Quantity quantity : all_quantities()) {
    const RuleOutcome* outcome = verdict.outcome(rule_of(quantity));
    if (!info_of(quantity).is_interval() || outcome == nullptr || !outcome->seen.measured) continue;
    lines +=
        fmt::format("    {:<33}{}\n", to_string(outcome->rule), printable(describe(outcome->seen)));
  }
  return lines;
}

// The names, and then the reasons that are particular to this input. The other reports also say
// what would observe each of the rest.
std::string unobserved_lines(const Verdict& verdict) {
  using Cause = std::pair<std::string, std::vector<std::string>>;
  std::vector<Cause> causes;
  for (const RuleOutcome& outcome : verdict.outcomes()) {
    if (outcome.result != Result::not_observed || outcome.fails_run) continue;
    if (verdict.findings().unobserved(outcome.rule) == nullptr) continue;
    auto cause = std::ranges::find(causes, outcome.reason, &Cause::first);
    if (cause == causes.end()) cause = causes.insert(cause, {outcome.reason, {}});
    cause->second.emplace_back(to_string(outcome.rule));
  }
  const std::vector<std::string> names = verdict.not_observed();
  std::string lines = names.empty() ? "" : paragraph(join(names, ", "));
  for (const auto& [reason, rules] : causes) {
    const std::string which = rules.size() <= 3
                                  ? join(rules, ", ")
                                  : fmt::format("{} and {} more", rules[0], rules.size() - 1);
    lines += paragraph(fmt::format("- {}: {}", which, reason));
  }
  return lines;
}

}  // namespace

std::string to_summary(const Report& report, bool colored) {
  enum Color { kRed = 31, kGreen = 32, kYellow = 33, kCyan = 36 };
  const auto paint = [&](Color color, std::string_view text) {
    return colored ? fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(color), text)
                   : std::string(text);
  };
  std::string text;
  const auto row = [&](const char* label, const std::string& value) {
    if (!value.empty()) text += fmt::format("{:<8}{}\n", label, printable(value));
  };
  const Measurements& measured = report.measurements;
  row("input", report.input == "-" ? "standard input" : report.input);
  row("panel", report.panel.name);
  if (measured.link) row("link", describe_link(measured));
  row("edges", describe_quality(measured));
  row("timing", describe_timing(measured.timing));
  if (measured.line_count > 0) row("frames", describe_frames(measured));
  for (const auto& [label, note] : report.notes) row(label.c_str(), note);

  const Verdict verdict = report.verdict();
  text += section("signals", signal_lines(report.findings));
  text += section("intervals", interval_lines(verdict));

  for (const Finding& finding : by_importance(verdict.findings())) {
    const bool waived = report.policy.waives(finding.rule);
    const Color color = waived ? kCyan : finding.severity == Severity::error ? kRed : kYellow;
    text +=
        fmt::format("\n{} {}{}\n", paint(color, waived ? "waived" : to_string(finding.severity)),
                    to_string(finding.rule),
                    finding.time_ps == 0 && finding.count == 1 ? "" : " (" + when(finding) + ")");
    text += paragraph(finding.message);
    if (!finding.fix.empty()) text += paragraph("Fix: " + finding.fix);
  }
  for (const RuleOutcome& outcome : verdict.outcomes()) {
    if (outcome.result != Result::not_observed || !outcome.fails_run) continue;
    text += fmt::format("\n{} {} was not observed\n{}", paint(kRed, "required"),
                        to_string(outcome.rule), paragraph(outcome.reason));
  }
  text += section("not observed", unobserved_lines(verdict));
  return text + fmt::format("\n{}: {}; {}\n",
                            report.passes() ? paint(kGreen, "PASS") : paint(kRed, "FAIL"),
                            tally(report), printable(coverage(report)));
}

}  // namespace vpanel
