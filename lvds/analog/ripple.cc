#include "lvds/analog/ripple.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace vpanel {
namespace {

constexpr std::size_t kPartsOfAWindow = 4;

// Rectified mains is the slowest ripple there is.
constexpr Picoseconds kMainsRipplePs = 10 * kMillisecond;

}  // namespace

RippleMeter::RippleMeter(Handler on_window) : on_window_(std::move(on_window)) {
  // Parts of 4, 6, 8, 12, 16 ... points, so that one of them is little longer than any period.
  for (int size = 4; size <= 1 << 24; size *= 2)
    windows_.insert(windows_.end(), {{1.0 * size}, {1.5 * size}});
}

RippleMeter::RippleMeter(Handler on_window, double noise_v, Picoseconds sample_ps,
                         std::uint64_t count)
    : on_window_(std::move(on_window)), noise_v_(noise_v) {
  constexpr double kShortestPartSamples = 64;
  const double mains_samples = static_cast<double>(kMainsRipplePs) / static_cast<double>(sample_ps);
  windows_.push_back(
      {std::max(kShortestPartSamples, std::min(mains_samples, static_cast<double>(count) / 16))});
}

void RippleMeter::Part::append(const Part& later) {
  if (count == 0) first_ps = later.first_ps;
  last_ps = later.last_ps;
  const double step = later.mean - mean;
  squares += later.squares + step * step * count * later.count / (count + later.count);
  count += later.count;
  mean += step * later.count / count;
  least = std::min(least, later.least);
  most = std::max(most, later.most);
}

void RippleMeter::add(const TracePoint& point) {
  const Part piece{point.time_ps, point.time_ps, 1, point.value, 0, point.value, point.value};
  fill(0, piece);
  fill(1, piece);
}

void RippleMeter::fill(std::size_t window, const Part& piece) {
  if (window >= windows_.size()) return;
  std::deque<Part>& parts = windows_[window].parts;
  parts.back().append(piece);
  if (parts.back().count < windows_[window].part_size) return;
  fill(window + 2, parts.back());
  if (parts.size() == kPartsOfAWindow) {
    measure(parts);
    parts.pop_front();
  }
  parts.emplace_back();
}

void RippleMeter::measure(const std::deque<Part>& parts) const {
  // Up to here, a part's variance may well be its noise alone.
  constexpr double kUncertaintySigmas = 2.2;
  // Swings that are further apart are events of their own, such as dips.
  constexpr Picoseconds kLongestExactWindowPs = 3 * kMainsRipplePs * kPartsOfAWindow;
  const Picoseconds start_ps = parts.front().first_ps;
  const Picoseconds end_ps = parts.back().last_ps;
  if (noise_v_ == 0 && end_ps - start_ps > kLongestExactWindowPs) return;
  double variance = std::numeric_limits<double>::infinity();
  double range = variance;
  for (const Part& part : parts) {
    variance = std::min(variance, part.squares / part.count);
    range = std::min(range, part.most - part.least);
  }
  const auto [lowest, highest] = std::ranges::minmax(parts, {}, &Part::mean);
  const bool is_on_a_slope = highest.mean - lowest.mean > std::max(noise_v_, std::sqrt(variance));
  if (is_on_a_slope) return;

  // As a sine, unless the peaks show it to be squarer or more pointed than one.
  const double of_sine =
      2 * std::numbers::sqrt2 * std::sqrt(std::max(0.0, variance - noise_v_ * noise_v_));
  const double noise_range = 2 * noise_v_ * (std::sqrt(2 * std::log(lowest.count)) + 1.5);
  on_window_({start_ps, end_ps, std::clamp(of_sine, range - noise_range, range),
              kUncertaintySigmas * noise_v_});
}

}  // namespace vpanel
