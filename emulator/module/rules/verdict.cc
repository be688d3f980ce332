#include "emulator/module/rules/verdict.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "emulator/module/rules/environment_rules.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

bool is_limited(Rule rule, const Limits& limits) {
  return std::ranges::any_of(quantities_of(rule),
                             [&](Quantity one) { return limits[one].has_limit(); });
}

// Which rules a panel brings into play.
class RuleScopes {
 public:
  explicit RuleScopes(const Panel& panel) : panel_(panel), limits_(panel) {}

  // Whether it needs a limit or a trait that the panel lacks.
  [[nodiscard]] bool excludes(Rule rule) const {
    switch (info_of(rule).scope) {
      case RuleScope::limited:
        return !is_limited(rule, limits_);
      case RuleScope::two_links:
        return panel_.interface.links.value == 1;
      case RuleScope::timed_syncs:
        return panel_.interface.sync.value != SyncRule::timed;
      case RuleScope::low_syncs:
        return panel_.interface.sync.value != SyncRule::low;
      default:
        return false;
    }
  }

  [[nodiscard]] bool applies(Rule rule, const Findings& findings) const {
    if (findings.has_judged(rule)) return true;
    const RuleScope scope = info_of(rule).scope;
    const bool is_optional =
        scope == RuleScope::on_request || (scope == RuleScope::two_links && panel_.is_ideal());
    return is_optional ? findings.unobserved(rule) != nullptr : !excludes(rule);
  }

 private:
  const Panel& panel_;
  const Limits limits_;
};

bool covers(const std::string& name, Rule rule) {
  return std::ranges::contains(rules_named(name), rule);
}

Findings apply_outages(const Findings& all, const RuleScopes& scopes, const Policy& policy) {
  const auto cause_of = [&](const Finding& finding) -> std::optional<Rule> {
    const Outage* outage = all.outage_over(finding);
    return outage != nullptr && all.find(*outage->cause) != nullptr ? outage->cause : std::nullopt;
  };
  Findings kept;
  for (Remark& remark : all.remarks()) {
    if (auto* finding = std::get_if<Finding>(&remark)) {
      if (cause_of(*finding)) continue;
      const auto hidden = std::ranges::find_if(all.all(), [&](const Finding& other) {
        return cause_of(other) == finding->rule && other.severity == Severity::error &&
               policy.fails(other);
      });
      if (hidden != all.all().end() &&
          std::exchange(finding->severity, Severity::error) != Severity::error)
        finding->message += fmt::format(" Meanwhile {} is broken.", to_string(hidden->rule));
    }
    kept.take(remark);
  }
  for (const Outage& outage : all.outages()) {
    for (const Rule rule : all_rules()) {
      if (info_of(rule).rests_on.contains(outage.lost) && scopes.applies(rule, all))
        kept.miss({rule, outage.reason, /*bars_pass=*/true});
    }
  }
  return kept;
}

// A group stands for those of its rules that apply: no panel has a limit for every one. But where
// none applies, or the panel has no limits at all, that would make the requirement an empty one.
std::vector<Rule> required_rules(const Panel& panel, const RuleScopes& scopes,
                                 const Findings& findings, const Policy& policy) {
  std::vector<Rule> required;
  for (const std::string& name : policy.required) {
    const std::vector<Rule> named = rules_named(name);
    const auto is_in_play = [&](Rule rule) { return scopes.applies(rule, findings); };
    const bool takes_all = !has_limits(panel) || std::ranges::none_of(named, is_in_play);
    for (const Rule rule : named) {
      if (rule == "input.nothing_judged"_rule || policy.waives(rule)) continue;
      if (takes_all || is_in_play(rule)) required.push_back(rule);
    }
  }
  return required;
}

Finding nothing_judged() {
  return {.rule = "input.nothing_judged"_rule,
          .message =
              "Nothing was judged: the input holds no frame, and no event that a rule of "
              "this panel is about.",
          .fix =
              "Check that the host started, and that the capture covers the time in which it "
              "did."};
}

std::string reason_for(Rule rule, const RuleScopes& scopes, const Findings& findings) {
  if (scopes.excludes(rule)) {
    return "The panel sets no limit for this rule. Give --panel one that does.";
  }
  const Unobserved* gap = findings.unobserved(rule);
  if (gap != nullptr) return gap->reason;
  return "The input does not show it. " + std::string(info_of(rule).to_observe);
}

