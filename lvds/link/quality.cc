#include "lvds/link/quality.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "lvds/analog/levels.h"
#include "lvds/findings/rule.h"
#include "lvds/link/wire_hash.h"
#include "lvds/signal/over_range.h"

namespace vpanel {
namespace {

using Times = std::span<const Picoseconds>;

constexpr std::size_t kMinSteadyCycles = 64;
constexpr std::size_t kFewestComparedCycles = 32;

// Means are taken over pieces this long, so that a fault which starts part-way is not diluted.
constexpr std::size_t kPieceCycles = 512;

void raise_to(std::optional<double>& most, double value) {
  most = std::max(most.value_or(value), value);
}
void lower_to(std::optional<double>& least, double value) {
  least = std::min(least.value_or(value), value);
}

void keep_worst_duty(double& worst, double high_ratio) {
  const auto error = [](double ratio) { return std::abs(ratio - 4.0 / kSlots); };
  if (worst == 0 || error(high_ratio) > error(worst)) worst = high_ratio;
}

// The runs of cycles without a stop or a jump, less their ends, where a PLL settles.
std::vector<Times> steady_parts(Times rises_ps) {
  constexpr std::size_t kSettlingCycles = 4;
  std::vector<Times> parts;
  std::size_t first = 0;
  for (std::size_t i = 2; i <= rises_ps.size(); ++i) {
    const Picoseconds before_ps = rises_ps[i - 1] - rises_ps[i - 2];
    if (i < rises_ps.size() &&
        kSlots * std::abs(rises_ps[i] - rises_ps[i - 1] - before_ps) <= 2 * before_ps)
      continue;
    if (i - first >= kMinSteadyCycles)
      parts.push_back(rises_ps.subspan(first + kSettlingCycles, i - first - 2 * kSettlingCycles));
    first = i - 1;
  }
  return parts;
}

// Each shares its last rise with the next.
std::vector<Times> pieces_of(Times rises_ps) {
  std::vector<Times> pieces;
  for (; rises_ps.size() > 3 * kPieceCycles / 2; rises_ps = rises_ps.subspan(kPieceCycles))
    pieces.push_back(rises_ps.first(kPieceCycles + 1));
  pieces.push_back(rises_ps);
  return pieces;
}

double mean_period_ps(Times rises_ps) {
  return static_cast<double>(rises_ps.back() - rises_ps.front()) / (rises_ps.size() - 1);
}

// A capture that was converted from samples has a finer unit than its edges can have.
double grid_ps(std::span<const Row> rows, double period_ps) {
  constexpr std::size_t kEnoughRows = 4096;
  Picoseconds grid = 0;
  for (std::size_t i = 2; i < std::min(rows.size(), kEnoughRows) && grid != 1; ++i)
    grid = std::gcd(grid, rows[i].time_ps - rows[1].time_ps);
  const bool is_ideal = grid > 0.9 * period_ps / kSlots;
  return is_ideal ? 0 : static_cast<double>(grid);
}

// Where some edges lie. A distance from the nearest bit boundary is in 65536ths of a bit, so that
// finding it is a cast.
struct EdgeTally {
  std::int64_t count = 0;
  std::int64_t since_rise_ps = 0;
  std::int64_t late_sum = 0;
  std::int32_t earliest = INT16_MAX;
  std::int32_t latest = INT16_MIN;

