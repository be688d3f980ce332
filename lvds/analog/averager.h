#pragma once

#include "lvds/analog/probe.h"

namespace vpanel {

/// Takes a value, and how far off it may be either way.
using ReadingVisitor = std::function<void(const TracePoint&, double uncertainty)>;

/// Reads a measured quantity without the instrument's spikes, offset and noise.
///
/// Samples are averaged for as long as they agree within the noise, so an edge or a glitch keeps
/// every sample, while a plateau is known to a few millivolts.
Spikes read_averaged(Probe& probe, const ReadingVisitor& visit);

}  // namespace vpanel
