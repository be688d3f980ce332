#include "lvds/link/behavior.h"

#include <algorithm>

#include "lvds/link/receiver.h"

namespace vpanel {

bool ClockBehavior::has_lvds_duty() const {
  const double bits_from_half = std::abs(high_ratio - 0.5) * kSlots;
  return bits_from_half > 0.2 && bits_from_half < 0.9;
}

std::optional<ClockBehavior> clock_behavior(std::span<const Row> rows, int wire) {
  constexpr std::size_t kMinCycles = 16;
  struct Cycle {
    Picoseconds period_ps;
    Picoseconds high_ps;
  };
  std::vector<Cycle> cycles;
  std::optional<Picoseconds> rise_ps;
  Picoseconds fall_ps = 0;
  bool was_high = true;
  for (const Row& row : rows) {
    const bool high = (row.high >> wire & 1) != 0;
    if (high && !was_high) {
      if (rise_ps) cycles.push_back({row.time_ps - *rise_ps, fall_ps - *rise_ps});
      rise_ps = row.time_ps;
    }
    if (!high && was_high) fall_ps = row.time_ps;
    was_high = high;
  }
  if (cycles.size() < kMinCycles) return std::nullopt;

  const auto middle = cycles.begin() + cycles.size() / 2;
  std::ranges::nth_element(cycles, middle, {}, &Cycle::period_ps);
  const Picoseconds median_ps = middle->period_ps;
  ClockBehavior clock;
  for (const Cycle& cycle : cycles) {
    if (std::abs(cycle.period_ps - median_ps) > median_ps / 8) continue;
    ++clock.steady_cycles;
    clock.period_ps += cycle.period_ps;
    clock.high_ratio += cycle.high_ps;
  }
  if (clock.steady_cycles < 0.95 * cycles.size() || median_ps > kMaxClockPeriod)
    return std::nullopt;
  clock.high_ratio /= clock.period_ps;
  clock.period_ps /= clock.steady_cycles;
  return clock;
}

bool is_serial(std::span<const Row> rows, int wire, double period_ps) {
  std::size_t glitches = 0;
  std::size_t bit_runs = 0;
  std::optional<Picoseconds> last_change_ps;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (((rows[i].high ^ rows[i - 1].high) >> wire & 1) == 0) continue;
    if (last_change_ps) {
      const double bits = (rows[i].time_ps - *last_change_ps) * kSlots / period_ps;
      glitches += bits < 0.55 ? 1 : 0;
      bit_runs += bits >= 0.55 && bits < kSlots - 0.5 ? 1 : 0;
    }
    last_change_ps = rows[i].time_ps;
  }
  return bit_runs >= 8 && glitches < bit_runs;
}

bool carries_data_enable(std::span<const Row> rows, int clock, int wire) {
  constexpr std::size_t kMinActiveClocks = 8;
  if (rows.empty()) return false;
  std::vector<ReceivedWord> words;
  Receiver({clock, {wire, wire, wire}}).feed(rows, rows.back().time_ps, words);

  std::size_t pulses = 0;
  std::size_t repeats = 0;
  std::size_t length = 0;
  std::size_t last_length = 0;
  for (const ReceivedWord& word : words) {
    if ((word.word & kDataEnable) != 0) {
      ++length;
    } else if (length > 0) {
      ++pulses;
      repeats += length == last_length && length >= kMinActiveClocks ? 1 : 0;
      last_length = length;
      length = 0;
    }
  }
  return repeats >= 1 && 3 * repeats >= pulses;
}

}  // namespace vpanel
