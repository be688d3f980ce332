#include "emulator/module/rules/judge.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

std::string in_mid_sentence(std::string_view subject) {
  return to_lower(subject.substr(0, 1)) + std::string(subject.substr(1));
}

// Messages give the clock as the datasheets do, and reports in the unit of their `clock_hz`.
Observation figures_of(const Measurement& measurement, const Figure& limit) {
  Observation seen{rule_of(measurement.quantity), measurement.value, limit.min, limit.max,
                   std::string(info_of(measurement.quantity).unit)};
  if (seen.unit != "MHz") return seen;
  seen.unit = "Hz";
  for (std::optional<double>* figure : {&seen.measured, &seen.min, &seen.max}) {
    if (*figure) *figure = std::round(**figure * 1e6);
  }
  return seen;
}

std::string breach_text(const Measurement& measurement, const Figure& limit) {
  const QuantityInfo& info = info_of(measurement.quantity);
  std::string text = info.harm.empty()
                         ? std::string(info.subject)
                         : fmt::format("{}: {}", info.harm, in_mid_sentence(info.subject));
  if (!limit.symbol.empty()) text += " (" + limit.symbol + ")";
  text += fmt::format(" is {} {}{}", format_number(measurement.value), info.unit,
                      std::isinf(measurement.most) ? " or more" : "");
  if (!limit.has_limit()) return text + ".";
  return fmt::format("{}; {} {}.", text,
                     limit.origin.assumed ? "the assumed limit is" : "the panel takes",
                     describe_limit(limit, info.unit));
}

std::string fix_text(const QuantityInfo& info, const Figure& limit, const Limits& limits) {
  if (!info.fix.empty()) return fmt::format(fmt::runtime(info.fix), limit.nominal());
  const double value =
      limit.typ && limit.allows(*limit.typ) ? *limit.typ : std::floor(limit.nominal());
  // A driver wants pixels where the datasheet counts the clocks of one of two links.
  const bool is_halved = info.unit == "clocks" && limits["links"_quantity].min > 1;
  return fmt::format("Set {} to {} {}{}.", in_mid_sentence(info.subject), value, info.unit,
                     is_halved ? fmt::format(" ({} pixels)", 2 * value) : "");
}

std::string why_undecided(const Measurement& measurement, const Figure& limit) {
  const QuantityInfo& info = info_of(measurement.quantity);
  return fmt::format(
      "{0} measures {1:.4g} {2} at {3}, and the limit is {4}; but the capture's resolution or "
      "noise hides where it lies from {5:.4g} to {6:.4g} {2}. Record with a higher sample rate, a "
      "finer scale or less noise.",
      info.subject, measurement.value, info.unit, format_time(measurement.start_ps),
      limit.has_limit() ? describe_limit(limit, info.unit) : "their order", measurement.least,
      measurement.most);
}

// The quantity of the link's edges or levels that a verdict of this rule and unit was about.
std::optional<Quantity> judged_by_recorder(Rule rule, std::string_view unit) {
  for (const Quantity quantity : quantities_of(rule)) {
    const QuantityInfo& info = info_of(quantity);
    if (info.limit.key.starts_with("interface.") && info.unit == unit) return quantity;
  }
  return std::nullopt;
}

}  // namespace

Result compare(const Measurement& measurement, const Figure& limit) {
  const QuantityInfo& info = info_of(measurement.quantity);
  // The datasheets state the order of the sequence in words, even where their figures are lost.
  const std::optional<double> min = info.is_interval() ? limit.min.value_or(0) : limit.min;
  if (info.limit.as_printed)
    return limit.allows_as_printed(measurement.value) ? Result::passed : Result::failed;
  // An inexact value never lies on the end of its range.
  if (limit.max && measurement.least >= *limit.max && measurement.value > *limit.max)
    return Result::failed;
  if (min && measurement.most <= *min && measurement.value < *min) return Result::failed;
  const bool is_inside = measurement.least >= min.value_or(measurement.least) &&
                         measurement.most <= limit.max.value_or(measurement.most);
  return is_inside ? Result::passed : Result::not_observed;
}

Result Judge::against(const Figure& limit, const Measurement& measurement, const Amend& amend) {
  const Result result = compare(measurement, limit);
  Observation seen = figures_of(measurement, limit);
  if (result == Result::passed) {
    if (measurement.can_pass && limit.has_limit()) findings.observe(std::move(seen));
  } else if (result == Result::not_observed) {
    if (!std::isinf(measurement.most))
      findings.miss({seen.rule, why_undecided(measurement, limit), /*bars_pass=*/true});
  } else {
    findings.add(breach(limit, measurement, amend));
  }
  return result;
}

Finding Judge::breach(const Figure& limit, const Measurement& measurement,
                      const Amend& amend) const {
  const QuantityInfo& info = info_of(measurement.quantity);
  const Observation seen = figures_of(measurement, limit);
  const bool is_misordered = info.is_interval() && measurement.most <= 0 && measurement.value < 0;
  Finding finding{
      .rule = seen.rule,
      .severity = is_misordered ? Severity::error : limit.severity(),
      // An interval is wrong once its second event has come.
      .time_ps =
          info.is_interval() && measurement.can_pass ? measurement.end_ps : measurement.start_ps,
      .count = measurement.count,
      .measured = seen.measured,
      .min = seen.min,
      .max = seen.max,
      .unit = seen.unit,
      .message = breach_text(measurement, limit) +
                 (is_misordered ? " The two come in the wrong order." : ""),
      .fix = fix_text(info, limit, limits),
      .subject = fmt::format(
          "{} {}", info.name,
          measurement.value > limit.max.value_or(measurement.value) ? "above" : "below"),
      .end_ps = std::max(measurement.start_ps, measurement.end_ps)};
  if (amend) amend(finding);
  return finding;
}

void Judge::on_remark(const Remark& remark) {
  Observation stored;
  const auto* finding = std::get_if<Finding>(&remark);
  if (finding != nullptr)
    stored = {.rule = finding->rule, .measured = finding->measured, .unit = finding->unit};
  if (const auto* seen = std::get_if<Observation>(&remark)) stored = *seen;
  if (const auto quantity = judged_by_recorder(stored.rule, stored.unit);
      quantity && stored.measured)
    return on_measurement(
        Measurement::at(finding != nullptr ? finding->time_ps : 0, *quantity, *stored.measured));
  const auto is_of_panel = [](Quantity quantity) { return !info_of(quantity).limit.key.empty(); };
  if (finding != nullptr || std::ranges::none_of(quantities_of(stored.rule), is_of_panel))
    return findings.take(remark);
  findings.miss({stored.rule,
                 "The recording says only that this was met for the panel that it was made with. "
                 "Replay the capture itself."});
}

}  // namespace vpanel
