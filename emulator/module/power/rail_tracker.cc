#include "emulator/module/power/rail_tracker.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// As parts of the nominal voltage.
constexpr double kPresentRatio = 0.2;
constexpr double kResetHysteresisRatio = 0.06;

// A supply that stands exactly on a threshold has reached it, whatever binary fractions say.
bool reaches(const Level& level, double volts) { return level.value + 1e-9 >= volts; }

// When the straight line between two levels passes `value`, which lies between theirs.
Picoseconds crossing_ps(const Level& from, const Level& to, double value) {
  const double part = std::clamp((value - from.value) / (to.value - from.value), 0.0, 1.0);
  return from.time_ps + std::llround(part * static_cast<double>(to.time_ps - from.time_ps));
}

// The level at one end of its doubt: the top for a `side` of 1, and the bottom for -1.
Level at_doubt(const Level& level, int side) {
  return {level.time_ps, level.channel, level.value + side * level.doubt.value, level.doubt};
}

}  // namespace

RailThresholds::RailThresholds(const Panel& panel)
    : nominal_v(panel.supply.nominal_v()),
      off_v(0.1 * nominal_v),
      half_v(0.5 * nominal_v),
      on_v(std::clamp(panel.supply.voltage_v.min.value_or(nominal_v), half_v, 0.9 * nominal_v)),
      working_v(std::max(half_v, panel.supply.voltage_v.min.value_or(0))),
      hysteresis_v(0.05 * nominal_v) {}

RailTracker::RailTracker(const Panel& panel, Handler on_change, StreamSink& measurements)
    : panel_(panel),
      on_change_(std::move(on_change)),
      sink_(measurements),
      thresholds_(panel),
      // The ideal panel names no voltage, so any usual rail must run it.
      reset_v_(panel.controller.reset_v.nominal(thresholds_.half_v)) {}

void RailTracker::add(const Level& level) {
  if (level.channel == Channel::supply_ripple_v) return take_ripple(level);
  rail_.in_volts = level.channel == Channel::supply_v;
  Level now = level;
  if (!rail_.in_volts) now.value *= thresholds_.nominal_v;
  std::optional<Level> before = std::exchange(last_, now);
  if (before && !rail_.in_volts) before->time_ps = now.time_ps;
  before ? follow_slope(*before, now) : begin(now);
  // The results must not depend on how often other events have cut the slope.
  if (!rail_.in_volts || now.is_interpolated()) return;
  follow_first_edge(now);
  follow_volts(std::exchange(measured_, now).value_or(now), now);
}

void RailTracker::forget() {
  switch_off();
  last_ = measured_ = foot_ = top_ = std::nullopt;
  rail_ = {};
}

void RailTracker::begin(const Level& level) {
  using enum Rail::Phase;
  using enum Rail::Band;
  rail_.phase = reaches(level, thresholds_.on_v)                        ? on
                : reaches(level, kPresentRatio * thresholds_.nominal_v) ? rising
                                                                        : off;
  rail_.band = reaches(at_doubt(level, 1), thresholds_.working_v) ? working
               : reaches(level, thresholds_.half_v)               ? low
               : reaches(at_doubt(level, -1), thresholds_.off_v)  ? residual
                                                                  : discharged;
  band_since_ps_ = level.time_ps;
  if (rail_.phase != on && reaches(level, thresholds_.off_v)) foot_ = top_ = level;
  rail_.runs_controller = level.value >= reset_v_;
  on_change_(PinEdge::at(level.time_ps), rail_);
}

void RailTracker::follow_slope(const Level& from, const Level& to) {
  struct Passage {
    Mark mark;
    bool rises;
    PinEdge edge;
  };
  std::vector<Passage> crossings;
  const auto look_at = [&](Mark mark, double volts, int side = 0) {
    const Level start = at_doubt(from, side);
    const Level end = at_doubt(to, side);
    if (reaches(start, volts) == reaches(end, volts)) return;
    crossings.push_back({mark, reaches(end, volts), edge_at(start, end, volts)});
  };
  const bool rises = to.value > from.value;
  look_at(Mark::off, thresholds_.off_v);
  look_at(Mark::discharged, thresholds_.off_v, -1);
  look_at(Mark::present, kPresentRatio * thresholds_.nominal_v);
  look_at(Mark::half, thresholds_.half_v);
  look_at(Mark::reset, reset_v_ + (rises ? kResetHysteresisRatio * thresholds_.nominal_v : 0));
  look_at(Mark::working, thresholds_.working_v, 1);
  look_at(Mark::on, thresholds_.on_v);

  // A step passes all its marks at one time, and then their order is that of the voltages.
  if (!rises) std::ranges::reverse(crossings);
  std::ranges::stable_sort(crossings, {}, [](const Passage& one) { return one.edge.time_ps; });
  for (auto& [mark, is_upward, edge] : crossings) {
    if (is_upward ? rise_past(mark, edge) : fall_past(mark, edge)) on_change_(edge, rail_);
    if (!foot_ || mark != (is_upward ? Mark::on : Mark::off)) continue;
    measure_first_edge(is_upward, edge, sink_);
    foot_ = top_ = std::nullopt;
  }
}

