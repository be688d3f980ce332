#include "lvds/analog/probe.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/text.h"
#include "lvds/signal/over_range.h"

namespace vpanel {
namespace {

constexpr std::uint64_t kFewestEvenRows = 5;
constexpr std::uint64_t kFewestSamples = 16;  // To tell anything about noise.
constexpr std::uint64_t kMaxStatistics = 2048;
constexpr std::size_t kLags = 16;

constexpr double kMaxStepV = 0.25;  // An 8-bit oscilloscope at 5 V a division.
constexpr double kRailIsOffV = 1;
// A rail cannot rest below ground, but a little above it may be real.
constexpr double kLeastOffsetV = -0.45;
constexpr double kMostOffsetV = 0.3;

bool may_be_offset(double volts) { return volts > kLeastOffsetV && volts < kMostOffsetV; }

double lower_median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

double mean_of(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

// About the straight line that fits best.
double scatter_of(std::span<const double> values) {
  const double mean = mean_of(values);
  double x = -static_cast<double>(values.size() - 1) / 2;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const double value : values) {
    xx += x * x;
    xy += x * (value - mean);
    yy += (value - mean) * (value - mean);
    ++x;
  }
  return std::sqrt(std::max(0.0, yy - xy * xy / xx) / static_cast<double>(values.size() - 2));
}

// Noise is the same at every lag, whereas ripple cancels at one near its period.
double noise_at_lag(std::span<const double> values, std::size_t lag) {
  std::vector<double> differences;
  for (std::size_t i = lag; i < values.size(); ++i)
    differences.push_back(values[i] - values[i - lag]);
  return scatter_of(differences) / std::sqrt(2);
}

bool is_spike(const std::array<TracePoint, 5>& around, const Instrument& instrument) {
  const auto& [a, b, c, d, e] = around;
  const double excess =
      std::max(c.value - std::max(b.value, d.value), std::min(b.value, d.value) - c.value);
  return excess > 5 * instrument.noise && d.time_ps - b.time_ps < 3 * instrument.sample_ps &&
         std::abs(b.value - d.value) < excess &&
         std::max(std::abs(a.value - b.value), std::abs(d.value - e.value)) < excess / 2;
}

}  // namespace

void Probe::add(const TracePoint& point) {
  points_.push(point);
  if (count_++ == 0) first_ps_ = point.time_ps;
  last_ps_ = point.time_ps;
  if (std::isnan(point.value)) return;
  is_only_0_and_1_ &= point.value == 0 || point.value == 1;
  if (is_over_range(point.value)) {
    ++over_range_count_;
    return;
  }
  least_ = std::min(least_, point.value);
  most_ = std::max(most_, point.value);
}

void Probe::for_each(const PointVisitor& visit) {
  // Wherever the range was too small for it, a logic level was high.
  constexpr double kHighV = 1.8;
  const double top = most_ < kHighV / 2 ? kHighV : most_;
  const double bottom = std::min(least_, 0.0);
  points_.for_each([&](const TracePoint& point) {
    visit(is_over_range(point.value) ? TracePoint{point.time_ps, point.value > 0 ? top : bottom}
                                     : point);
  });
}

bool Probe::flips_every(Picoseconds step_ps, Picoseconds end_ps) {
  if (is_analog_ || count_ < kFewestSamples) return false;
  std::optional<Picoseconds> last_ps;
  Picoseconds longest_ps = 0;
  points_.for_each([&](const TracePoint& point) {
    longest_ps = std::max(longest_ps, point.time_ps - last_ps.value_or(point.time_ps));
    last_ps = point.time_ps;
  });
  return std::max(longest_ps, end_ps - *last_ps) < step_ps + step_ps / 2;
}

bool Probe::may_have_crosstalk() const {
  // A logger's one slow sample may well be real. A logic analyser sees only crosstalk that crosses
  // its threshold, which is brief.
  const Picoseconds slowest_ps = is_analog_ ? 1010 * kMicrosecond : 10 * kMicrosecond;
  return instrument_.sample_ps > 0 && instrument_.sample_ps <= slowest_ps &&
         (!is_analog_ || count_ >= kFewestSamples);
}

Spikes Probe::for_each_without_spikes(const PointVisitor& visit) {
  // Leaps that follow each other this closely are ripple.
  constexpr std::uint64_t kQuietSamples = 16;
  constexpr double kLargeV = 0.25;
  const bool looks = is_analog_ && may_have_crosstalk();
  Spikes spikes;
  std::uint64_t seen = 0;
  std::uint64_t quiet_from = 0;
  const auto mend = [&](TracePoint& point, const std::array<TracePoint, 5>& around) {
    if (!looks || !is_spike(around, instrument_)) return;
    if (seen < std::exchange(quiet_from, seen + kQuietSamples)) return;
    const double in_line = std::midpoint(around[1].value, around[3].value);
    ++spikes.count;
    if (std::abs(std::exchange(point.value, in_line) - in_line) > kLargeV) ++spikes.large_count;
  };
  // Some oscilloscopes garble the first or the last sample, whose one side stands for both.
  std::array<TracePoint, 5> last;
  const auto mend_end = [&](TracePoint& end, const TracePoint& next, const TracePoint& beyond) {
    mend(end, {beyond, next, end, next, beyond});
  };
  for_each([&](const TracePoint& point) {
    if (std::isnan(point.value)) return;
    last = {last[1], last[2], last[3], last[4], point};
    if (++seen == 3) mend_end(last[2], last[3], last[4]);
    if (seen >= 5) mend(last[2], last);
    if (seen >= 3) visit(last[2]);
  });
  if (seen >= 3) mend_end(last[4], last[3], last[2]);
  if (seen >= 2) visit(last[3]);
  if (seen >= 1) visit(last[4]);
  return spikes;
}

void Probe::measure(bool is_rail) {
  if (!is_analog_) return;
  measure_sample_interval();
  if (instrument_.sample_ps > 0 && count_ >= kFewestSamples) {
    measure_step();
    measure_noise(is_rail);
  } else if (is_rail) {
    measure_rest_of_corners();
  }
}

// Printed times are rounded, and a logger's jitter, so most steps need only be near the usual one.
void Probe::measure_sample_interval() {
  if (count_ < kFewestEvenRows) return;
  // Runs of neighbouring steps, since rounding may repeat with any period.
  constexpr std::uint64_t kRun = 16;
  const std::uint64_t stride = count_ / kMaxStatistics + 1;
  std::vector<double> steps_ps;
  std::uint64_t index = 0;
  Picoseconds last_ps = 0;
  points_.for_each([&](const TracePoint& point) {
    const Picoseconds step_ps = point.time_ps - std::exchange(last_ps, point.time_ps);
    if (index > 0 && index / kRun % stride == 0) steps_ps.push_back(static_cast<double>(step_ps));
    ++index;
  });
  const double usual_ps = lower_median(steps_ps);
  const double slack_ps = (count_ < kFewestSamples ? 0.02 : 0.5) * usual_ps;
  const std::size_t odd_count = std::erase_if(
      steps_ps, [&](double step_ps) { return std::abs(step_ps - usual_ps) > slack_ps; });
  if (9 * odd_count > steps_ps.size()) return;
  instrument_.sample_ps = std::min<Picoseconds>(std::llround(mean_of(steps_ps)), kMaxTime / 1024);
}

// Only noise makes a value flick to a neighbour and back, and the nearest such is the next code.
void Probe::measure_step() {
  double smallest = kMaxStepV;
  int flick_count = 0;
  std::array<double, 4> last{NAN, NAN, NAN, NAN};
  for_each([&](const TracePoint& point) {
    last = {last[1], last[2], last[3], point.value};
    const double size = std::abs(last[2] - last[1]);
    if (size > 0) smallest = std::min(smallest, size);
    if (last[0] == last[1] && last[1] == last[3] && size > 0 && size < 1.5 * smallest)
      flick_count = std::min(flick_count + 1, 3);
  });
  if (flick_count == 3 && smallest < kMaxStepV) instrument_.step = smallest;
}

void Probe::measure_noise(bool is_rail) {
  const std::size_t size = count_ < 1024 ? kFewestSamples : 4 * kLags;
  const std::uint64_t stride = count_ / size / kMaxStatistics + 1;
  std::vector<std::vector<double>> by_lag(size / 4);
  std::vector<double> while_off;
  std::vector<double> rests;
  std::optional<double> first_rest;  // Before the rail was ever on; infinite if it starts so.
  std::vector<double> block;
  std::uint64_t index = 0;
  for_each([&](const TracePoint& point) {
    if (std::isnan(point.value) || index++ / size % stride != 0) return;
    block.push_back(point.value);
    if (block.size() < size) return;
    for (std::size_t i = 0; i < by_lag.size(); ++i) by_lag[i].push_back(noise_at_lag(block, i + 1));
    const double mean = mean_of(block);
    if (mean < (is_rail ? kRailIsOffV : kMostOffsetV)) while_off.push_back(scatter_of(block));
    if (is_rail && may_be_offset(mean)) rests.push_back(mean);
    if (mean >= kRailIsOffV && !first_rest)
      first_rest = rests.empty() ? std::numeric_limits<double>::infinity() : lower_median(rests);
    block.clear();
  });
  double noise = lower_median(by_lag[0]);
  for (const std::vector<double>& values : by_lag) noise = std::min(noise, lower_median(values));
  // A front end's noise is not white, so neighbouring samples understate it; and what a wire does
  // while it is on is no noise.
  if (!while_off.empty()) noise = std::min(lower_median(while_off), 4 * noise);
  noise = std::max(noise, instrument_.step / 2);
  constexpr double kRoundingNoise = 1e-4;
  instrument_.noise = noise < kRoundingNoise ? 0 : noise;
  // A rail may hang after a cycle for longer than it was off before it.
  const double usual_rest = lower_median(rests);
  const double rest = std::min(usual_rest, first_rest.value_or(usual_rest));
  instrument_.rest = instrument_.noise > 0 ? rest : std::min(rest, 0.0);
}

// The value near zero at which a list of corners spends the most time.
void Probe::measure_rest_of_corners() {
  std::map<double, double> seconds_at;
  std::optional<TracePoint> last;
  for_each([&](const TracePoint& point) {
    const std::optional<TracePoint> before = std::exchange(last, point);
    if (!before || !may_be_offset(before->value) || !may_be_offset(point.value)) return;
    const double middle = std::round(std::midpoint(before->value, point.value) * 1e3) / 1e3;
    seconds_at[middle] += to_seconds(point.time_ps - before->time_ps);
  });
  if (seconds_at.empty()) return;
  const auto longest = std::ranges::max_element(
      seconds_at, [](const auto& a, const auto& b) { return a.second < b.second; });
  instrument_.rest = std::min(longest->first, 0.0);
}

std::string describe(const Instrument& instrument, std::string_view unit) {
  const auto amount = [&](double value) {
    return unit == "V" ? fmt::format("{:.3g} mV", 1e3 * value)
                       : fmt::format("{:.3g} {}", value, unit);
  };
  std::vector<std::string> parts;
  if (instrument.sample_ps > 0)
    parts.push_back(format_sample_rate(1 / to_seconds(instrument.sample_ps)));
  if (instrument.noise > 0) parts.push_back("noise " + amount(instrument.noise) + " rms");
  if (instrument.step >= 1e-4) parts.push_back("steps of " + amount(instrument.step));
  if (std::abs(instrument.rest) >= 1e-3) parts.push_back("offset " + amount(instrument.rest));
  return join(parts, ", ");
}

std::string describe_spikes(std::uint64_t count) {
  return count == 0 ? "" : counted(count, "lone sample") + " taken for crosstalk";
}

}  // namespace vpanel
