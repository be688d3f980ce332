#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lvds/link/receiver.h"

namespace vpanel {

/// What the edges and the levels of a link show, over a stretch. Each figure is that of the worst
/// pair. Unset is not observed.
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
  std::optional<double> spread_rate_hz;

  std::optional<double> link_offset_ps;   ///< Of the second link's clock from the first's.
  std::optional<double> link_rate_ratio;  ///< By how much their rates differ.

  std::optional<double> least_swing_mv;
  std::optional<double> most_swing_mv;
  std::optional<double> least_common_mode_v;
  std::optional<double> most_common_mode_v;
};

/// Measures the edges in `rows`. `tick_ps` is the capture's unit of time. Nothing comes back unless
/// the clock runs steadily for a while.
std::optional<LinkQuality> measure_edges(std::span<const Row> rows,
                                         std::span<const LinkWires> links, double tick_ps);

/// Adds the levels of one pair, from samples of a differential probe or of one leg, in volts.
void measure_levels(std::vector<double> volts, LinkQuality& quality);

}  // namespace vpanel
