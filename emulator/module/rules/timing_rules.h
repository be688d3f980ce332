#pragma once

#include "emulator/module/rules/judge.h"
#include "lvds/video/frame.h"

namespace vpanel {

/// Judges the clock, the lines and the syncs of a frame, and its height if it is complete.
void check_frame(const Panel& panel, const LinkInfo& link, const Frame& frame, Judge& judge);

/// Judges the number of links and the clock, where there is no frame to take them from.
void check_link(const Panel& panel, const LinkInfo& link, double clock_hz, Picoseconds time_ps,
                Judge& judge);

/// Judges the vertical total, the frame rate and VS.
void check_period(const Panel& panel, const LinkInfo& link, const FramePeriod& period,
                  Judge& judge);

/// Judges a mode on paper by the same rules. A description names syncs whether or not the hardware
/// sends them, so `timing.sync_not_low` is not among those.
void check_mode(const Panel& panel, const Mode& mode, Judge& judge);

/// The depth of the clock's spread, from the periods of the runs of words in a frame. A recording
/// may have no other trace of it. Only a deep spread shows in this way.
std::optional<Measurement> spread_of_runs(std::vector<double> periods_ps, Picoseconds time_ps);

}  // namespace vpanel