RuleOutcome outcome_of(Rule rule, const RuleScopes& scopes, const Findings& findings,
                       const Policy& policy) {
  RuleOutcome outcome{.rule = rule, .seen = {rule}, .is_waived = policy.waives(rule)};
  for (const Finding& finding : findings.all()) {
    if (finding.rule != rule || outcome.severity >= finding.severity) continue;
    outcome.result = Result::failed;
    outcome.severity = finding.severity;
    outcome.seen = {rule,        finding.measured, finding.min,
                    finding.max, finding.unit,     finding.message};
    outcome.fails_run = policy.fails(finding);
  }
  if (outcome.result == Result::failed) return outcome;
  if (const Observation* seen = findings.observation(rule)) {
    outcome.result = Result::passed;
    outcome.seen = *seen;
  } else {
    outcome.reason = reason_for(rule, scopes, findings);
  }
  return outcome;
}

}  // namespace

bool Policy::waives(Rule rule) const {
  return std::ranges::any_of(waived, [&](const std::string& name) { return covers(name, rule); });
}

bool Policy::fails(const Finding& finding) const {
  return (strict || finding.severity == Severity::error) && !waives(finding.rule);
}

void Policy::validate() const {
  for (const std::vector<std::string>* names : {&waived, &required}) {
    for (const std::string& name : *names) rules_named(name);
  }
}

std::string_view to_string(Result result) {
  return result == Result::passed ? "passed" : result == Result::failed ? "failed" : "not_observed";
}

Verdict::Verdict(const Panel& panel, const Findings& findings, const Policy& policy) {
  const RuleScopes scopes(panel);
  findings_ = apply_outages(findings, scopes, policy);
  if (!has_judged_input(findings_)) findings_.add(nothing_judged());
  const std::vector<Rule> required = required_rules(panel, scopes, findings_, policy);
  for (const Rule rule : all_rules()) {
    const bool is_required = std::ranges::contains(required, rule);
    if (!is_required && !scopes.applies(rule, findings_)) continue;
    RuleOutcome& outcome = outcomes_.emplace_back(outcome_of(rule, scopes, findings_, policy));
    outcome.is_required = is_required;
    outcome.fails_run |= is_required && outcome.result == Result::not_observed;
  }
}

bool Verdict::passes() const { return std::ranges::none_of(outcomes_, &RuleOutcome::fails_run); }

const RuleOutcome* Verdict::outcome(Rule rule) const {
  const auto outcome = std::ranges::find(outcomes_, rule, &RuleOutcome::rule);
  return outcome == outcomes_.end() ? nullptr : &*outcome;
}

std::size_t Verdict::count(Result result) const {
  return std::ranges::count(outcomes_, result, &RuleOutcome::result);
}

std::vector<std::string> Verdict::not_observed() const {
  std::vector<std::string> names;
  for (const RuleOutcome& outcome : outcomes_) {
    if (outcome.result != Result::not_observed) continue;
    const std::string_view group = group_of(outcome.rule);
    const bool group_is_observed = std::ranges::any_of(outcomes_, [&](const RuleOutcome& other) {
      // Pictures arrive as frames too, and say nothing about a link.
      const bool is_telling = other.rule != "link.no_frame"_rule || other.result != Result::passed;
      return group_of(other.rule) == group && other.result != Result::not_observed && is_telling;
    });
    const std::string name(group_is_observed ? to_string(outcome.rule) : group);
    if (!std::ranges::contains(names, name)) names.push_back(name);
  }
  return names;
}

Findings findings_so_far(const Panel& panel, const Findings& findings, const Policy& policy) {
  return findings.outages().empty() ? findings : apply_outages(findings, RuleScopes(panel), policy);
}

bool has_limits(const Panel& panel) {
  const Limits limits(panel);
  return std::ranges::any_of(all_rules(), [&](Rule rule) {
    // The size and the links are facts of every panel.
    const bool is_fact = rule == "timing.h_active"_rule || rule == "timing.v_active"_rule ||
                         rule == "link.count"_rule;
    return !is_fact && info_of(rule).scope == RuleScope::limited && is_limited(rule, limits);
  });
}

}  // namespace vpanel
