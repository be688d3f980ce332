#include "lvds/link/quality.h"

#include <algorithm>
#include <numeric>

namespace vpanel {
namespace {

constexpr std::size_t kMinSteadyCycles = 64;

void raise_to(std::optional<double>& most, double value) {
  most = std::max(most.value_or(value), value);
}
void lower_to(std::optional<double>& least, double value) {
  least = std::min(least.value_or(value), value);
}

struct WireEdges {
  std::vector<Picoseconds> all_ps;
  std::vector<Picoseconds> rising_ps;
};

WireEdges edges_of(std::span<const Row> rows, int wire) {
  WireEdges edges;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const bool is_known = ((rows[i].unknown | rows[i - 1].unknown) >> wire & 1) == 0;
    if (((rows[i].high ^ rows[i - 1].high) >> wire & 1) == 0 || !is_known) continue;
    edges.all_ps.push_back(rows[i].time_ps);
    if ((rows[i].high >> wire & 1) != 0) edges.rising_ps.push_back(rows[i].time_ps);
  }
  return edges;
}

// The longest run of cycles without a stop or a jump, less its ends, where a PLL settles.
std::span<const Picoseconds> steady_part(std::span<const Picoseconds> rises_ps) {
  constexpr std::size_t kSettlingCycles = 4;
  std::span<const Picoseconds> longest;
  std::size_t first = 0;
  for (std::size_t i = 2; i <= rises_ps.size(); ++i) {
    const Picoseconds before_ps = rises_ps[i - 1] - rises_ps[i - 2];
    if (i < rises_ps.size() &&
        std::abs(rises_ps[i] - rises_ps[i - 1] - before_ps) <= before_ps / kSlots)
      continue;
    if (i - first > longest.size()) longest = rises_ps.subspan(first, i - first);
    first = i - 1;
  }
  if (longest.size() < kMinSteadyCycles) return {};
  return longest.subspan(kSettlingCycles, longest.size() - 2 * kSettlingCycles);
}

double mean_period_ps(std::span<const Picoseconds> rises_ps) {
  return static_cast<double>(rises_ps.back() - rises_ps.front()) / (rises_ps.size() - 1);
}

// Calls `visit` with each edge's distance from the rise before it, and with that cycle's period.
void for_each_phase(std::span<const Picoseconds> edges_ps, std::span<const Picoseconds> rises_ps,
                    const auto& visit) {
  std::size_t cycle = 0;
  for (const Picoseconds edge_ps : edges_ps) {
    if (edge_ps < rises_ps.front() || edge_ps >= rises_ps.back()) continue;
    while (rises_ps[cycle + 1] <= edge_ps) ++cycle;
    visit(static_cast<double>(edge_ps - rises_ps[cycle]),
          static_cast<double>(rises_ps[cycle + 1] - rises_ps[cycle]));
  }
}

// A capture that was converted from samples has a finer unit than its edges can have.
double grid_ps(std::span<const Row> rows, double period_ps) {
  constexpr std::size_t kEnoughRows = 4096;
  Picoseconds grid = 0;
  for (std::size_t i = 2; i < std::min(rows.size(), kEnoughRows); ++i)
    grid = std::gcd(grid, rows[i].time_ps - rows[1].time_ps);
  const bool is_ideal = grid > 0.9 * period_ps / kSlots;
  return is_ideal ? 0 : static_cast<double>(grid);
}

void measure_lane(const WireEdges& lane, std::span<const Picoseconds> rises_ps,
                  LinkQuality& quality) {
  double sum_ps = 0;
  std::size_t count = 0;
  for_each_phase(lane.all_ps, rises_ps, [&](double phase_ps, double period_ps) {
    const double bit_ps = period_ps / kSlots;
    const double late_ps = phase_ps - bit_ps * std::rint(phase_ps / bit_ps);
    lower_to(quality.setup_ps, bit_ps / 2 - late_ps);
    lower_to(quality.hold_ps, bit_ps / 2 + late_ps);
    sum_ps += late_ps;
    ++count;
  });
  if (count >= 16) raise_to(quality.skew_ps, std::abs(sum_ps / count));
}

void measure_spread(std::span<const Picoseconds> rises_ps, LinkQuality& quality) {
  // Averaging takes out jitter and the capture's resolution, and leaves rates up to 200 kHz.
  const double window_ps = std::max(3e5, 500 * quality.resolution_ps);
  const auto cycles = 2 * static_cast<std::size_t>(1 + window_ps / quality.period_ps / 2);
  if (rises_ps.size() < 8 * cycles) return;
  const auto period_at = [&](std::size_t i) {
    return mean_period_ps(rises_ps.subspan(i, cycles + 1));
  };
  double least_ps = period_at(0);
  double most_ps = least_ps;
  for (std::size_t i = 0; i + cycles < rises_ps.size(); ++i) {
    least_ps = std::min(least_ps, period_at(i));
    most_ps = std::max(most_ps, period_at(i));
  }
  std::vector<Picoseconds> sweeps_ps;
  bool is_slow = true;
  for (std::size_t i = 0; i + cycles < rises_ps.size(); ++i) {
    const double place = (period_at(i) - least_ps) / (most_ps - least_ps);
    if (!is_slow && place > 0.75) sweeps_ps.push_back(rises_ps[i]);
    is_slow = place > 0.75 || (is_slow && place > 0.25);
  }
  // One step of the rate is a change of mode, and a ripple within the resolution is nothing.
  const bool is_modulated =
      sweeps_ps.size() >= 2 &&
      most_ps - least_ps > (4 * quality.resolution_ps + 2 * quality.jitter_ps) / cycles;
  raise_to(quality.spread_ratio, is_modulated ? (most_ps - least_ps) / (most_ps + least_ps) : 0);
  if (is_modulated) raise_to(quality.spread_rate_hz, 1e12 / mean_period_ps(sweeps_ps));
}

void measure_clock(const WireEdges& clock, std::span<const Picoseconds> rises_ps,
                   LinkQuality& quality) {
  for (std::size_t i = 2; i < rises_ps.size(); ++i) {
    quality.jitter_ps = std::max<double>(
        quality.jitter_ps, std::abs(rises_ps[i] - 2 * rises_ps[i - 1] + rises_ps[i - 2]));
  }
  double high_ps = 0;
  for_each_phase(clock.all_ps, rises_ps,
                 [&](double phase_ps, double /*period_ps*/) { high_ps += phase_ps; });
  const double ratio = high_ps / static_cast<double>(rises_ps.back() - rises_ps.front());
  const auto error = [](double high_ratio) { return std::abs(high_ratio - 4.0 / kSlots); };
  if (quality.clock_high_ratio == 0 || error(ratio) > error(quality.clock_high_ratio))
    quality.clock_high_ratio = ratio;
  measure_spread(rises_ps, quality);
}

void compare_clocks(std::span<const Picoseconds> first_ps, std::span<const Picoseconds> second_ps,
                    LinkQuality& quality) {
  double sum_ps = 0;
  std::size_t count = 0;
  for_each_phase(second_ps, first_ps, [&](double phase_ps, double period_ps) {
    sum_ps += std::min(phase_ps, period_ps - phase_ps);
    ++count;
  });
  if (count < kMinSteadyCycles / 2) return;
  quality.link_offset_ps = sum_ps / count;
  const auto shared = std::ranges::lower_bound(second_ps, first_ps.front());
  const auto first =
      std::ranges::lower_bound(first_ps, *shared - static_cast<Picoseconds>(quality.period_ps / 2));
  const std::size_t cycles = std::min<std::size_t>(count, first_ps.end() - first);
  if (cycles > 1)
    quality.link_rate_ratio =
        std::abs(mean_period_ps({shared, cycles}) / mean_period_ps({first, cycles}) - 1);
}

}  // namespace