// Noise moves a crossing by the time that the slope takes to cover it. And the more of an edge lies
// between two samples, the less a straight line between them says about it.
PinEdge RailTracker::edge_at(const Level& from, const Level& to, double volts) const {
  const Picoseconds time_ps = crossing_ps(from, to, volts);
  if (from.time_ps == to.time_ps) return PinEdge::at(time_ps, to.doubt);
  const double ps_per_v =
      static_cast<double>(to.time_ps - from.time_ps) / std::abs(to.value - from.value);
  const auto bounded = [](double span_ps) { return std::llround(std::min(span_ps, 1e16)); };
  const Picoseconds noise_ps = bounded(supply_between(from, to, time_ps).doubt.value * ps_per_v);
  const auto sample_ps = static_cast<double>(to.doubt.early_ps);
  const Picoseconds shape_ps =
      bounded(sample_ps * std::min(1.0, sample_ps / ps_per_v / thresholds_.half_v));
  return {time_ps, std::max(measured_.value_or(from).time_ps, time_ps - shape_ps) - noise_ps,
          std::min(to.time_ps + to.doubt.late_ps, time_ps + shape_ps) + noise_ps};
}

// A rail that lingers within the instrument's doubt of a threshold may have passed it at any time
// of that stay, which the bands tell.
bool RailTracker::rise_past(Mark mark, PinEdge& edge) {
  using enum Rail::Phase;
  using enum Rail::Band;
  switch (mark) {
    case Mark::off:
      rail_.rise_start = edge;
      return false;
    case Mark::discharged:
      if (rail_.rise_start)
        rail_.rise_start->latest_ps = std::max(rail_.rise_start->latest_ps, edge.time_ps);
      return rail_.band == discharged && enter(residual, edge);
    case Mark::present:
      return rail_.phase == off && std::exchange(rail_.phase, rising) != rising;
    case Mark::half:
      return rail_.band < low && enter(low, edge);
    case Mark::reset:
      return !std::exchange(rail_.runs_controller, true);
    case Mark::working:
      return enter(working, edge);
    case Mark::on:
      if (rail_.band == working && last_->doubt.value > 0)
        edge.earliest_ps = std::min(edge.earliest_ps, band_since_ps_);
      return std::exchange(rail_.phase, on) != on;
  }
  return false;
}

bool RailTracker::fall_past(Mark mark, PinEdge& edge) {
  using enum Rail::Phase;
  using enum Rail::Band;
  switch (mark) {
    case Mark::on:
      rail_.fall_start = edge;
      return false;
    case Mark::working:
      if (rail_.fall_start && last_->doubt.value > 0)
        rail_.fall_start->latest_ps = std::max(rail_.fall_start->latest_ps, edge.time_ps);
      left_range_ps_ = edge.time_ps;
      return rail_.band == working && enter(low, edge);
    case Mark::reset:
      return std::exchange(rail_.runs_controller, false);
    case Mark::half:
      if (rail_.phase == on) rail_.phase = collapsed;
      return enter(std::min(rail_.band, residual), edge);
    case Mark::present:
      return false;
    case Mark::discharged:
      return enter(discharged, edge);
    case Mark::off:
      if (rail_.band == discharged) edge.earliest_ps = std::min(edge.earliest_ps, band_since_ps_);
      return std::exchange(rail_.phase, off) != off;
  }
  return false;
}

bool RailTracker::enter(Rail::Band band, const PinEdge& edge) {
  if (std::exchange(rail_.band, band) != band) band_since_ps_ = edge.time_ps;
  return true;
}

void RailTracker::follow_first_edge(const Level& level) {
  if (!foot_) return;
  if (most_v(level) < most_v(*foot_)) foot_ = level;
  if (least_v(level) <= most_v(*foot_)) foot_->time_ps = level.time_ps;
  if (least_v(level) > least_v(*top_)) top_ = level;
  if (most_v(level) >= least_v(*top_)) top_->time_ps = level.time_ps;
}

// An edge whose start lies before the capture has taken at least as long as the part that was seen.
void RailTracker::measure_first_edge(bool rises, const PinEdge& edge, StreamSink& sink) const {
  const Level& start = rises ? *foot_ : *top_;
  const Level& end = *last_;
  // A rail that only wanders about a threshold makes no edge.
  if (std::abs(end.value - start.value) <=
      thresholds_.hysteresis_v + end.doubt.value + start.doubt.value)
    return;
  const PinEdge from{start.time_ps, start.time_ps, start.time_ps + start.doubt.early_ps};
  sink.on_measurement(
      time_between(from, edge, rises ? "rise_ms"_quantity : "fall_ms"_quantity).or_more());
}

}  // namespace vpanel
