#pragma once

#include <memory>

#include "lvds/base/input.h"
#include "lvds/signal/capture.h"

namespace vpanel {

/// Recognises a waveform file by its content and reads its header. Throws Error for an empty or a
/// foreign file, saying what it seems to be and which formats are read.
std::unique_ptr<Capture> open_capture(Input input);

}  // namespace vpanel
