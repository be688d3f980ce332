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
  ViewHandler on_view;
  Serializer serializer;           ///< What the panel takes, and so how parallel RGB goes on.
  std::optional<double> clock_hz;  ///< Where the capture has no time base, or a bus no clock.
  /// A waveform without a link is then played as a power trace, and is no error.
  bool may_lack_link = false;
};

/// The stream on the link or the parallel bus in a waveform, with the power signals that were
/// recorded beside it. The stream starts where the waveform does, however late the link shows
/// itself. `pump` throws Error if no link is found, or one that cannot be read.
std::unique_ptr<Source> make_capture_source(CaptureFile file, CaptureOptions options);

}  // namespace vpanel
