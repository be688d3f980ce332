#pragma once

#include <optional>
#include <span>

#include "lvds/signal/capture.h"

// What a wire does, as evidence of what it is. `wire` is a bit position in the rows.

namespace vpanel {

struct ClockBehavior {
  double period_ps = 0;
  double high_ratio = 0;
  std::size_t steady_cycles = 0;

  /// High for four bits of seven, or for three if the legs of the pair are exchanged.
  [[nodiscard]] bool has_lvds_duty() const;
};

/// Set if the wire rises at a steady rate, whenever it runs at all.
std::optional<ClockBehavior> clock_behavior(std::span<const Row> rows, int wire);

/// Whether the wire holds levels for less than a period but never for much less than a bit, as a
/// lane does and neither a parallel bus nor a faster clock.
bool is_serial(std::span<const Row> rows, int wire, double period_ps);

/// Whether slot 0 of the wire carries long pulses at a steady rate, as DE does on lane 2.
bool carries_data_enable(std::span<const Row> rows, int clock, int wire);

}  // namespace vpanel
