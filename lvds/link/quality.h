#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lvds/link/receiver.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// What the edges of a link show, over a stretch. Each value is that of the worst
/// pair at its worst moment. Unset is not observed.
struct LinkQuality {
  Picoseconds time_ps = 0;
  double period_ps = 0;
  double resolution_ps = 0;  ///< No edge is known better than this.
  double clock_high_ratio = 0;
  double jitter_ps = 0;  ///< The largest change of the period from one cycle to the next.

  std::optional<double> skew_ps;   ///< A lane's mean distance from the clock's bit boundaries.
  std::optional<double> setup_ps;  ///< These two are about the middle of the bit.
  std::optional<double> hold_ps;

  std::optional<double> spread_ratio;  ///< The furthest that the clock strays from its middle.
  double spread_doubt_ratio = 0;       ///< A spread below this is lost in jitter and resolution.
  std::optional<double> spread_rate_hz;

  std::optional<double> link_offset_ps;   ///< Of the second link's clock from the first's.
  std::optional<double> link_rate_ratio;  ///< By how much their rates differ.
};

/// Sends each figure as a measurement that ends at `end_ps`.
void send_measurements(const LinkQuality& quality, Picoseconds end_ps, StreamSink& sink);

/// The times at which a wire rises.
std::vector<Picoseconds> rises_of(std::span<const Row> rows, int wire);

/// Measures the edges in `rows`. `tick_ps` is the capture's unit of time. Nothing comes back unless
/// the clock runs steadily for a while.
std::optional<LinkQuality> measure_edges(std::span<const Row> rows,
                                         std::span<const LinkWires> links, double tick_ps);

/// The levels between which one pair switches.
struct PairLevels {
  int switches = 0;
  double swing_mv = 0;
  std::optional<double> common_mode_v;  ///< Unset for a differential probe.
};

/// From consecutive samples of a differential probe or of one leg, in volts. Nothing comes back for
/// noise or a slow slope.
std::optional<PairLevels> measure_pair(std::span<const Sample> samples);

}  // namespace vpanel
