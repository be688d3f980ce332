#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/error.h"
#include "lvds/source/capture_file.h"
#include "lvds/source/link_player.h"

namespace vpanel {

struct CaptureOptions {
  WireChoice wires;
  /// Unset where a separate trace has the power signals.
  std::optional<PowerChoice> power = PowerChoice{};
  /// Told the flags that select the link, once it is found.
  std::function<void(const std::string&)> on_link_found;
  Serializer serializer;           ///< What the panel takes, and so how parallel RGB goes on.
  std::optional<double> clock_hz;  ///< Where the capture has no time base, or a bus no clock.
  Stretch stretch;                 ///< The edges outside it are not measured.
  /// The user came for video. Without a link, the error is then about that, and other wires that
  /// toggle keep the capture from passing as a power trace.
  bool expects_link = true;
};

/// The stream on the link or the parallel bus in a waveform, with the power signals that were
/// recorded beside it. The stream starts where the waveform does, however late the link shows
/// itself. A waveform without a link is played as a power trace, and never calls `on_link`. `pump`
/// throws Error if it is neither, or cannot be read.
std::unique_ptr<Source> make_capture_source(CaptureFile file, CaptureOptions options);

}  // namespace vpanel
