#include "emulator/module/rules/sequence_rules.h"

#include <fmt/core.h>

#include <string>
#include <utility>

#include "emulator/module/power/rail_tracker.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

bool turned(const std::optional<bool>& before, const std::optional<bool>& after, bool to) {
  return before == !to && after == to;
}

// A 3.3 V rail never reaches 90 % of the assumed voltage, and would leave these open with no
// reason.
void explain_assumed_voltage(const Panel& panel, Judge& judge) {
  if (panel.supply.voltage_v.nominal(0) > 0) return;
  const std::string reason = fmt::format(
      "The panel names no supply voltage, so the edges of one of {} V are looked for. Give "
      "supply.voltage_v in the panel file.",
      panel.supply.nominal_v());
  for (const Quantity interval : {"rise_ms"_quantity, "supply_to_data_ms"_quantity,
                                  "data_off_to_supply_off_ms"_quantity, "fall_ms"_quantity}) {
    if (judge.limits[interval].has_limit()) judge.findings.miss({rule_of(interval), reason});
  }
}

std::string why_edge_is_unresolved(const Figure& limit) {
  constexpr int kSamplesOnAnEdge = 10;
  const double shortest_ms = limit.min > 0 ? *limit.min : limit.max.value_or(10) / 10;
  return fmt::format(
      "The supply's edge lies inside about one sample, so its time cannot be measured. Record "
      "at {} or more.",
      format_sample_rate(kSamplesOnAnEdge * 1e3 / shortest_ms));
}

// The interval as it may be if the time base is fast or slow by this part.
Measurement with_time_base(Measurement interval, double doubt_ratio) {
  interval.least -= doubt_ratio * std::abs(interval.value);
  interval.most += doubt_ratio * std::abs(interval.value);
  return interval;
}

}  // namespace

SequenceRules::SequenceRules(const Panel& panel, IntervalHandler on_interval)
    : panel_(panel),
      on_interval_(std::move(on_interval)),
      state_rules_(panel),
      supply_to_video_{"supply_to_data_ms"_quantity},
      video_to_light_{"data_to_backlight_ms"_quantity},
      light_off_to_video_off_{"backlight_off_to_data_off_ms"_quantity},
      video_off_to_supply_off_{"data_off_to_supply_off_ms"_quantity},
      off_time_{"off_time_ms"_quantity} {}

void SequenceRules::on_change(Picoseconds time_ps, const Connector& connector, Judge& judge) {
  const PinEdge edge = PinEdge::at(time_ps, connector.doubt);
  if (connector.in_gap && !now_.in_gap) {
    judge_missing_video(edge, judge);
    judge_unfinished_edge(edge, judge);
    off_time_.reset();
    clock_stop_.reset();
  }
  const Connector before = std::exchange(now_, connector);
  if (before.video && !now_.video) {
    for (Stopwatch* watch :
         {&supply_to_video_, &video_to_light_, &light_off_to_video_off_, &video_off_to_supply_off_})
      watch->reset();
  }

  // Where the capture begins between two events, either of two intervals may be running.
  const auto start_unseen = [&](Stopwatch& watch) {
    if (watch.state == Stopwatch::State::idle)
      watch = {watch.quantity, Stopwatch::State::unseen, edge};
  };
  if ((!before.supply || !before.video) && now_.supply_is(Rail::Phase::on) && now_.video == false) {
    start_unseen(supply_to_video_);
    start_unseen(video_off_to_supply_off_);
  }
  if ((!before.lit() || !before.video) && now_.video == true && now_.lit() == false) {
    start_unseen(video_to_light_);
    start_unseen(light_off_to_video_off_);
  }

  // What happens at one instant is taken in the order that the datasheet asks for.
  if (turned(before.lit(), now_.lit(), false)) on_light(false, edge, judge);
  if (turned(before.video, now_.video, false)) on_video(false, edge, judge);
  if (before.supply && now_.supply && before.supply->phase != now_.supply->phase)
    on_supply(*before.supply, *now_.supply, edge, judge);
  if (turned(before.video, now_.video, true)) on_video(true, edge, judge);
  if (turned(before.lit(), now_.lit(), true)) on_light(true, edge, judge);

  if (now_.supply_is(Rail::Phase::collapsed)) {
    if (now_.video == false && collapse_ == Collapse::dip) collapse_ = Collapse::undischarged;
    if (now_.supply_is(Rail::Band::discharged)) collapse_ = Collapse::doubtful;
  }
  if (now_.supply_is(Rail::Phase::off)) clock_stop_.reset();  // The intervals judge a power-down.
  state_rules_.on_change(time_ps, now_, judge);
}

