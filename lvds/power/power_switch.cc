#include "lvds/power/power_switch.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "lvds/findings/rule.h"
#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

constexpr double kMostLegV = 1.7;
// The weakest legal pair swings 0.1 V either way, and a usual scope has less noise than this.
constexpr double kFaintestSwingV = 0.07;
constexpr double kMostNoiseV = 0.13;

// A lane may keep still for a vertical blanking, and a PWM for 50 ms.
constexpr Picoseconds kLongestBlankingPs = 3 * kMillisecond;
constexpr Picoseconds kLongestPwmPausePs = 50 * kMillisecond;

// Any slower, and a PWM of some kilohertz looks like a sound one of another frequency.
constexpr Picoseconds kSlowestPwmSamplePs = 250 * kMicrosecond;
constexpr int kSamplesOfAPwmCycle = 20;
constexpr double kFastestUsualPwmHz = 20e3;

struct Moments {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double value) {
    ++count;
    sum += value;
    squares += value * value;
  }
  [[nodiscard]] double mean() const { return count > 0 ? sum / count : 0; }
  [[nodiscard]] double rms() const {
    return std::sqrt(std::max(0.0, squares / count - mean() * mean()));
  }
};

std::vector<Moments> moments_by_block(Probe& probe) {
  const double size = std::max(32.0, static_cast<double>(probe.count()) / 2048);
  std::vector<Moments> blocks(1);
  probe.for_each([&](const TracePoint& point) {
    if (!std::isnan(point.value)) blocks.back().add(point.value);
    if (blocks.back().count >= size) blocks.emplace_back();
  });
  blocks.pop_back();
  return blocks;
}

// Without the sign of a value that rounds to zero.
std::string two_decimals(double volts) {
  return fmt::format("{:.2f}", std::round(100 * volts) / 100 + 0.0);
}

double on_value(const PowerColumn& column, double is_high) {
  return std::isnan(is_high) || !column.inverted ? is_high : 1 - is_high;
}

}  // namespace

SwitchReader::SwitchReader(const std::string& file, Probe& probe, Picoseconds end_ps)
    : file_(file),
      probe_(probe),
      end_ps_(end_ps),
      sample_ps_(probe.instrument().sample_ps),
      events_(file) {
  if (find_logic_levels()) look_ = Look::level;
  if (look_ == Look::flat && sample_ps_ > 0 && probe_.is_analog() && find_swings()) {
    look_ = Look::swinging;
    return;
  }
  find_edges();
  if (look_ == Look::level) classify_edges();
}

bool SwitchReader::find_logic_levels() {
  const bool is_sampled = sample_ps_ > 0 && probe_.is_analog();
  // Large swings first, so that a drift cannot hide one short pulse.
  levels_ = find_levels(probe_.points(), is_sampled, kLeastHighV / 2);
  if (levels_.high >= kLeastHighV && levels_.low < 0.4 * levels_.high) return true;
  levels_ = find_levels(probe_.points(), is_sampled);
  if (levels_.swing() > 0.1 + 3 * probe_.instrument().noise) drift_ = levels_;
  levels_ = {levels_.threshold(), levels_.threshold()};
  return false;
}

std::optional<double> SwitchReader::threshold_v() const {
  if (look_ == Look::swinging) return std::nullopt;
  return look_ == Look::flat ? kLeastHighV : levels_.threshold();
}

// A small step that is far above the noise is what the scope was set to show, through a 10x probe
// that it takes for a 1x one.
bool SwitchReader::has_no_logic_levels() const {
  if (look_ != Look::flat || !drift_ || drift_->low >= kLeastHighV) return false;
  const double noise = probe_.instrument().noise;
  return drift_->high >= kLeastHighV || (noise > 0 && drift_->swing() > 40 * noise);
}

// An edge counts once it is clear of the noise, and is dated to where it passed the middle.
void SwitchReader::find_edges() {
  const double noise = probe_.instrument().noise;
  Comparator comparator(levels_, noise);
  bool is_first = true;
  probe_.for_each([&](const TracePoint& point) {
    const std::optional<Crossing> edge = comparator.add(point);
    if (!edge) return;
    if (is_first) start_ps_ = edge->time_ps;
    const Picoseconds lingered_ps = noise > 0 ? edge->confirmed_ps - edge->time_ps : 0;
    const Doubt doubt{0, sample_ps_ + lingered_ps, lingered_ps};
    events_.push({edge->time_ps, Channel::video, edge->side,
                  std::exchange(is_first, false) ? Doubt{} : doubt});
  });
}

