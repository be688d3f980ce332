// The half of RailTracker that measures: where the supply stands, its dips and its ripple.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "emulator/module/power/rail_tracker.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// A voltage that lasts this long is held, and not passed through.
constexpr Picoseconds kSettlePs = 20 * kMillisecond;

// Assumed: a rail with a panel on it discharges faster than this part of its voltage in a second.
constexpr double kSlowestFallPerS = 0.2;

// Fewer levels than this cannot show ripple.
constexpr int kFewestFineSteps = 6;

// With no more digits than the instrument has.
Measurement volts_of(Quantity quantity, const Level& level, Picoseconds time_ps) {
  const double scale = level.doubt.value > 0 ? 1e3 : 1e6;
  return Measurement::at(time_ps, quantity, std::round(level.value * scale) / scale,
                         level.doubt.value);
}

Measurement millivolts_of(const Ripple& ripple) {
  const double scale = ripple.uncertainty_v > 0 ? 1 : 1e3;
  const double mv = std::round(1e3 * ripple.volts * scale) / scale;
  const double noise_mv = 1e3 * ripple.uncertainty_v;
  return {"ripple_mv"_quantity,
          mv,
          std::sqrt(std::max(0.0, mv * mv - noise_mv * noise_mv)),
          std::hypot(mv, noise_mv),
          ripple.start_ps,
          ripple.end_ps};
}

}  // namespace

void RailTracker::follow_volts(const Level& from, const Level& to) {
  follow_peaks(to);
  if (back_ps_ && to.time_ps - *back_ps_ > kSettlePs) settle();
  const bool is_in_range = rail_.band == Rail::Band::working;
  const bool has_cycled =
      low_ && low_->is_sag && low_->extreme.value < thresholds_.half_v &&
      (is_in_range ? band_since_ps_ : to.time_ps) - low_->start_ps > kLongestDipPs;
  if (to.value < thresholds_.off_v || has_cycled) switch_off();

  if (is_in_range) {
    follow_in_range(from, to);
  } else if (to.value < thresholds_.off_v) {
    return;
  } else if (steady_since_ps_ || (low_ && low_->is_sag) ||
             (back_ps_ && most_v(to) < thresholds_.working_v - thresholds_.hysteresis_v)) {
    follow_sag(from, to);
  } else if (!back_ps_) {
    follow_ramp(from, to);
  }
  follow_ripple(from, to);
}

void RailTracker::follow_peaks(const Level& level) {
  const Supply& range = panel_.supply;
  const bool is_outside = level.value > range.voltage_v.max.value_or(level.value) ||
                          !range.absolute_voltage_v.allows(level.value);
  if (high_ && (!is_outside || level.value * high_->extreme.value < 0))
    measure_voltage(*std::exchange(high_, std::nullopt), sink_);
  if (!is_outside) return;
  const auto sure_size_v = [](const Level& one) { return std::abs(one.value) - one.doubt.value; };
  if (!high_) high_ = Excursion{level.time_ps, level.time_ps, level};
  if (sure_size_v(level) > sure_size_v(high_->extreme)) high_->extreme = level;
}

void RailTracker::follow_in_range(const Level& from, const Level& to) {
  if (!steady_since_ps_ && !back_ps_) {
    back_ps_ = band_since_ps_;
    if (low_) low_->end_ps = band_since_ps_;
    // Noise may still prolong a shallow sag.
    const bool is_deep =
        low_ && most_v(low_->extreme) < thresholds_.working_v - thresholds_.hysteresis_v;
    if (low_ && low_->is_sag && is_deep) measure_sag(*low_, sink_);
    if (low_ && (!low_->is_sag || is_deep)) low_.reset();
  }
  if (back_ps_ && least_v(to) >= thresholds_.working_v + thresholds_.hysteresis_v) settle();
  if (from.time_ps >= band_since_ps_ && to.time_ps > from.time_ps)
    could_show_dips_ |= to_milliseconds(to.doubt.early_ps) <= panel_.supply.dip_ms.max;

  // Of noisy levels, those count that are most surely high or low. The slopes into and out of the
  // range are not its lowest: a trough counts once it has lasted, or the rail has come up again.
  if (!high_ && to.time_ps > band_since_ps_ && (!highest_ || least_v(to) > least_v(*highest_)))
    highest_ = to;
  if (!trough_ || most_v(to) < most_v(*trough_)) trough_ = to;
  const bool has_risen = least_v(to) > most_v(*trough_);
  const bool counts = has_risen ? crest_ && least_v(*crest_) > most_v(*trough_)
                                : to.time_ps - trough_->time_ps > kSettlePs;
  if (counts && !high_ && (!lowest_ || most_v(*trough_) < most_v(*lowest_))) lowest_ = trough_;
  if (has_risen) trough_ = to;
  if (!crest_ || least_v(to) > least_v(*crest_)) crest_ = to;
}

