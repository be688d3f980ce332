#pragma once

#include <optional>
#include <string>
#include <vector>

#include "emulator/module/rules/judge.h"

namespace vpanel {

/// What the user demands of a run. Each name is a rule, or a group such as "power".
struct Policy {
  bool strict = false;                ///< Warnings fail too.
  std::vector<std::string> waived;    ///< These never fail.
  std::vector<std::string> required;  ///< These fail if they are not observed.

  [[nodiscard]] bool waives(Rule rule) const;
  [[nodiscard]] bool fails(const Finding& finding) const;

  /// Throws Error for a name that is neither a rule nor a group.
  void validate() const;
};

/// As the JSON report writes it.
std::string_view to_string(Result result);

struct RuleOutcome {
  Rule rule{};
  Result result = Result::not_observed;
  Observation seen;                  ///< The figures of the finding, or those nearest to the limit.
  std::optional<Severity> severity;  ///< The worst, if it failed.
  std::string reason;                ///< Why it was not observed, and what would observe it.
  bool is_waived = false;
  bool is_required = false;
  bool fails_run = false;
};

/// How each rule that applies has ended. Every report derives from this. A run passes on evidence:
/// one that judged nothing has the finding `input.nothing_judged`.
///
/// Only here do outages take effect. A finding that follows from the cause of one is left out, and
/// if it was an error, that cause becomes one: a second fault never turns a failure into a pass.
class Verdict {
 public:
  Verdict(const Panel& panel, const Findings& findings, const Policy& policy);

  [[nodiscard]] bool passes() const;

  /// In the order of the registry.
  [[nodiscard]] const std::vector<RuleOutcome>& outcomes() const { return outcomes_; }

  /// Null for a rule that does not apply.
  [[nodiscard]] const RuleOutcome* outcome(Rule rule) const;

  [[nodiscard]] const Findings& findings() const { return findings_; }
  [[nodiscard]] std::size_t count(Result result) const;

  /// The names of the rules that were not observed. Where that is all of a group, such as "power",
  /// the group's name stands for them.
  [[nodiscard]] std::vector<std::string> not_observed() const;

 private:
  Findings findings_;
  std::vector<RuleOutcome> outcomes_;
};

/// The findings of a verdict on a run that has not ended, and so may still come to judge something.
Findings findings_so_far(const Panel& panel, const Findings& findings, const Policy& policy);

/// Whether the panel limits any timing or any power figure. A pass says little otherwise.
bool has_limits(const Panel& panel);

}  // namespace vpanel
