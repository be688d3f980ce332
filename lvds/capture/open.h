#pragma once

#include <memory>
#include <string>

#include "base/input.h"
#include "lvds/signal/capture.h"

namespace vpanel {

inline constexpr std::size_t kMaxExportFiles = 256;

/// "digital_0" for "export/digital_0.bin.gz".
std::string stem_of(const std::string& path);

/// Recognises a waveform file by its content and reads its header. Throws Error for an empty or a
/// foreign file, saying what it seems to be and which formats are read. Any signal but text can be
/// watched both as a wire and as a number.
std::unique_ptr<Capture> open_capture(Input input);

/// The same for a path, or "-". A Saleae export has a file for each channel: its folder, or any one
/// of the files, opens them all.
std::unique_ptr<Capture> open_capture(const std::string& path);

}  // namespace vpanel