  void add(const EdgeTally& more) {
    count += more.count;
    since_rise_ps += more.since_rise_ps;
    late_sum += more.late_sum;
    earliest = std::min(earliest, more.earliest);
    latest = std::max(latest, more.latest);
  }
};

// The clock's high time, and where the lanes' edges lie in their bits. Every row of a capture comes
// through here, so each is only tallied under the set of wires that it changes.
void measure_piece(std::span<const Row> rows, const LinkWires& link, const WireHash hash,
                   Times rises_ps, LinkQuality& quality) {
  constexpr int kFewestEdges = 16;
  constexpr int kFractionBits = 40;
  constexpr std::int64_t kOne = std::int64_t{1} << kFractionBits;
  std::array<EdgeTally, WireHash::kSize> tallies;
  const Row* row = &*std::ranges::lower_bound(rows, rises_ps.front(), {}, &Row::time_ps);
  for (std::size_t cycle = 0; cycle + 1 < rises_ps.size(); ++cycle) {
    const Picoseconds rise_ps = rises_ps[cycle];
    const Picoseconds end_ps = rises_ps[cycle + 1];
    const std::int64_t steps_per_ps = 65536 * kSlots * kOne / (end_ps - rise_ps);
    for (; row->time_ps < end_ps; ++row) {
      const std::uint64_t changed = (row->high ^ row[-1].high) & ~(row->unknown | row[-1].unknown);
      const Picoseconds phase_ps = row->time_ps - rise_ps;
      const auto late =
          static_cast<std::int16_t>((phase_ps * steps_per_ps + kOne / 2) >> kFractionBits);
      tallies[hash(changed)].add({1, phase_ps, late, late, late});
    }
  }
  const auto edges_of = [&](std::uint64_t wire) {
    EdgeTally edges;
    hash.for_each_state([&](std::uint64_t changed) {
      if ((changed & wire) != 0) edges.add(tallies[hash(changed)]);
    });
    return edges;
  };

  const double bit_ps = mean_period_ps(rises_ps) / kSlots;
  const double step_ps = bit_ps / 65536;
  const Picoseconds high_ps = edges_of(std::uint64_t{1} << link.clock).since_rise_ps;
  keep_worst_duty(quality.clock_high_ratio, static_cast<double>(high_ps) /
                                                static_cast<double>(rises_ps.back() - rises_ps[0]));
  std::uint64_t all_lanes = 0;
  for (int lane = 0; lane < kMaxLanes; ++lane) {
    all_lanes |= link.lane_bit(lane);
    const EdgeTally edges = edges_of(link.lane_bit(lane));
    if (edges.count >= kFewestEdges)
      raise_to(quality.skew_ps, step_ps * std::abs(edges.late_sum) / edges.count);
  }
  const EdgeTally edges = edges_of(all_lanes);
  if (edges.count < kFewestEdges) return;
  lower_to(quality.setup_ps, bit_ps / 2 - step_ps * edges.latest);
  lower_to(quality.hold_ps, bit_ps / 2 + step_ps * edges.earliest);
}

void measure_spread(Times rises_ps, double jitter_ps, LinkQuality& quality) {
  // One period of the slowest usual modulation, 30 kHz.
  constexpr Picoseconds kShortestQuietPs = 33 * kMicrosecond;
  // Averaging takes out jitter and the capture's resolution, and leaves rates up to 200 kHz.
  const double window_ps = std::max(3e5, 500 * quality.resolution_ps);
  const auto cycles = 2 * static_cast<std::size_t>(1 + window_ps / quality.period_ps / 2);
  if (rises_ps.size() < 8 * cycles) return;
  const std::size_t stride = std::max<std::size_t>(1, cycles / 8);
  std::vector<Picoseconds> spans_ps;
  for (std::size_t i = 0; i + cycles < rises_ps.size(); i += stride)
    spans_ps.push_back(rises_ps[i + cycles] - rises_ps[i]);
  const auto [least_ps, most_ps] = std::ranges::minmax(spans_ps);
  const auto both_ps = static_cast<double>(most_ps + least_ps);
  const double ratio = static_cast<double>(most_ps - least_ps) / both_ps;
  const double doubt = (4 * quality.resolution_ps + 2 * jitter_ps) / both_ps;
  if (ratio <= doubt) {
    if (rises_ps.back() - rises_ps.front() < kShortestQuietPs) return;
    raise_to(quality.spread_ratio, 0);
    quality.spread_doubt_ratio = std::max(quality.spread_doubt_ratio, doubt);
    return;
  }

  std::vector<Picoseconds> turns_ps;  // Where the rate reaches the other end of its range.
  std::optional<bool> was_slow;
  for (std::size_t i = 0; i < spans_ps.size(); ++i) {
    const Picoseconds quarters = 4 * (spans_ps[i] - least_ps) / (most_ps - least_ps);
    if (quarters == 1 || quarters == 2) continue;
    if (was_slow == (quarters == 0)) turns_ps.push_back(rises_ps[i * stride]);
    was_slow = quarters > 0;
  }
  // One step of the rate is a change of mode, or a part of a sweep whose depth is unknown.
  if (turns_ps.size() < 2) return;
  raise_to(quality.spread_ratio, ratio);
  if (turns_ps.size() % 2 == 0 && turns_ps.size() > 2) turns_ps.pop_back();
  if (turns_ps.size() > 2) raise_to(quality.spread_rate_hz, 0.5e12 / mean_period_ps(turns_ps));
}

void measure_clock(Times rises_ps, LinkQuality& quality) {
  Picoseconds jitter_ps = 0;
  for (std::size_t i = 2; i < rises_ps.size(); ++i)
    jitter_ps = std::max(jitter_ps, std::abs(rises_ps[i] - 2 * rises_ps[i - 1] + rises_ps[i - 2]));
  quality.jitter_ps = std::max(quality.jitter_ps, static_cast<double>(jitter_ps));
  measure_spread(rises_ps, static_cast<double>(jitter_ps), quality);
}

void compare_clocks(Times first_ps, Times second_ps, LinkQuality& quality) {
  second_ps = {std::ranges::lower_bound(second_ps, first_ps.front()),
               std::ranges::lower_bound(second_ps, first_ps.back())};
  if (second_ps.size() < kFewestComparedCycles) return;
  first_ps = {std::ranges::upper_bound(first_ps, second_ps.front()) - 1,
              std::ranges::upper_bound(first_ps, second_ps.back()) + 1};
  Picoseconds sum_ps = 0;
  std::size_t cycle = 0;
  for (const Picoseconds rise_ps : second_ps) {
    while (first_ps[cycle + 1] <= rise_ps) ++cycle;
    sum_ps += std::min(rise_ps - first_ps[cycle], first_ps[cycle + 1] - rise_ps);
  }
  raise_to(quality.link_offset_ps, static_cast<double>(sum_ps) / second_ps.size());
  raise_to(quality.link_rate_ratio,
           std::abs(mean_period_ps(second_ps) / mean_period_ps(first_ps) - 1));
}

}  // namespace

void send_measurements(const LinkQuality& quality, Picoseconds end_ps, StreamSink& sink) {
  const auto send = [&](Quantity quantity, std::optional<double> value, double uncertainty,
                        double scale = 1) {
    if (!value) return;
    Measurement one = Measurement::at(quality.time_ps, quantity,
                                      std::round(*value * scale * 1e3) / 1e3, uncertainty * scale);
    one.end_ps = end_ps;
    sink.on_measurement(one);
  };
  const double resolution_ps = quality.resolution_ps;
  const double percent_per_ps = 100 / quality.period_ps;
  send("resolution_ps"_quantity, resolution_ps, 0);
  send("jitter_ps"_quantity, quality.jitter_ps, 2 * resolution_ps);
  send("jitter_percent"_quantity, quality.jitter_ps, 2 * resolution_ps, percent_per_ps);
  send("skew_ps"_quantity, quality.skew_ps, resolution_ps);
  send("skew_percent"_quantity, quality.skew_ps, resolution_ps, percent_per_ps);
  send("setup_ps"_quantity, quality.setup_ps, resolution_ps);
  send("hold_ps"_quantity, quality.hold_ps, resolution_ps);
  send("link_rate_percent"_quantity, quality.link_rate_ratio,
       resolution_ps / quality.period_ps / kFewestComparedCycles, 100);
  send("link_offset_ps"_quantity, quality.link_offset_ps, resolution_ps);
  send("link_offset_bits"_quantity, quality.link_offset_ps, resolution_ps,
       kSlots / quality.period_ps);

  constexpr double kLeastSpreadDoubtRatio = 5e-4;
  send("spread_percent"_quantity, quality.spread_ratio,
       std::max(quality.spread_doubt_ratio, kLeastSpreadDoubtRatio), 100);
  send("spread_rate_khz"_quantity, quality.spread_rate_hz, 0, 1e-3);
  if (!quality.spread_ratio) {
    sink.on_remark(
        Unobserved{"timing.spread"_rule,
                   "The clock was not seen for a whole sweep of its rate. Capture 100 microseconds "
                   "or more."});
  }

  const bool is_inverted =
      std::abs(quality.clock_high_ratio * kSlots - 3) < 0.3 && resolution_ps * percent_per_ps < 7;
  send(is_inverted ? "inverted_clock_high_percent"_quantity : "clock_high_percent"_quantity,
       quality.clock_high_ratio, resolution_ps / quality.period_ps, 100);
  if (!is_inverted) return;
  sink.on_remark(
      Finding{.rule = "link.polarity"_rule,
              .time_ps = quality.time_ps,
              .message = "The clock is high for three bits of seven instead of four: P and N "
                         "of its pair are exchanged.",
              .fix = "Exchange the two legs of the clock pair, or invert the clock's pattern.",
              .subject = "clock",
              .end_ps = end_ps});
}

std::vector<Picoseconds> rises_of(std::span<const Row> rows, int wire) {
  std::vector<Picoseconds> rises_ps(rows.size() / 2 + 1);
  std::size_t count = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    rises_ps[count] = rows[i].time_ps;
    count += (rows[i].high & ~rows[i - 1].high & ~rows[i - 1].unknown) >> wire & 1;
  }
  rises_ps.resize(count);
  return rises_ps;
}

