#include "lvds/link/discovery/legs.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// They are compared in the middle of the latest runs, where skew between them does no harm.
bool is_inverse(const Trace& positive, const Trace& negative) {
  constexpr std::size_t kComparedRuns = 256;
  constexpr std::size_t kRunsOfStartUp = 8;
  const std::vector<Picoseconds>& times_ps = positive.times_ps;
  std::size_t alike = 0;
  for (std::size_t run = times_ps.size() - std::min(times_ps.size(), kComparedRuns);
       run + 1 < times_ps.size(); ++run) {
    const Picoseconds middle_ps = times_ps[run] + (times_ps[run + 1] - times_ps[run]) / 2;
    const auto next = std::ranges::upper_bound(negative.times_ps, middle_ps);
    alike += negative.value_before(next - negative.times_ps.begin()) == positive.values[run];
  }
  return alike <= kRunsOfStartUp;
}

}  // namespace

std::vector<Finding> check_legs(const SignalSurvey& survey, const Plan& plan) {
  std::vector<Finding> findings;
  for (const Wire wire : wires_of(Plan{.links = plan.links})) {
    const std::optional<Wire> negative = survey.negative_leg(wire);
    if (!negative || is_inverse(survey.trace(wire), survey.trace(*negative))) continue;
    const bool is_silent = survey.is_silent(*negative);
    findings.push_back(
        {.rule = is_silent ? "link.stuck_lane"_rule : "link.polarity"_rule,
         .severity = Severity::warning,
         .message = fmt::format("{} {} {}, so the pair has no differential signal for some bits.",
                                survey.name(*negative),
                                is_silent ? "is silent beside" : "is not the inverse of",
                                survey.name(wire)),
         .fix = "Drive both legs of the pair from one differential buffer.",
         .subject = survey.name(*negative)});
  }
  return findings;
}

}  // namespace vpanel