void SequenceRules::on_light(bool on, const PinEdge& edge, Judge& judge) {
  if (on) {
    light_off_to_video_off_.reset();
    stop(video_to_light_, edge, /*is_early=*/now_.video == false, judge);
  } else {
    video_to_light_.drop(Stopwatch::State::reversed);
    start(light_off_to_video_off_, edge, judge);
  }
}

void SequenceRules::on_video(bool on, const PinEdge& edge, Judge& judge) {
  if (on) {
    light_off_to_video_off_.reset();
    video_off_to_supply_off_.reset();
    stop(supply_to_video_, edge, now_.supply && !now_.supply_is(Rail::Phase::on), judge);
    start(video_to_light_, edge, judge);
  } else {
    supply_to_video_.drop(Stopwatch::State::reversed);
    video_to_light_.reset();
    stop(light_off_to_video_off_, edge, /*is_early=*/now_.lit() == true, judge);
    start(video_off_to_supply_off_, edge, judge);
  }
}

void SequenceRules::on_supply(const Rail& from, const Rail& to, const PinEdge& edge, Judge& judge) {
  using enum Rail::Phase;
  if (to.phase == rising && to.in_volts) explain_assumed_voltage(panel_, judge);
  if (from.phase == on) on_supply_down(to.fall_start.value_or(edge), judge);
  if (to.phase == off) {
    if (from.phase != rising && to.in_volts && to.fall_start)
      measure("fall_ms"_quantity, *to.fall_start, edge, judge);
    start(off_time_, edge, judge);
  }
  if (from.phase == off && to.rise_start) stop(off_time_, *to.rise_start, false, judge);
  if (to.phase != on) return;

  video_off_to_supply_off_.reset();
  if (from.phase == collapsed) return end_collapse(edge, judge);
  if (to.in_volts && to.rise_start) {
    measure("rise_ms"_quantity, *to.rise_start, edge, judge);
  } else if (to.in_volts) {
    judge.findings.miss({"power.rise"_rule,
                         "The supply is above 10 % from the start of the trace, so its rise has no "
                         "beginning. Start earlier, or find what feeds it while it is off."});
  }
  start(supply_to_video_, edge, judge);
}

void SequenceRules::on_supply_down(const PinEdge& start, Judge& judge) {
  collapse_ = Collapse::dip;
  judge_missing_video(start, judge);
  stop(video_off_to_supply_off_, start, /*is_early=*/now_.video == true, judge);
  supply_to_video_.reset();
  video_to_light_.drop(Stopwatch::State::running);
}

void SequenceRules::end_collapse(const PinEdge& edge, Judge& judge) {
  const PinEdge fall_start = now_.supply->fall_start.value_or(edge);
  const Picoseconds down_ps = edge.time_ps - fall_start.time_ps;
  if (collapse_ == Collapse::dip && down_ps <= kLongestDipPs) return;
  start(supply_to_video_, edge, judge);

  const Figure& limit = panel_.sequence.off_time_ms;
  const double off_v = RailThresholds(panel_).off_v;
  if (collapse_ == Collapse::doubtful) {
    const std::string reason = fmt::format(
        "Between two cycles the supply rests so near {:.3g} V that the instrument cannot tell "
        "whether it discharged. Record with less noise and offset.",
        off_v);
    for (const Rule rule : {"power.fall"_rule, "power.off_time"_rule})
      judge.findings.miss({rule, reason, /*bars_pass=*/true});
    return;
  }
  judge_overdue("fall_ms"_quantity, fall_start, edge, "The supply is still above 10 % after",
                judge);
  if (!limit.min) return;
  judge.findings.add(
      {.rule = "power.off_time"_rule,
       .severity = limit.severity(),
       .time_ps = edge.time_ps,
       .min = limit.min,
       .unit = "ms",
       .message = fmt::format("The supply never discharged: in the {} between two cycles it stayed "
                              "above 10 % ({:.3g} V). The panel needs {} below that to reset.",
                              format_time(down_ps), off_v, describe_limit(limit, "ms")),
       .fix = "Give the supply a discharge path, check that no signal feeds it while it is off, "
              "and wait before switching it on again.",
       .subject = "undischarged"});
}

void SequenceRules::start(Stopwatch& watch, const PinEdge& edge, Judge& judge) const {
  if (watch.state == Stopwatch::State::reversed) {
    measure(watch.quantity, edge, watch.edge, judge);
    return watch.reset();
  }
  watch = {watch.quantity, Stopwatch::State::running, edge};
}

void SequenceRules::stop(Stopwatch& watch, const PinEdge& edge, bool is_early, Judge& judge) const {
  if (watch.state == Stopwatch::State::running) {
    measure(watch.quantity, watch.edge, edge, judge);
    watch.reset();
  } else if (watch.state == Stopwatch::State::unseen) {
    judge(time_between(watch.edge, edge, watch.quantity).or_more(),
          [&](Finding& finding) { finding.message += " The capture begins after its start."; });
    watch.reset();
  } else if (is_early) {
    watch = {watch.quantity, Stopwatch::State::reversed, edge};
  }
}

