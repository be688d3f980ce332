#pragma once

#include <memory>
#include <span>
#include <string>

#include "lvds/signal/capture.h"

namespace vpanel {

/// The files of one acquisition as one capture, for instruments that save a file for each channel.
/// Where a file's only signal has no name of its own, it takes the file's: "vcc" for vcc.csv.
std::unique_ptr<Capture> open_channel_files(std::span<const std::string> paths);

}  // namespace vpanel
