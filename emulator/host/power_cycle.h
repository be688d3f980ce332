#pragma once

#include <vector>

#include "emulator/host/faults.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// What a host does from switching the panel on to switching it on again.
struct PowerPlan {
  /// In order of time, from 0. The supply is given whenever anything else changes, so each time is
  /// a whole row of a trace. Video is on for a whole number of frames.
  std::vector<Level> levels;
  Picoseconds duration_ps = 0;

  [[nodiscard]] std::vector<Channel> channels() const;
};

/// A cycle well inside every limit of `panel`, lit for about `lit_frames`, but for the `faults`.
PowerPlan plan_power_cycle(const Panel& panel, const Mode& mode, std::uint64_t lit_frames,
                           const Faults& faults);

}  // namespace vpanel
