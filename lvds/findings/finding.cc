#include "lvds/findings/finding.h"

#include <algorithm>
#include <limits>

#include "base/overloaded.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// The distance to the nearer limit, as a share of the figures, so that different units compare.
double margin_of(const Observation& observation) {
  double margin = std::numeric_limits<double>::infinity();
  if (!observation.measured) return margin;
  const double measured = *observation.measured;
  for (const std::optional<double>& limit : {observation.min, observation.max}) {
    if (!limit) continue;
    const double scale = std::abs(measured) + std::abs(*limit);
    margin = std::min(margin, scale > 0 ? std::abs(measured - *limit) / scale : 0);
  }
  return margin;
}

}  // namespace

std::string_view to_string(Severity severity) {
  return severity == Severity::error ? "error" : "warning";
}

Remark delayed(Remark remark, Picoseconds delay_ps) {
  if (auto* finding = std::get_if<Finding>(&remark)) {
    finding->time_ps += delay_ps;
    if (finding->end_ps) *finding->end_ps += delay_ps;
  } else if (auto* outage = std::get_if<Outage>(&remark)) {
    for (Picoseconds* time_ps : {&outage->start_ps, &outage->end_ps})
      *time_ps = std::clamp(*time_ps + delay_ps, -kMaxTime, kMaxTime);
  }
  return remark;
}

void Findings::add(Finding finding) {
  for (Finding& entry : entries_) {
    if (entry.rule != finding.rule || entry.severity != finding.severity ||
        entry.subject != finding.subject || outage_over(entry) != outage_over(finding))
      continue;
    entry.count += finding.count;
    entry.end_ps =
        finding.end_ps && entry.end_ps ? std::max(entry.end_ps, finding.end_ps) : std::nullopt;
    return;
  }
  entries_.push_back(std::move(finding));
}

void Findings::add(Outage outage) {
  // Those beyond explain nothing, which can only make a run fail by more rules.
  constexpr std::size_t kMaxOutages = 256;
  for (Outage& known : outages_) {
    if (known.lost != outage.lost || known.cause != outage.cause ||
        outage.start_ps > known.end_ps || outage.end_ps < known.start_ps)
      continue;
    known.start_ps = std::min(known.start_ps, outage.start_ps);
    known.end_ps = std::max(known.end_ps, outage.end_ps);
    return;
  }
  if (outages_.size() < kMaxOutages || !std::ranges::contains(outages_, outage.lost, &Outage::lost))
    outages_.push_back(std::move(outage));
}

void Findings::observe(Observation observation) {
  const auto [kept, is_first] = observations_.try_emplace(observation.rule);
  if (is_first || margin_of(observation) <= margin_of(kept->second)) {
    kept->second = std::move(observation);
  }
}

void Findings::miss(Unobserved unobserved) {
  const auto [kept, is_first] = unobserved_.try_emplace(unobserved.rule);
  if (is_first || (unobserved.bars_pass && !kept->second.bars_pass)) {
    kept->second = std::move(unobserved);
  }
}

void Findings::use(SignalUse signal) {
  if (!std::ranges::contains(signals_, signal)) signals_.push_back(std::move(signal));
}

void Findings::take(const Remark& remark) {
  std::visit(Overloaded{[&](const Finding& finding) { add(finding); },
                        [&](const Observation& observation) { observe(observation); },
                        [&](const Unobserved& unobserved) { miss(unobserved); },
                        [&](const SignalUse& signal) { use(signal); },
                        [&](const Outage& outage) { add(outage); }},
             remark);
}

const Outage* Findings::outage_over(const Finding& finding) const {
  const auto outage = std::ranges::find_if(outages_, [&](const Outage& one) {
    return one.cause && one.cause != finding.rule &&
           info_of(finding.rule).rests_on.contains(one.lost) && finding.time_ps >= one.start_ps &&
           finding.end_ps.value_or(kMaxTime) <= one.end_ps;
  });
  return outage == outages_.end() ? nullptr : &*outage;
}

const Finding* Findings::find(Rule rule) const {
  const auto entry = std::ranges::find(entries_, rule, &Finding::rule);
  return entry == entries_.end() ? nullptr : &*entry;
}

const Observation* Findings::observation(Rule rule) const {
  const Unobserved* gap = unobserved(rule);
  const auto entry = observations_.find(rule);
  return entry == observations_.end() || (gap != nullptr && gap->bars_pass) ? nullptr
                                                                            : &entry->second;
}

const Unobserved* Findings::unobserved(Rule rule) const {
  const auto entry = unobserved_.find(rule);
  return entry == unobserved_.end() ? nullptr : &entry->second;
}

bool Findings::has_judged(Rule rule) const {
  return find(rule) != nullptr || observation(rule) != nullptr;
}

std::vector<Remark> Findings::remarks() const {
  std::vector<Remark> remarks(signals_.begin(), signals_.end());
  for (const auto& [rule, observation] : observations_) remarks.emplace_back(observation);
  for (const auto& [rule, unobserved] : unobserved_) remarks.emplace_back(unobserved);
  remarks.append_range(outages_);
  remarks.append_range(entries_);
  return remarks;
}

}  // namespace vpanel
