#include "lvds/link/discovery/behavior.h"

#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>

namespace vpanel {
namespace {

// Enough to tell, and few enough to try every wire of a design against every clock.
constexpr std::size_t kSampledChanges = 256;
constexpr std::size_t kShortestLineClocks = 8;

// The indices of at most `kSampledChanges` items, spread over all `count`.
std::vector<std::size_t> spread_over(std::size_t count) {
  const std::size_t taken = std::min(count, kSampledChanges);
  std::vector<std::size_t> indices(taken);
  // An odd jitter keeps the picks from falling in step with a pattern.
  for (std::size_t i = 0; i < taken; ++i)
    indices[i] = i * count / taken + i * 7919 % (count / taken);
  return indices;
}

Picoseconds median_of(std::vector<Picoseconds> times_ps) {
  if (times_ps.empty()) return 0;
  const auto middle = times_ps.begin() + times_ps.size() / 2;
  std::ranges::nth_element(times_ps, middle);
  return *middle;
}

// The median time from a change to the one that is `stride` later.
Picoseconds usual_span_ps(const Trace& trace, std::size_t stride) {
  if (trace.times_ps.size() <= stride) return 0;
  std::vector<Picoseconds> spans_ps;
  for (const std::size_t i : spread_over(trace.times_ps.size() - stride))
    spans_ps.push_back(trace.times_ps[i + stride] - trace.times_ps[i]);
  return median_of(std::move(spans_ps));
}

bool slot_of(std::uint8_t word, int slot) {
  return (word >> (kSlots - 1 - (slot + kSlots) % kSlots) & 1) != 0;
}

std::vector<std::uint8_t> sample_words(const Trace& wire, const ClockBehavior& clock,
                                       double offset_bits) {
  // A word begins five bits before the clock rises.
  const double bit_ps = clock.period_ps / kSlots;
  const double first_ps = (offset_bits - 4.5) * bit_ps;
  std::vector<std::uint8_t> words;
  words.reserve(clock.rises_ps.size());
  const Picoseconds* const begin = wire.times_ps.data();
  const Picoseconds* const end = begin + wire.times_ps.size();
  const Picoseconds* next = begin;
  for (const Picoseconds rise_ps : clock.rises_ps) {
    unsigned word = 0;
    for (int slot = 0; slot < kSlots; ++slot) {
      const double from_rise_ps = first_ps + slot * bit_ps;
      while (next != end && static_cast<double>(*next - rise_ps) <= from_rise_ps) ++next;
      word = word << 1 | ((wire.first_value + (next - begin)) & 1);
    }
    words.push_back(word);
  }
  return words;
}

// How many pulses a slot has at `level`, if they are long and mostly alike; or else 0.
std::size_t count_lines(std::span<const std::uint8_t> words, int slot, bool level) {
  std::size_t pulses = 0;
  std::size_t repeats = 0;
  std::size_t length = 0;
  std::size_t last_length = 0;
  for (const std::uint8_t word : words) {
    if (slot_of(word, slot) == level) {
      ++length;
    } else if (length > 0) {
      ++pulses;
      repeats += length == last_length && length >= kShortestLineClocks ? 1 : 0;
      last_length = std::exchange(length, 0);
    }
  }
  return repeats >= 1 && 3 * repeats >= pulses ? pulses : 0;
}

// Whether a slot behaves as a sync does beside a DE that is in `de_slot`: it has no more than a
// pulse a line, and it is no copy of DE, as a colour bit of a flat picture is.
bool is_like_sync(const LaneBehavior& lane, int slot, int de_slot, std::size_t lines) {
  const auto apart = std::ranges::count_if(
      lane.words, [&](std::uint8_t word) { return slot_of(word, slot) != slot_of(word, de_slot); });
  const auto least_apart = std::min(apart, std::ssize(lane.words) - apart);
  const std::size_t changes = lane.changes_in(slot);
  return changes <= 2 * (lane.changes_in(de_slot) + lines) &&
         (changes < lines || static_cast<std::size_t>(least_apart) > lines / 2);
}

void find_lines(LaneBehavior& lane) {
  for (int slot = 0; slot < kSlots; ++slot) {
    for (const bool level : {true, false}) {
      const std::size_t lines = count_lines(lane.words, slot, level);
      if (lines == 0) continue;
      lane.traffic = Traffic::lines;
      const auto has_syncs_toward = [&](int step) {
        return is_like_sync(lane, slot + step, slot, lines) &&
               is_like_sync(lane, slot + 2 * step, slot, lines);
      };
      lane.has_de_in_place |= slot == 0 && level && has_syncs_toward(1);
      lane.has_control_bits |= has_syncs_toward(1) || has_syncs_toward(-1);
      if (lane.has_control_bits) return;
    }
  }
}

// The seven bits that begin `bit` bits into the stream.
unsigned bits_from(std::span<const std::uint8_t> words, std::size_t bit) {
  const unsigned both = words[bit / kSlots] << kSlots | words[bit / kSlots + 1];
  return both >> (kSlots - bit % kSlots) & 0x7F;
}

}  // namespace

bool ClockBehavior::has_lvds_duty() const {
  const double bits_from_half = std::abs(high_ratio - 0.5) * kSlots;
  return bits_from_half > 0.2 && bits_from_half < 0.9;
}

bool ClockBehavior::has_rate_of(const ClockBehavior& other) const {
  return std::abs(period_ps / other.period_ps - 1) < 0.004;
}

std::optional<ClockBehavior> clock_behavior(const Trace& wire, double slack_ps) {
  constexpr std::size_t kFewestCycles = 16;
  const std::vector<Picoseconds>& times_ps = wire.times_ps;
  if (times_ps.size() < 2 * kFewestCycles + 2) return std::nullopt;
  const auto usual_ps = static_cast<double>(usual_span_ps(wire, 2));
  const double tolerance_ps = std::max(usual_ps / 8, slack_ps);
  ClockBehavior clock;
  std::size_t steady = 0;
  for (std::size_t rise = wire.first_value; rise + 2 < times_ps.size(); rise += 2) {
    clock.rises_ps.push_back(times_ps[rise]);
    const auto period_ps = static_cast<double>(times_ps[rise + 2] - times_ps[rise]);
    if (std::abs(period_ps - usual_ps) <= tolerance_ps) {
      ++steady;
      clock.period_ps += period_ps;
      clock.high_ratio += static_cast<double>(times_ps[rise + 1] - times_ps[rise]);
    } else if (clock.rises_ps.size() - steady > times_ps.size() / 40) {
      return std::nullopt;
    }
  }
  clock.high_ratio /= clock.period_ps;
  clock.period_ps /= static_cast<double>(steady);
  return clock;
}

GridFit fit_to_grid(const Trace& trace, const ClockBehavior& clock, int steps) {
  const std::vector<Picoseconds>& rises_ps = clock.rises_ps;
  const auto first = std::ranges::lower_bound(trace.times_ps, rises_ps.front());
  const auto last = std::ranges::lower_bound(trace.times_ps, rises_ps.back());
  std::complex<double> sum;
  double count = 0;
  for (const std::size_t i : spread_over(last - first)) {
    const auto next = std::ranges::upper_bound(rises_ps, first[i]);
    const auto period_ps = static_cast<double>(next[0] - next[-1]);
    if (period_ps > 2 * clock.period_ps) continue;
    const double turns = steps * static_cast<double>(first[i] - next[-1]) / period_ps;
    sum += std::polar(1.0, 2 * std::numbers::pi * turns);
    ++count;
  }
  if (count == 0) return {};
  return {std::abs(sum) / count, std::arg(sum) / (2 * std::numbers::pi)};
}

bool is_serial(const Trace& wire, const ClockBehavior& clock) {
  constexpr std::size_t kFewestShortRuns = 8;
  // At 2.5 samples a bit, the edges of a clean lane still reach 0.55.
  constexpr double kLeastStrength = 0.35;
  if (wire.times_ps.size() <= kFewestShortRuns) return false;
  std::size_t glitches = 0;
  std::size_t short_runs = 0;
  for (const std::size_t i : spread_over(wire.times_ps.size() - 1)) {
    const double bits =
        static_cast<double>(wire.times_ps[i + 1] - wire.times_ps[i]) * kSlots / clock.period_ps;
    glitches += bits < 0.55 ? 1 : 0;
    short_runs += bits >= 0.55 && bits < kSlots - 0.5 ? 1 : 0;
  }
  return short_runs >= kFewestShortRuns && 4 * glitches < short_runs &&
         fit_to_grid(wire, clock, kSlots).strength > kLeastStrength;
}

std::size_t LaneBehavior::changes_in(int slot) const {
  std::size_t count = 0;
  for (std::size_t i = 1; i < words.size(); ++i)
    count += slot_of(words[i] ^ words[i - 1], slot) ? 1 : 0;
  return count;
}

LaneBehavior lane_behavior(const Trace& wire, const ClockBehavior& clock) {
  const bool serial = is_serial(wire, clock);
  LaneBehavior lane{
      .words = sample_words(wire, clock, serial ? fit_to_grid(wire, clock, kSlots).offset : 0)};
  if (!serial) {
    lane.traffic = wire.times_ps.size() > kChangesOfStartUp ? Traffic::not_serial : Traffic::silent;
    return lane;
  }
  std::size_t changes = 0;
  for (std::size_t i = 1; i < lane.words.size(); ++i)
    changes += lane.words[i] != lane.words[i - 1] ? 1 : 0;
  lane.traffic = changes > kChangesOfStartUp ? Traffic::payload : Traffic::idle;
  if (lane.traffic == Traffic::payload) find_lines(lane);
  return lane;
}

std::optional<Echo> echo_of(const LaneBehavior& original, const LaneBehavior& copy) {
  constexpr int kMaxDelayWords = 8;
  const std::size_t size = std::min(original.words.size(), copy.words.size());
  // Any two lanes are alike where both repeat one word.
  std::vector<std::size_t> news;
  for (std::size_t i = kMaxDelayWords + 1; i + kMaxDelayWords + 2 < size; ++i) {
    if (original.words[i] != original.words[i - 1]) news.push_back(i);
  }
  if (news.empty()) return std::nullopt;
  const std::vector<std::size_t> picks = spread_over(news.size());
  for (int step = 0; step <= 2 * kMaxDelayWords * kSlots; ++step) {
    const int delay_bits = step % 2 == 0 ? -step / 2 : (step + 1) / 2;
    for (const unsigned flip : {0, 0x7F}) {
      std::size_t misses = 0;
      const auto matches = [&](std::size_t pick) {
        for (const std::size_t i : {news[pick] - 1, news[pick]})
          misses += (bits_from(copy.words, kSlots * i + delay_bits) ^ flip) != original.words[i];
        return misses <= picks.size() / 32;
      };
      if (std::ranges::all_of(picks, matches)) return Echo{delay_bits, flip != 0};
    }
  }
  return std::nullopt;
}

bool are_shift_stages(const LaneBehavior& lane, const LaneBehavior& next) {
  const auto follows = [](const LaneBehavior& early, const LaneBehavior& late) {
    unsigned differing = 0;
    // The first words may be those of a reset.
    for (std::size_t i = early.words.size() / 2; i + 1 < early.words.size(); ++i)
      differing |= early.words[i] ^ bits_from(late.words, kSlots * i + 1);
    return std::popcount(differing) <= 1;
  };
  return follows(lane, next) || follows(next, lane);
}

std::optional<LineBehavior> line_behavior(const Trace& wire) {
  const std::vector<Picoseconds>& times_ps = wire.times_ps;
  const Picoseconds period_ps = usual_span_ps(wire, 2);
  if (times_ps.size() < 4) return std::nullopt;
  LineBehavior line{static_cast<double>(period_ps)};
  std::vector<Picoseconds> highs_ps;  // One for each steady period.
  Picoseconds longest_ps = period_ps + period_ps / 8;
  // The first change may be the end of a reset.
  for (std::size_t i = 0; i + 1 < times_ps.size(); ++i) {
    const Picoseconds run_ps = times_ps[i + 1] - times_ps[i];
    if (i > 0 && run_ps > longest_ps) {
      longest_ps = run_ps;
      line.rest_level = wire.values[i] != 0;
    }
    if (i + 2 == times_ps.size() ||
        std::abs(times_ps[i + 2] - times_ps[i] - period_ps) > period_ps / 32)
      continue;
    highs_ps.push_back(wire.values[i] != 0 ? run_ps : period_ps - run_ps);
  }
  if (highs_ps.size() < 2 || 3 * highs_ps.size() < 2 * (times_ps.size() - 2)) return std::nullopt;
  line.high_ratio = static_cast<double>(median_of(std::move(highs_ps))) / line.period_ps;
  return line;
}

std::optional<double> share_within(const Trace& trace, const Trace& enable, bool level,
                                   double margin_ps) {
  constexpr std::ptrdiff_t kFewestTelling = 4;
  const std::vector<Picoseconds>& edges_ps = enable.times_ps;
  if (edges_ps.empty()) return std::nullopt;
  const auto first = std::ranges::lower_bound(trace.times_ps, edges_ps.front());
  if (trace.times_ps.end() - first < kFewestTelling) return std::nullopt;
  const std::vector<std::size_t> picks = spread_over(trace.times_ps.end() - first);
  const auto is_within = [&](std::size_t pick) {
    const Picoseconds time_ps = first[pick];
    const auto next = std::ranges::upper_bound(edges_ps, time_ps);
    return (enable.value_before(next - edges_ps.begin()) != 0) == level ||
           static_cast<double>(time_ps - next[-1]) <= margin_ps ||
           (next != edges_ps.end() && static_cast<double>(*next - time_ps) <= margin_ps);
  };
  return static_cast<double>(std::ranges::count_if(picks, is_within)) /
         static_cast<double>(picks.size());
}

bool is_counting(const Trace& bus) {
  const std::vector<std::size_t> picks = spread_over(bus.values.size());
  const auto steps_by_one = [&](std::size_t i) {
    return bus.values[i] == bus.value_before(i) + 1 || bus.values[i] + 1 == bus.value_before(i);
  };
  return 3 * std::ranges::count_if(picks, steps_by_one) > 2 * std::ssize(picks);
}

Picoseconds usual_step_ps(const Trace& trace) { return usual_span_ps(trace, 1); }

}  // namespace vpanel