void SequenceRules::measure(Quantity quantity, const PinEdge& from, const PinEdge& to,
                            Judge& judge) const {
  const Figure& limit = judge.limits[quantity];
  Interval interval{time_between(from, to, quantity)};
  interval.result = compare(interval, limit);
  // No host times an edge of the supply, so that does not depend on its time base.
  const bool is_edge = quantity == "rise_ms"_quantity || quantity == "fall_ms"_quantity;
  const Measurement widened = with_time_base(interval, now_.time_doubt_ratio);
  if (is_edge && interval.result != Result::failed && interval.least <= 0 && interval.most > 0) {
    interval.result = Result::not_observed;
    judge.findings.miss({rule_of(quantity), why_edge_is_unresolved(limit), /*bars_pass=*/true});
  } else if (!is_edge && compare(widened, limit) != interval.result && interval.value > 0) {
    interval.result = Result::failed;
    judge.findings.add(judge.breach(limit, interval, [&](Finding& finding) {
      finding.severity = Severity::warning;
      finding.message += fmt::format(
          " The time base may be {:.3g} % off, so it could lie on either side of that limit.",
          100 * now_.time_doubt_ratio);
    }));
  } else {
    judge(interval);
  }
  on_interval_(interval);
}

void SequenceRules::judge_overdue(Quantity quantity, const PinEdge& from, const PinEdge& now,
                                  std::string_view what, Judge& judge) const {
  judge(with_time_base(time_between(from, now, quantity), now_.time_doubt_ratio).or_more(),
        [&](Finding& finding) {
          finding.message = fmt::format("{} {}. {}", what, format_time(now.time_ps - from.time_ps),
                                        finding.message);
        });
}

void SequenceRules::judge_missing_video(const PinEdge& now, Judge& judge) const {
  if (supply_to_video_.state != Stopwatch::State::running || now_.video != false) return;
  judge_overdue("supply_to_data_ms"_quantity, supply_to_video_.edge, now,
                "No video comes: the panel has had its supply for", judge);
}

void SequenceRules::judge_unfinished_edge(const PinEdge& now, Judge& judge) const {
  using enum Rail::Phase;
  if (!now_.supply || now_.supply_is(Rail::Band::discharged) || now_.supply_is(Rail::Band::working))
    return;
  const Rail& rail = *now_.supply;
  const bool is_falling = rail.phase == collapsed || (rail.phase == on && now_.video == false);
  if (is_falling && rail.fall_start) {
    judge_overdue("fall_ms"_quantity, *rail.fall_start, now, "The supply is still above 10 % after",
                  judge);
  }
  if (rail.phase == rising && rail.rise_start) {
    judge_overdue("rise_ms"_quantity, *rail.rise_start, now, "The supply is still below 90 % after",
                  judge);
  }
}

void SequenceRules::on_clock(Picoseconds time_ps, bool running, bool inside_frame, Judge& judge) {
  if (running) {
    judge_clock_stop(time_ps, judge);
    clock_stop_.reset();
    return;
  }
  const bool is_meant = now_.lit() == false || (now_.supply && !now_.supply_is(Rail::Phase::on));
  if (!is_meant) clock_stop_ = ClockStop{time_ps, inside_frame || now_.lit() == true};
}

void SequenceRules::judge_clock_stop(Picoseconds now_ps, Judge& judge) const {
  if (!clock_stop_) return;
  judge.findings.add(
      {.rule = "timing.clock_lost"_rule,
       .severity = clock_stop_->is_visible ? Severity::error : Severity::warning,
       .time_ps = clock_stop_->time_ps,
       .measured = to_milliseconds(now_ps - clock_stop_->time_ps),
       .unit = "ms",
       .message = fmt::format("The link clock stops for {}. The picture freezes, then fades.",
                              format_time(now_ps - clock_stop_->time_ps)),
       .fix =
           "Keep the clock running, with a glitch-free mux; or switch the backlight off first."});
}

void SequenceRules::report_open(Picoseconds now_ps, Judge& judge) const {
  judge_missing_video(PinEdge::at(now_ps), judge);
  judge_unfinished_edge(PinEdge::at(now_ps), judge);
  // A simulation often runs on for a little after its transmitter has stopped.
  constexpr Picoseconds kMaxTailPs = 30 * kMillisecond;
  if (clock_stop_ && now_ps - clock_stop_->time_ps > kMaxTailPs) judge_clock_stop(now_ps, judge);
  state_rules_.report_open(now_ps, judge);
}

}  // namespace vpanel