std::optional<LinkQuality> measure_edges(std::span<const Row> rows,
                                         std::span<const LinkWires> links, double tick_ps) {
  std::optional<LinkQuality> quality;
  std::array<std::vector<Picoseconds>, kMaxLinks> rises_ps;
  std::vector<Times> first_pieces;
  for (std::size_t link = 0; link < links.size(); ++link) {
    const WireHash hash(links[link]);
    rises_ps[link] = rises_of(rows, links[link].clock);
    for (const Times part : steady_parts(rises_ps[link])) {
      if (!quality) {
        const double period_ps = mean_period_ps(part);
        quality = {part.front(), period_ps, std::max({1.0, tick_ps, grid_ps(rows, period_ps)})};
      }
      measure_clock(part, *quality);
      for (const Times piece : pieces_of(part)) {
        measure_piece(rows, links[link], hash, piece, *quality);
        if (link == 0) first_pieces.push_back(piece);
      }
      if (links[link].clock == links[0].clock) continue;
      for (const Times piece : first_pieces) compare_clocks(piece, part, *quality);
    }
  }
  return quality;
}

std::optional<PairLevels> measure_pair(std::span<const Sample> samples) {
  constexpr int kFewestSwitches = 32;
  constexpr double kNoiseV = 0.03;
  const Points points = [&](const PointVisitor& visit) {
    for (const Sample& sample : samples) {
      if (!is_over_range(sample.value)) visit({sample.time_ps, sample.value});
    }
  };
  const Levels levels = find_wire_levels(points, /*is_sampled=*/true, kNoiseV);
  Comparator comparator(levels);
  int switches = -1;
  points([&](const TracePoint& point) { switches += comparator.add(point) ? 1 : 0; });
  if (levels.swing() == 0 || switches < kFewestSwitches) return std::nullopt;

  const auto [low_v, high_v] = levels;
  const bool is_differential =
      low_v < 0 && high_v > 0 && std::abs(low_v + high_v) < (high_v - low_v) / 2;
  if (is_differential) return PairLevels{switches, 1e3 * (high_v - low_v) / 2};
  return PairLevels{switches, 1e3 * (high_v - low_v), std::midpoint(low_v, high_v)};
}

}  // namespace vpanel
