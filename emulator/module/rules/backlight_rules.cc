#include "emulator/module/rules/backlight_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// Assumed: a beat rolls visibly only if it is slow and the PWM is a low harmonic of the frame rate.
constexpr double kMinBeatHz = 0.1;
constexpr double kMaxBeatHz = 10;
constexpr double kMaxBeatingPwmHz = 1000;

// Below this part of the typical figure, a probe is showing its own noise.
constexpr double kNoiseRatio = 0.05;

// Assumed: a current that is too low for longer is not on its way to zero.
constexpr Picoseconds kLongestRampPs = 100 * kMillisecond;

bool is_near(double a, double b, double ratio) { return std::abs(a - b) <= ratio * std::max(a, b); }

bool is_current(Channel channel) {
  return channel == Channel::lamp_current_ma || channel == Channel::led_current_ma;
}

}  // namespace

BacklightRules::Pwm BacklightRules::PulseTrain::mean() const {
  const auto length = static_cast<double>(length_ps);
  const double hz = 1e12 * cycles / length;
  const double doubt = static_cast<double>(sample_ps) / length;
  return {start_ps, std::round(hz * 1e3) / 1e3,
          std::round(static_cast<double>(high_ps) / length * 1e5) / 1e5, hz * doubt,
          cycles * doubt};
}

void BacklightRules::on_change(Picoseconds time_ps, const Connector& connector,
                               double frame_rate_hz, Judge& judge) {
  frame_rate_hz_ = frame_rate_hz;
  const LightDrive before = std::exchange(light_, connector.light);
  if (!light_.enabled || connector.in_gap) {
    end_train(judge);
    rise_ps_.reset();
    judged_ = {};
  } else if (light_.pwm_hz > 0) {
    if (light_.duty > 0 && light_.duty < 1)
      judge_change({time_ps, light_.pwm_hz, light_.duty}, judge);
  } else if (light_.duty != before.duty && light_.duty * before.duty == 0) {
    follow_pin(time_ps, connector, judge);
  }
}

void BacklightRules::follow_pin(Picoseconds time_ps, const Connector& connector, Judge& judge) {
  constexpr Picoseconds kMaxPeriodPs = 100 * kMillisecond;  // Any slower is blinking.
  constexpr Picoseconds kSamplesOfAWholeTrain = 100'000;
  if (light_.duty == 0) {
    fall_ps_ = time_ps;
    return;
  }
  const std::optional<Picoseconds> start_ps = std::exchange(rise_ps_, time_ps);
  if (!start_ps || time_ps - *start_ps > kMaxPeriodPs) return end_train(judge);
  const PulseTrain cycle{*start_ps, time_ps - *start_ps, fall_ps_ - *start_ps,
                         connector.doubt.early_ps, 1};
  if (cycle.length_ps == 0) return;
  if (train_.cycles > 0) {
    const Pwm one = cycle.mean();
    const Pwm usual = train_.mean();
    const double slack = 0.05 + 2 * one.duty_doubt;
    const bool is_alike = is_near(one.hz, usual.hz, slack) &&
                          std::abs(one.duty - usual.duty) <= 0.05 * usual.duty + 2 * one.duty_doubt;
    const bool is_whole =
        cycle.sample_ps > 0 && train_.length_ps / kSamplesOfAWholeTrain > cycle.sample_ps;
    if (!is_alike || is_whole || train_.cycles == 1 << 20) end_train(judge);
  }
  if (train_.cycles == 0) {
    train_ = cycle;
    return;
  }
  train_ = {train_.start_ps, train_.length_ps + cycle.length_ps, train_.high_ps + cycle.high_ps,
            cycle.sample_ps, train_.cycles + 1};
  if (cycle.sample_ps == 0) judge_change(cycle.mean(), judge);
}

// A lone cycle is one in which the host changes its setting: neither the old one nor the new.
void BacklightRules::end_train(Judge& judge) {
  const PulseTrain train = std::exchange(train_, {});
  if (train.cycles > 1) judge_change(train.mean(), judge);
}

void BacklightRules::judge_change(const Pwm& pwm, Judge& judge) {
  if (is_near(pwm.hz, judged_.hz, 0.01) && is_near(pwm.duty, judged_.duty, 0.05)) return;
  judged_ = pwm;
  judge_pwm(pwm, judge);
}

void BacklightRules::judge_pwm(const Pwm& pwm, Judge& judge) const {
  const auto measured = [&](Quantity quantity, double value, double uncertainty) {
    return Measurement::at(pwm.start_ps, quantity, value, uncertainty);
  };
  // Any frequency has been held against the frame rate, if against nothing else.
  judge.findings.observe({.rule = "backlight.pwm"_rule, .measured = pwm.hz, .unit = "Hz"});
  if (judge(measured("pwm_hz"_quantity, pwm.hz, pwm.hz_doubt)) != Result::failed &&
      limits_.kind.value == BacklightKind::led) {
    Measurement flicker = measured("led_pwm_hz"_quantity, pwm.hz, pwm.hz_doubt);
    flicker.can_pass = false;
    judge(flicker);
  }
  Measurement duty = measured("pwm_duty_percent"_quantity, 100 * pwm.duty, 100 * pwm.duty_doubt);
  duty.can_pass = false;  // The report gives the frequency.
  judge(duty);
  judge_beat(pwm, judge);
}