void RailTracker::settle() {
  if (low_) measure_sag(*std::exchange(low_, std::nullopt), sink_);
  steady_since_ps_ = std::exchange(back_ps_, std::nullopt);
}

// A ramp that gives up below the range is a fault. A trace that merely starts in a fall is none.
void RailTracker::follow_ramp(const Level& from, const Level& to) {
  const double hysteresis_v = thresholds_.hysteresis_v;
  if (to.value < thresholds_.half_v - (low_ ? hysteresis_v : 0)) return switch_off();
  const bool has_leapt = !low_ && to.value > from.value + hysteresis_v;
  if (!low_) low_ = {{to.time_ps, to.time_ps, to}, /*is_sag=*/false, std::nullopt, to};
  const bool has_risen =
      has_leapt || low_->proven || least_v(to) > most_v(low_->rest_start) + hysteresis_v;
  if (least_v(to) > least_v(low_->extreme)) low_->extreme = to;
  if (has_risen) low_->proven = *low_;
  if (low_->is_measured || !has_come_to_rest(to)) return;
  measure_voltage({low_->start_ps, to.time_ps, to}, sink_);
  low_->is_measured = true;
}

void RailTracker::follow_sag(const Level& from, const Level& to) {
  const bool may_rest = to.value >= thresholds_.half_v;
  if (!low_) {
    // In a list of corners, this one slope may be a whole stay below the range.
    const bool was_in_range = most_v(from) >= thresholds_.working_v;
    const Level start =
        was_in_range ? Level{left_range_ps_, to.channel, thresholds_.working_v} : from;
    low_ = {{start.time_ps, to.time_ps, to}, /*is_sag=*/true, std::nullopt, start};
    if (may_rest && has_come_to_rest(to)) low_->proven = *low_;
    low_->rest_start = to;
  }
  back_ps_ = steady_since_ps_ = std::nullopt;
  crest_ = trough_ = std::nullopt;
  low_->end_ps = to.time_ps;
  if (most_v(to) < most_v(low_->extreme)) low_->extreme = to;
  const bool has_turned = least_v(to) > most_v(low_->extreme) + thresholds_.hysteresis_v;
  if (may_rest && (has_come_to_rest(to) || has_turned)) low_->proven = *low_;
}

// The more noise there is, the longer it takes to tell a slow fall from none.
bool RailTracker::has_come_to_rest(const Level& level) {
  const double slowest_v_per_s = kSlowestFallPerS * thresholds_.nominal_v;
  const Picoseconds elapsed_ps = level.time_ps - low_->rest_start.time_ps;
  const double excess_v =
      std::abs(level.value - low_->rest_start.value) - slowest_v_per_s * to_seconds(elapsed_ps);
  const bool can_tell = to_seconds(elapsed_ps - kSettlePs) > level.doubt.value / slowest_v_per_s;
  if (can_tell || excess_v > thresholds_.hysteresis_v + level.doubt.value) low_->rest_start = level;
  if (excess_v > 0) return false;
  low_->may_have_rested |= elapsed_ps > kLongestDipPs;
  return can_tell;
}

// The levels of a noisy rail are averages, so its source runs the meter on the samples themselves.
void RailTracker::follow_ripple(const Level& from, const Level& to) {
  if (to.value < thresholds_.half_v || to.doubt.value > 0) return ripple_meter_.reset();
  if (!ripple_meter_ && !steady_since_ps_) return;
  if (!ripple_meter_) {
    ripple_meter_.emplace([this](const Ripple& ripple) {
      if (ripple.volts > worst_ripple_.volts + 1e-6) worst_ripple_ = ripple;
    });
  }
  ripple_meter_->add({to.time_ps, to.value});
  // A source that samples sends only the two ends of a stretch in which nothing changes.
  const Picoseconds length_ps = to.time_ps - from.time_ps;
  const Picoseconds step_ps = to.doubt.early_ps > 0 ? to.doubt.early_ps : length_ps;
  if (step_ps > 0 && step_ps <= kMillisecond && fine_steps_ < kFewestFineSteps)
    fine_steps_ += static_cast<int>(std::min<Picoseconds>(length_ps / step_ps, kFewestFineSteps));
}

