#pragma once

#include <string>

#include "lvds/signal/capture.h"

namespace vpanel {

/// The format, the time base and the signals of a capture, for a terminal.
std::string list_signals(const CaptureHeader& header);

}  // namespace vpanel
