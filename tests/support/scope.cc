#include "tests/support/scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numbers>
#include <utility>

namespace vpanel {

double gaussian(std::mt19937& random) {
  const double radius = std::sqrt(-2 * std::log(draw(random, 1e-12, 1)));
  return radius * std::cos(draw(random, 0, 2 * std::numbers::pi));
}

double draw(std::mt19937& random, double least, double most) {
  return std::lerp(least, most, static_cast<double>(random()) / std::mt19937::max());
}

Board::Board(std::vector<BoardCycle> cycles, double backfeed_v)
    : cycles_(std::move(cycles)), backfeed_v_(backfeed_v) {
  double ten_percent_ms = 100;
  for (const BoardCycle& cycle : cycles_) {
    // A rail that is too low never gets to 4.5 V, and is timed as if it did.
    const double volts = std::max(cycle.supply_v, 4.8);
    Events at{};
    at.rise_tau = cycle.rise / std::log((volts - 0.5) / (volts - 4.5));
    at.fall_tau = cycle.fall / std::log(9);
    at.switch_on = ten_percent_ms - at.rise_tau * std::log(volts / (volts - 0.5));
    at.supply_up = ten_percent_ms + cycle.rise;
    at.video_on = at.supply_up + cycle.supply_to_video;
    at.light_on = at.video_on + cycle.video_to_light;
    at.light_off = at.light_on + cycle.lit;
    at.video_off = at.light_off + cycle.light_off_to_video_off;
    const double ninety_percent_ms = at.video_off + cycle.video_off_to_supply_off;
    at.switch_off = ninety_percent_ms - at.fall_tau * std::log(volts / 4.5);
    at.end = ten_percent_ms = ninety_percent_ms + cycle.fall + cycle.off_time;
    events_.push_back(at);
  }
}

Board::Pins Board::at(double time_ms) const {
  Pins pins{backfeed_v_, backfeed_v_ > 0 && time_ms < events_[0].video_on};
  for (std::size_t i = 0; i < cycles_.size(); ++i) {
    const BoardCycle& cycle = cycles_[i];
    const Events& at = events_[i];
    const auto is_during = [&](const BoardCycle::Upset& upset) {
      const double since_ms = time_ms - at.light_on - upset.after;
      return since_ms >= 0 && since_ms < upset.length;
    };
    const auto charge = [&](double to_v, double from_ms, double until_ms, double tau) {
      if (time_ms <= from_ms) return;
      const double left = std::exp((from_ms - std::min(time_ms, until_ms)) / tau);
      pins.supply_v = std::lerp(to_v, pins.supply_v, left);
    };
    charge(cycle.supply_v, at.switch_on, at.switch_off, at.rise_tau);
    const BoardCycle::Upset& upset = cycle.supply_upset;
    const bool is_upset_at_the_end = at.light_on + upset.after + upset.length > at.switch_off;
    if (time_ms < at.switch_off ? is_during(upset) : is_upset_at_the_end)
      pins.supply_v = upset.value;
    charge(cycle.rest_v, at.switch_off, at.end, at.fall_tau);
    if (time_ms > at.supply_up && time_ms < at.switch_off)
      pins.supply_v += cycle.ripple_v / 2 * std::sin(2 * std::numbers::pi * 0.3217 * time_ms);

    pins.video |= cycle.has_video && time_ms >= at.video_on && time_ms < at.video_off;
    pins.light |= cycle.has_light && time_ms >= at.light_on && time_ms < at.light_off;
    if (is_during(cycle.video_upset)) pins.video = cycle.video_upset.value != 0;
    if (is_during(cycle.light_upset)) pins.light = cycle.light_upset.value != 0;
  }
  return pins;
}

void Scope::vary(std::mt19937& random) {
  noise_v = std::min(0.08, draw(random, 0.005, 0.1));
  offset_v = draw(random, -0.25, 0.15);
  step_v = random() % 2 == 0 ? 0.04 : 0.08;
  logic_v = std::array{1.8, 2.5, 3.3, 5.0}[random() % 4];
  // A wire that toggles at random takes a few samples to tell.
  video_probe = static_cast<VideoProbe>(rate_hz >= 10e3 ? random() % 4 : 0);
  has_crosstalk = random() % 2 == 0;
}

std::string Scope::record_csv(const Board& board, std::mt19937& random) const {
  const auto count = static_cast<unsigned>((to_ms - from_ms) * rate_hz / 1e3);
  std::array<unsigned, 3> crosstalk_at{};
  for (unsigned& index : crosstalk_at) index = 10 + random() % (count - 20);
  const double phase = draw(random, 0, 1);

  std::string csv = "time_s,vcc,data,backlight\n";
  for (unsigned i = 0; i < count; ++i) {
    const double time_ms = from_ms + (i + phase) * 1e3 / rate_hz;
    const Board::Pins pins = board.at(time_ms);
    const auto convert = [&](int channel, double volts) {
      if (has_crosstalk && i == crosstalk_at[channel]) volts += volts < 3 ? 2 : 1.5;
      return std::round((volts + offset_v + noise_v * gaussian(random)) / step_v) * step_v;
    };
    const double bit = random() % 2 == 0 ? 0 : 1;
    const std::array video_v{logic_v, 1.025 + 0.35 * bit, -0.35 + 0.7 * bit, bit};
    double video = pins.video ? video_v[static_cast<int>(video_probe)] : 0;
    if (video_probe != VideoProbe::logic_analyser) video = convert(1, video);
    const double supply = convert(0, pins.supply_v);
    fmt::format_to(std::back_inserter(csv), "{:.6e},{:.3g},{:.3g},{:.3g}\n", time_ms / 1e3, supply,
                   video, convert(2, pins.light ? logic_v : 0));
  }
  return csv;
}

std::string Scope::describe() const {
  return fmt::format(
      "{:.0f} to {:.0f} ms at {} S/s, noise {:.3f}, offset {:.2f}, step {}, logic {}, probe {}, "
      "crosstalk {}",
      from_ms, to_ms, rate_hz, noise_v, offset_v, step_v, logic_v, static_cast<int>(video_probe),
      has_crosstalk);
}

}  // namespace vpanel
