#include "emulator/module/rules/environment_rules.h"

#include <algorithm>

#include "emulator/module/rules/judge.h"
#include "lvds/findings/rule.h"

namespace vpanel {

bool has_judged_input(const Findings& findings) {
  return std::ranges::any_of(all_rules(), [&](Rule rule) {
    return rule != "environment.temperature"_rule && findings.has_judged(rule);
  });
}

void check_environment(const OpticsOptions& options, const Panel& panel, Findings& findings) {
  if (!options.backlight_current_ma && !options.temperature_c) return;
  const Limits limits(panel);
  Judge judge(limits, findings);
  if (options.backlight_current_ma) {
    Measurement current{"current_ma"_quantity, *options.backlight_current_ma};
    // A flag must not be all that a run has judged, or an empty input would pass.
    current.can_pass = has_judged_input(findings);
    judge(current, [](Finding& finding) { finding.subject += ", as declared"; });
  }
  if (options.temperature_c) judge({"temperature_c"_quantity, *options.temperature_c});
}

}  // namespace vpanel
