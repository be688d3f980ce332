#include "emulator/module/timeline.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "emulator/module/power/backlight.h"

namespace vpanel {
namespace {

// No dimming is slower than 20 Hz.
constexpr Picoseconds kMaxPwmPausePs = 50 * kMillisecond;

// A capture of running video has its clock at once, and DE within one vertical blanking.
constexpr Picoseconds kClockAtStartPs = 100 * kMicrosecond;
constexpr Picoseconds kVideoAtStartPs = 20 * kMillisecond;

}  // namespace

Timeline::Timeline(const Panel& panel, std::function<void(const Moment&)> handler,
                   StreamSink& measurements)
    : backlight_(panel.backlight),
      handler_(std::move(handler)),
      supply_(
          panel,
          [this](const PinEdge& edge, const Rail& rail) {
            began_unpowered_ |= edge.time_ps == start_ps_ && rail.phase != Rail::Phase::on;
            const Doubt doubt{0, edge.time_ps - edge.earliest_ps, edge.latest_ps - edge.time_ps};
            change_pins(edge.time_ps, doubt, [rail](Connector& pins) { pins.supply = rail; });
          },
          measurements) {}

void Timeline::change_pins(Picoseconds time_ps, const Doubt& doubt,
                           const std::function<void(Connector&)>& change) {
  at(time_ps, [doubt, change](Moment& moment) {
    change(moment.connector);
    Doubt& widest = moment.connector.doubt;
    widest = {0, std::max(widest.early_ps, doubt.early_ps),
              std::max(widest.late_ps, doubt.late_ps)};
  });
}

void Timeline::at(Picoseconds time_ps, std::function<void(Moment&)> change) {
  pending_.emplace(time_ps, std::move(change));
}

void Timeline::add_link() {
  if (!std::exchange(has_link_, true) && !video_is_a_level_) lanes_undecided_ = true;
}

void Timeline::add_level(const Level& level) {
  if (!start_ps_) start_ps_ = level.time_ps;
  const double value = level.value;
  const auto change = [&](const auto& apply) { change_pins(level.time_ps, level.doubt, apply); };
  switch (level.channel) {
    case Channel::supply_v:
    case Channel::supply_on:
    case Channel::supply_ripple_v:
      return supply_.add(level);
    case Channel::video:
      video_is_a_level_ = true;
      lanes_undecided_ = false;
      return change([value](Connector& pins) {
        pins.video = pins.signals =
            value == kVideoNotObserved ? std::nullopt : std::optional(value != 0);
      });
    case Channel::floating:
      return change([value](Connector& pins) { pins.floating = value != 0; });
    case Channel::backlight:
      return change([value](Connector& pins) { pins.backlight_enabled = value != 0; });
    case Channel::pwm:
      return add_pwm_pin(level);
    case Channel::pwm_hz:
      return change([value](Connector& pins) { pins.light.pwm_hz = value; });
    case Channel::pwm_duty:
      return change([value](Connector& pins) {
        pins.light.duty = std::clamp(value, 0.0, 1.0);
        pins.pwm_running = value > 0;
      });
    case Channel::gap:
      return value != 0 ? begin_gap(level.time_ps) : end_gap(level.time_ps);
    case Channel::time_doubt_ratio:
      return change([value](Connector& pins) { pins.time_doubt_ratio = value; });
    default:
      return;
  }
}

void Timeline::begin_gap(Picoseconds time_ps) {
  if (std::exchange(in_gap_, true)) return;
  supply_.forget();
  pwm_low_ps_.reset();
  lanes_undecided_ = false;
  change_pins(time_ps, {}, [](Connector& pins) {
    pins = {.light = pins.light, .time_doubt_ratio = pins.time_doubt_ratio, .in_gap = true};
  });
}

// What follows a gap is like the start of a capture.
void Timeline::end_gap(Picoseconds time_ps) {
  if (!std::exchange(in_gap_, false)) return;
  start_ps_ = time_ps;
  first_clock_ps_.reset();
  began_unpowered_ = false;
  lanes_undecided_ = has_link_ && !video_is_a_level_;
  change_pins(time_ps, {}, [](Connector& pins) { pins.in_gap = false; });
}

void Timeline::add_pwm_pin(const Level& level) {
  const bool high = level.value != 0;
  if (pwm_low_ps_ && high) {
    const bool was_pause = level.time_ps - *pwm_low_ps_ <= kMaxPwmPausePs;
    at(*std::exchange(pwm_low_ps_, std::nullopt),
       [was_pause](Moment& moment) { moment.connector.pwm_running = was_pause; });
  }
  if (!high && !pwm_low_ps_) pwm_low_ps_ = level.time_ps;
  change_pins(level.time_ps, level.doubt, [high](Connector& pins) {
    pins.light.duty = high ? 1 : 0;
    pins.light.pwm_hz = 0;
    if (high) pins.pwm_running = true;
  });
}

void Timeline::add_activity(Picoseconds time_ps, Activity activity) {
  if (video_is_a_level_ || in_gap_) return;
  if (!start_ps_) start_ps_ = time_ps;
  if (!first_clock_ps_) first_clock_ps_ = time_ps;
  if (lanes_undecided_) {
    const bool may_have_run = !began_unpowered_ &&
                              *first_clock_ps_ - *start_ps_ <= kClockAtStartPs &&
                              time_ps - *start_ps_ <= kVideoAtStartPs;
    if (may_have_run && activity == Activity::clock) {
      return at(time_ps, [](Moment& moment) { moment.connector.signals = true; });
    }
    begin_lanes(may_have_run && activity == Activity::video);
  }
  at(time_ps, [activity](Moment& moment) {
    moment.connector.signals = activity != Activity::none;
    moment.connector.video = activity == Activity::video;
  });
}

void Timeline::begin_lanes(bool were_running) {
  lanes_undecided_ = false;
  at(*start_ps_, [were_running](Moment& moment) {
    moment.connector.video = were_running;
    moment.connector.signals = were_running || moment.connector.signals == true;
  });
}

void Timeline::add_clock(Picoseconds time_ps, Moment::ClockEdge edge) {
  if (!video_is_a_level_ && !in_gap_) at(time_ps, [edge](Moment& moment) { moment.clock = edge; });
}

void Timeline::add_frame(const PanelFrame& frame) {
  at(frame.start_ps, [frame](Moment& moment) { moment.frame = frame; });
}

Picoseconds Timeline::advance(Picoseconds now_ps, Picoseconds lanes_ps) {
  if (lanes_undecided_ && start_ps_ && now_ps - *start_ps_ > kVideoAtStartPs) begin_lanes(false);
  if (pwm_low_ps_ && now_ps - *pwm_low_ps_ > kMaxPwmPausePs) {
    at(*std::exchange(pwm_low_ps_, std::nullopt),
       [](Moment& moment) { moment.connector.pwm_running = false; });
  }
  Picoseconds certain_ps = std::min({now_ps, lanes_ps, pwm_low_ps_.value_or(now_ps)});
  if (lanes_undecided_ && start_ps_) certain_ps = std::min(certain_ps, *start_ps_);
  release(certain_ps);
  return certain_ps;
}

void Timeline::finish(Picoseconds now_ps) {
  advance(now_ps, now_ps);
  release(std::numeric_limits<Picoseconds>::max());
}

void Timeline::release(Picoseconds before_ps) {
  while (!pending_.empty() && pending_.begin()->first < before_ps) {
    const Picoseconds time_ps = pending_.begin()->first;
    const std::optional<bool> was_lit = moment_.connector.lit();
    // An edge found between two sparse samples of the supply can come a little late.
    moment_.time_ps = std::max(moment_.time_ps, time_ps);
    while (!pending_.empty() && pending_.begin()->first == time_ps) {
      pending_.extract(pending_.begin()).mapped()(moment_);
    }
    update_light(was_lit, time_ps);
    handler_(moment_);
    moment_.frame.reset();
    moment_.clock.reset();
    moment_.connector.doubt = {};
  }
}

// A state that is found at the start is an old one: the lamps are then quite warm, or quite cold.
void Timeline::update_light(std::optional<bool> was_lit, Picoseconds time_ps) {
  LightDrive& light = moment_.connector.light;
  light.enabled = moment_.connector.lit().value_or(true);
  if (was_lit == !light.enabled) switch_light(backlight_, light.enabled, time_ps, light);
}

}  // namespace vpanel
