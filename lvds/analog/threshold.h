#pragma once

#include <memory>

#include "lvds/signal/capture.h"

namespace vpanel {

/// The same capture, in which analog and real signals can be watched as wires too.
///
/// Each such wire switches half-way between the signal's own two levels, with hysteresis, at the
/// interpolated time of the crossing. A flat or merely noisy signal is constant. The levels are
/// those of the whole capture, so the first `read` then goes through all of it, by way of a Spool.
std::unique_ptr<Capture> with_thresholds(std::unique_ptr<Capture> capture);

}  // namespace vpanel