void SwitchReader::classify_edges() {
  std::optional<Level> last;
  std::array<Picoseconds, 3> rises_ps{};
  std::uint64_t rise_count = 0;
  std::uint64_t steady_count = 0;
  events_.for_each([&](const Level& edge) {
    const std::optional<Level> before = std::exchange(last, edge);
    if (!before) return;
    if (!first_event_ps_) first_event_ps_ = edge.time_ps;
    if (before->value == 1) high_ps_ += edge.time_ps - before->time_ps;
    if (edge.value != 1) return;
    rises_ps = {rises_ps[1], rises_ps[2], edge.time_ps};
    if (++rise_count < 3) return;
    const Picoseconds period_ps = rises_ps[2] - rises_ps[1];
    const Picoseconds change_ps = std::abs(period_ps - (rises_ps[1] - rises_ps[0]));
    if (period_ps > 4 * sample_ps_ && change_ps <= sample_ps_ + period_ps / 20) ++steady_count;
  });
  if (last && last->value == 1) high_ps_ += end_ps_ - last->time_ps;

  // A contact that bounces makes fewer edges than this.
  constexpr std::uint64_t kFewestToggles = 64;
  const Pace fast = pace(std::max(kMillisecond, 20 * sample_ps_));
  if (fast.count >= kFewestToggles && fast.count >= rise_count) look_ = Look::toggling;
  if (steady_count >= 4 && 5 * steady_count >= 4 * (rise_count - 2)) look_ = Look::pulses;
}

// A pair at rest shows only the instrument's noise, which the quietest blocks give.
bool SwitchReader::find_swings() {
  const std::vector<Moments> blocks = moments_by_block(probe_);
  if (blocks.size() < 2 || std::abs(levels_.high) > kMostLegV) return false;
  const double quietest = std::ranges::min(blocks, {}, &Moments::rms).rms();
  Moments noise;
  Moments centre;
  double loudest = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (i > 0) loudest = std::max(loudest, std::min(blocks[i - 1].rms(), blocks[i].rms()));
    if (blocks[i].rms() > 2 * quietest + kFaintestSwingV / 4) continue;
    noise.add(blocks[i].rms());
    centre.add(blocks[i].mean());
  }
  const bool never_rests = noise.mean() > kMostNoiseV;
  if (!never_rests && loudest < std::max(kFaintestSwingV, 1.8 * noise.mean())) return false;

  // Noise gets this far now and then, but not three times in a few samples.
  constexpr int kFewSamples = 16;
  const double reach = std::max(never_rests ? 0 : 3.5 * noise.mean(), 0.4 * loudest);
  levels_ = {centre.mean() - loudest, centre.mean() + loudest};
  std::array<Picoseconds, 3> swings_ps{-kMaxTime, -kMaxTime, -kMaxTime};
  bool has_begun = false;
  double last_excess = 0;
  probe_.for_each([&](const TracePoint& point) {
    if (!std::exchange(has_begun, true))
      events_.push({start_ps_ = point.time_ps, Channel::video, 0});
    const double excess = point.value - centre.mean();
    const double before = std::exchange(last_excess, excess);
    if (std::isnan(excess) || std::abs(excess) <= reach) return;
    // Noise that is slower than the sampling stays out for several samples, which count as one.
    const bool stays_out = std::abs(before) > reach && before * excess > 0;
    if (stays_out && !never_rests && std::abs(excess) < 5.5 * noise.mean()) return;
    swings_ps = {swings_ps[1], swings_ps[2], point.time_ps};
    if (swings_ps[0] < swings_ps[2] - kFewSamples * sample_ps_) return;
    events_.push({swings_ps[1], Channel::video, 1});
    if (!first_event_ps_) first_event_ps_ = swings_ps[1];
  });
  return true;
}

SwitchReader::Pace SwitchReader::pace(Picoseconds longest_step_ps) {
  Pace pace;
  std::optional<Picoseconds> last_ps;
  events_.for_each([&](const Level& event) {
    if (event.time_ps == start_ps_) return;
    const Picoseconds step_ps = event.time_ps - last_ps.value_or(-kMaxTime);
    if (last_ps && step_ps <= longest_step_ps) pace = {pace.count + 1, pace.total_ps + step_ps};
    last_ps = event.time_ps;
  });
  return pace;
}

bool SwitchReader::is_aliased_pwm() {
  const Pace pulses = pace(2 * kLongestPwmPausePs);
  return sample_ps_ > 0 && pulses.count >= 4 &&
         (sample_ps_ > kSlowestPwmSamplePs ||
          2 * pulses.mean_ps() < kSamplesOfAPwmCycle * sample_ps_);
}

std::uint64_t SwitchReader::write_edges(const PowerColumn& column, Tape<Level>& levels) {
  const bool drops_lone_samples = probe_.may_have_crosstalk() && column.channel != Channel::pwm;
  std::uint64_t lone_count = 0;
  std::optional<Level> waiting;
  events_.for_each([&](Level edge) {
    edge = {edge.time_ps, column.channel, on_value(column, edge.value), edge.doubt};
    if (waiting && drops_lone_samples && 2 * (edge.time_ps - waiting->time_ps) < 3 * sample_ps_ &&
        !std::isnan(edge.value + waiting->value)) {
      // A lone first sample has no edge before it to cancel against.
      waiting = waiting->time_ps == start_ps_
                    ? std::optional(Level{start_ps_, column.channel, edge.value})
                    : std::nullopt;
      ++lone_count;
      return;
    }
    if (waiting) levels.push(*waiting);
    waiting = edge;
  });
  if (waiting) levels.push(*waiting);
  return lone_count;
}

