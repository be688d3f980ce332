#pragma once

#include <functional>
#include <memory>

#include "lvds/power/power_trace.h"

namespace vpanel {

/// Gives the mode in which to send a picture of some size on some number of links.
using ModeForSize = std::function<Mode(int width, int height, int links)>;

/// Plays `video` under a power trace, until the trace ends.
///
/// If the trace says when video is on, the first active pixel is moved to the first such moment.
/// Once `video` has run out, its last frames are repeated whenever the trace says so; their timing
/// has been judged already, so they go at `repeat_mode`. A trace without a video signal is taken to
/// share the time base of a capture; where there is no capture, video is shown but not observed.
std::unique_ptr<Source> make_powered_source(std::unique_ptr<Source> video,
                                            std::unique_ptr<PowerTrace> trace,
                                            ModeForSize repeat_mode);

}  // namespace vpanel