std::optional<LinkQuality> measure_edges(std::span<const Row> rows,
                                         std::span<const LinkWires> links, double tick_ps) {
  std::optional<LinkQuality> quality;
  std::vector<Picoseconds> first_rises_ps;
  for (const LinkWires& link : links) {
    const WireEdges clock = edges_of(rows, link.clock);
    const std::span<const Picoseconds> rises_ps = steady_part(clock.rising_ps);
    if (rises_ps.empty()) return quality;
    if (!quality) {
      const double period_ps = mean_period_ps(rises_ps);
      quality = {rises_ps.front(), period_ps, std::max({1.0, tick_ps, grid_ps(rows, period_ps)})};
      first_rises_ps.assign(rises_ps.begin(), rises_ps.end());
    } else if (link.clock != links.front().clock) {
      compare_clocks(first_rises_ps, rises_ps, *quality);
    }
    measure_clock(clock, rises_ps, *quality);
    for (const int lane : link.lanes) measure_lane(edges_of(rows, lane), rises_ps, *quality);
  }
  return quality;
}

void measure_levels(std::vector<double> volts, LinkQuality& quality) {
  constexpr std::ptrdiff_t kMinSamples = 16;
  constexpr double kNoiseV = 0.03;
  std::erase_if(volts, [](double value) { return !std::isfinite(value); });
  if (volts.empty()) return;
  std::ranges::sort(volts);
  // The medians of the two halves pass over the edges and the overshoot.
  const auto middle = std::ranges::lower_bound(volts, std::midpoint(volts.front(), volts.back()));
  if (middle - volts.begin() < kMinSamples || volts.end() - middle < kMinSamples) return;
  const double low_v = volts.begin()[(middle - volts.begin()) / 2];
  const double high_v = middle[(volts.end() - middle) / 2];
  if (high_v - low_v < kNoiseV) return;
  const bool is_differential =
      low_v < 0 && high_v > 0 && std::abs(low_v + high_v) < (high_v - low_v) / 2;
  const double swing_mv = 1e3 * (high_v - low_v) / (is_differential ? 2 : 1);
  lower_to(quality.least_swing_mv, swing_mv);
  raise_to(quality.most_swing_mv, swing_mv);
  if (is_differential) return;
  lower_to(quality.least_common_mode_v, std::midpoint(low_v, high_v));
  raise_to(quality.most_common_mode_v, std::midpoint(low_v, high_v));
}

}  // namespace vpanel