// The signal is on from the first event of a burst to its last. Between bursts a lane is off, and a
// PWM is at its steady level.
void SwitchReader::write_bursts(const PowerColumn& column, Tape<Level>& levels) {
  const bool is_pwm = column.channel == Channel::pwm;
  const Channel channel = is_pwm ? Channel::pwm_duty : column.channel;
  const Picoseconds pause_ps = is_pwm ? kLongestPwmPausePs : kLongestBlankingPs;
  const Picoseconds step_ps =
      std::max(sample_ps_, pace(std::max(2 * pause_ps, 20 * sample_ps_)).mean_ps());
  // Events that come at random leave such a pause once in ten million.
  const Picoseconds hold_ps = std::max(pause_ps, 16 * step_ps);
  const Picoseconds doubt_ps = 4 * step_ps;
  const auto steady = [&](const Level& event) {
    return is_pwm ? on_value(column, event.value) : 0;
  };

  std::optional<Level> last;
  Picoseconds first_ps = 0;
  Picoseconds on_ps = 0;
  std::uint64_t count = 0;
  const auto end_burst = [&] {
    constexpr std::uint64_t kFewestEvents = 4;
    const bool was_running = first_ps == start_ps_;
    if (count >= kFewestEvents) {
      const double duty =
          static_cast<double>(on_ps) / static_cast<double>(last->time_ps - first_ps);
      levels.push(
          {first_ps, channel, is_pwm ? duty : 1, {0, was_running ? 0 : doubt_ps + sample_ps_}});
      if (end_ps_ - last->time_ps <= hold_ps) return;
    }
    levels.push({count < kFewestEvents && was_running ? first_ps : last->time_ps,
                 channel,
                 steady(*last),
                 {0, sample_ps_, doubt_ps}});
  };
  events_.for_each([&](const Level& event) {
    // A burst that begins as early as it can was running before the trace.
    const Picoseconds longest_ps = count == 1 && first_ps == start_ps_ ? 2 * doubt_ps : hold_ps;
    if (last && event.time_ps - last->time_ps > longest_ps) {
      end_burst();
      count = 0;
    }
    if (count++ == 0) {
      first_ps = event.time_ps;
      on_ps = 0;
    } else if (on_value(column, last->value) == 1) {
      on_ps += event.time_ps - last->time_ps;
    }
    last = event;
  });
  if (last) end_burst();
}

std::string SwitchReader::write(const PowerColumn& column, Tape<Level>& levels,
                                std::vector<Remark>& remarks) {
  if (column.channel == Channel::pwm && look_ != Look::swinging && is_aliased_pwm()) {
    remarks.emplace_back(Unobserved{
        "backlight.pwm"_rule,
        fmt::format("At {} the PWM may be aliased, so it has no frequency. Record at {} times its "
                    "frequency or more: {} does for any usual one.",
                    format_sample_rate(1 / to_seconds(sample_ps_)), kSamplesOfAPwmCycle,
                    format_sample_rate(kSamplesOfAPwmCycle * kFastestUsualPwmHz)),
        /*bars_pass=*/true});
    write_bursts(column, levels);
    return "on while it pulses";
  }
  const bool toggles =
      look_ == Look::toggling || (look_ == Look::pulses && pace(kMillisecond).count > 64);
  const bool is_video = column.channel == Channel::video;
  if (has_no_logic_levels() || (look_ == Look::swinging && !is_video)) {
    throw Error(file_, fmt::format("the signal given as {} {}, which is no logic level. Check the "
                                   "probe's attenuation and coupling",
                                   to_string(column.channel), describe_look()));
  }
  if (look_ == Look::swinging || (toggles && is_video)) {
    write_bursts(column, levels);
    return look_ == Look::swinging ? "on while it " + describe_look() : "on while it toggles";
  }
  const std::uint64_t lone_count = write_edges(column, levels);
  std::string note;
  if (probe_.is_analog() && !probe_.is_only_0_and_1()) {
    note = look_ == Look::flat
               ? describe_look()
               : fmt::format("levels {} and {:.2f} V, threshold {:.2f} V",
                             two_decimals(levels_.low), levels_.high, levels_.threshold());
  }
  return add_clause(note, describe_spikes(lone_count));
}

std::string SwitchReader::describe_look() const {
  const Levels shown = look_ == Look::flat ? drift_.value_or(levels_) : levels_;
  const std::string range =
      probe_.is_only_0_and_1()
          ? "between 0 and 1"
          : fmt::format("between {} and {:.2f} V", two_decimals(shown.low), shown.high);
  const std::string from = format_time(first_event_ps_.value_or(start_ps_));
  switch (look_) {
    case Look::flat:
      if (drift_) return "only drifts " + range;
      return probe_.is_analog() ? fmt::format("stays at {} V", two_decimals(levels_.high))
                                : fmt::format("stays at {}", levels_.high);
    case Look::level:
      return fmt::format("switches {}, first at {}", range, from);
    case Look::pulses:
      return fmt::format("pulses {} from {} on", range, from);
    case Look::toggling:
      return fmt::format("toggles {} from {} on", range, from);
    case Look::swinging:
      break;
  }
  return fmt::format("swings {} from {} on", range, from);
}

}  // namespace vpanel