void BacklightRules::judge_beat(const Pwm& pwm, Judge& judge) const {
  const double harmonic_hz = std::max(1.0, std::round(pwm.hz / frame_rate_hz_)) * frame_rate_hz_;
  const double beat_hz = std::abs(pwm.hz - harmonic_hz);
  if (pwm.hz >= kMaxBeatingPwmHz || beat_hz - pwm.hz_doubt < kMinBeatHz ||
      beat_hz + pwm.hz_doubt >= kMaxBeatHz) {
    return;
  }
  judge.findings.add(
      {.rule = "backlight.pwm"_rule,
       .severity = Severity::warning,
       .time_ps = pwm.start_ps,
       .measured = beat_hz,
       .min = kMaxBeatHz,
       .unit = "Hz",
       .message = fmt::format("The PWM at {} Hz beats at {:.2f} Hz with the frame rate of "
                              "{:.2f} Hz: bands roll over the picture.",
                              format_number(pwm.hz), beat_hz, frame_rate_hz_),
       .fix = fmt::format(
           "Lock the PWM to the frames, or move it to {:.0f} Hz, between two harmonics.",
           harmonic_hz + frame_rate_hz_ / 2),
       .subject = "beat"});
}

void BacklightRules::add(const Level& level, Judge& judge) {
  const Channel channel = level.channel;
  if (channel >= Channel::lamp_current_ma && channel <= Channel::led_current_ma)
    return follow_figure(level, judge);
  is_dimmed_ |= channel >= Channel::pwm && channel <= Channel::pwm_duty;
  if (channel != Channel::backlight && channel != Channel::gap) return;
  is_enabled_ = channel == Channel::backlight && level.value != 0;
  for (std::optional<Burst>& burst : bursts_) {
    if (!burst || is_enabled_) continue;
    judge_sag(*burst, level.time_ps, judge);
    burst->sag.reset();
  }
}

void BacklightRules::follow_figure(const Level& level, Judge& judge) {
  const Figure& limit = level.channel == Channel::lamp_frequency_khz ? limits_.frequency_khz
                        : level.channel == Channel::strike_voltage_v ? limits_.strike_voltage_v
                                                                     : limits_.current_ma;
  const bool is_dark = level.value - level.doubt.value <= kNoiseRatio * limit.nominal();
  if (level.channel == Channel::lamp_frequency_khz) {
    if (!is_dark) judge_figure(level, judge);
    return;
  }
  std::optional<Burst>& burst = bursts_[static_cast<std::size_t>(level.channel)];
  if (!burst && is_dark) return;
  if (!burst) burst = Burst{level};
  if (level.value - level.doubt.value > burst->peak.value - burst->peak.doubt.value)
    burst->peak = level;

  // No current at all is a lamp that has gone out, if the host still asks for steady light.
  const bool is_low = is_current(level.channel) && level.value + level.doubt.value < limit.min;
  const bool has_ended = is_dark && !(is_low && is_enabled_ && !is_dimmed_);
  if (is_low && !has_ended) {
    if (!burst->sag && burst->peak.value >= limit.min) burst->sag = level;
    if (burst->sag) burst->sag->value = std::min(burst->sag->value, level.value);
    return;
  }
  judge_sag(*burst, level.time_ps, judge);
  burst->sag.reset();
  if (has_ended) judge_figure(std::exchange(burst, std::nullopt)->peak, judge);
}

void BacklightRules::judge_sag(const Burst& burst, Picoseconds now_ps, Judge& judge) {
  if (burst.sag && now_ps - burst.sag->time_ps > kLongestRampPs) judge_figure(*burst.sag, judge);
}

void BacklightRules::report_open(Picoseconds now_ps, Judge& judge) const {
  if (train_.cycles > 1 && train_.sample_ps > 0) judge_pwm(train_.mean(), judge);
  for (const std::optional<Burst>& burst : bursts_) {
    if (!burst) continue;
    judge_figure(burst->peak, judge);
    judge_sag(*burst, now_ps, judge);
  }
}

void BacklightRules::judge_figure(const Level& level, Judge& judge) {
  const auto measure = [&](Quantity quantity) {
    judge(Measurement::at(level.time_ps, quantity, level.value, level.doubt.value));
  };
  if (is_current(level.channel)) return measure("current_ma"_quantity);
  if (level.channel == Channel::lamp_frequency_khz) return measure("lamp_frequency_khz"_quantity);
  measure("strike_voltage_v"_quantity);
  measure("lamp_peak_v"_quantity);
}

}  // namespace vpanel
