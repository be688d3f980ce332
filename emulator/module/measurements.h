#pragma once

#include <map>
#include <optional>

#include "lvds/link/mapping.h"
#include "lvds/stream/stream.h"
#include "lvds/video/frame.h"

namespace vpanel {

/// The timing of the latest complete frame, or of the lines there were. Unset is not observed.
/// Horizontal figures count link clocks.
struct MeasuredTiming {
  std::optional<double> clock_hz;
  std::optional<int> h_active;
  std::optional<int> h_total;
  std::optional<int> v_active;
  std::optional<int> v_total;
  std::optional<double> frame_rate_hz;
  std::optional<SyncPulse> hsync;
  std::optional<SyncPulse> vsync;
};

/// The lowest and the highest of the measurements of one quantity.
struct Extremes {
  double lowest = INFINITY;
  double highest = -INFINITY;
  std::uint64_t count = 0;

  void add(double value) { *this = {std::min(lowest, value), std::max(highest, value), count + 1}; }
};

struct Measurements {
  std::optional<LinkInfo> link;
  Mapping mapping = Mapping::vesa_24;
  MeasuredTiming timing;
  std::map<Quantity, Extremes> link_quality;
  std::uint64_t frame_count = 0;  ///< Complete ones.
  std::uint64_t line_count = 0;   ///< In any frame.
  int width = 0;                  ///< Of the pictures, which is the panel's if it has one.
  int height = 0;
};

/// The figures that a stream in this mode would be measured to have.
inline MeasuredTiming timing_of(const Mode& mode) {
  return {mode.clock_hz,  mode.h.active,        mode.h.total(),   mode.v.active,
          mode.v.total(), mode.frame_rate_hz(), pulse_of(mode.h), pulse_of(mode.v)};
}

}  // namespace vpanel