void RailTracker::take_ripple(const Level& ripple) const {
  const Picoseconds start_ps = ripple.time_ps - ripple.doubt.early_ps;
  if (steady_since_ps_ && *steady_since_ps_ <= start_ps)
    sink_.on_measurement(
        millivolts_of({start_ps, ripple.time_ps, ripple.value, ripple.doubt.value}));
}

void RailTracker::switch_off() {
  if (low_) measure_unfinished(sink_);
  low_.reset();
  back_ps_ = steady_since_ps_ = std::nullopt;
  crest_ = trough_ = std::nullopt;
  ripple_meter_.reset();
}

// Measures what is certain of a shortfall that does not end in the range.
void RailTracker::measure_unfinished(StreamSink& sink) const {
  if (low_->proven && low_->is_sag) return measure_sag(*low_->proven, sink);
  if (low_->proven && !low_->is_measured) return measure_voltage(*low_->proven, sink);
  if (!low_->is_sag || !low_->may_have_rested || back_ps_) return;
  sink.on_remark(
      Unobserved{"power.voltage"_rule,
                 fmt::format("From {} on the supply lingers below its range, and the noise hides "
                             "whether it rests there or falls. Record with less noise.",
                             format_time(low_->start_ps)),
                 /*bars_pass=*/true});
}

void RailTracker::measure_voltage(const Excursion& excursion, StreamSink& sink) {
  Measurement peak = volts_of("supply_peak_v"_quantity, excursion.extreme, excursion.start_ps);
  sink.on_measurement(peak);
  peak.quantity = "supply_v"_quantity;
  if (peak.value > 0) sink.on_measurement(peak);
}

void RailTracker::measure_sag(const Excursion& sag, StreamSink& sink) const {
  const Picoseconds length_ps = sag.end_ps - sag.start_ps;
  const bool allows_dips = panel_.supply.dip_ms.max.has_value();
  if (!allows_dips || length_ps > kLongestDipPs) measure_voltage(sag, sink);
  if (!allows_dips) return;
  sink.on_measurement(volts_of("dip_v"_quantity, sag.extreme, sag.start_ps));
  sink.on_measurement(Measurement::at(sag.start_ps, "dip_ms"_quantity,
                                      std::round(to_milliseconds(length_ps) * 1e4) / 1e4,
                                      to_milliseconds(sag.extreme.doubt.early_ps)));
}

void RailTracker::measure_so_far(Picoseconds now_ps, bool has_video, StreamSink& sink) const {
  if (highest_)
    sink.on_measurement(volts_of("supply_peak_v"_quantity, *highest_, highest_->time_ps));
  for (const std::optional<Level>& level : {highest_, lowest_}) {
    if (level) sink.on_measurement(volts_of("supply_v"_quantity, *level, level->time_ps));
  }
  if (could_show_dips_) sink.on_measurement({"dip_ms"_quantity, 0});
  Measurement ripple = millivolts_of(worst_ripple_);
  ripple.can_pass = fine_steps_ >= kFewestFineSteps;
  sink.on_measurement(ripple);
  if (high_) measure_voltage(*high_, sink);
  if (foot_ && rail_.in_volts) {
    for (const bool rises : {true, false})
      measure_first_edge(rises, PinEdge::at(last_->time_ps), sink);
  }
  if (!low_) return;

  // A simulator's supply holds its last value until the end of the run.
  const bool is_up = last_->value >= thresholds_.half_v;
  const bool is_held = is_up && now_ps - last_->time_ps > kSettlePs;
  const Picoseconds length_ps = now_ps - low_->start_ps;
  if (back_ps_) {
    if (now_ps - *back_ps_ > kSettlePs) measure_sag(*low_, sink);
  } else if (!low_->is_sag) {
    const Picoseconds rise_ps = from_seconds(panel_.sequence.rise_ms.max.value_or(100) / 1e3);
    if (!low_->is_measured && (low_->proven || is_held) && length_ps > std::max(kSettlePs, rise_ps))
      measure_voltage(*low_, sink);
  } else if (is_held || (has_video && is_up && length_ps > kSettlePs)) {
    measure_sag({low_->start_ps, now_ps, low_->extreme}, sink);
  } else {
    measure_unfinished(sink);
  }
}

}  // namespace vpanel
