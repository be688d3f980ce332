#pragma once

#include <functional>
#include <memory>

#include "lvds/link/bus_reader.h"
#include "lvds/link/discovery.h"
#include "lvds/link/quality.h"
#include "lvds/source/power_signals.h"

namespace vpanel {

struct CaptureOptions {
  WireChoice wires;
  /// Unset where a separate trace has the power signals.
  std::optional<PowerChoice> power = PowerChoice{};
  /// Told the flags that select the link, once it is found.
  std::function<void(const std::string&)> on_link_found;
  std::function<std::optional<double>()> progress;
  /// Given the quality of a stretch of a serial link now and then, and the sink for what it finds.
  std::function<void(const LinkQuality&, StreamSink&)> on_quality;
  Serializer serializer;           ///< For parallel RGB.
  std::optional<double> clock_hz;  ///< Where the capture has no time base, or a bus no clock.
};

/// The stream on the link or the parallel bus in a waveform, with the power signals that were
/// recorded beside it. `pump` throws Error if the waveform ends and no link was found.
std::unique_ptr<Source> make_capture_source(std::unique_ptr<Capture> capture,
                                            CaptureOptions options);

}  // namespace vpanel
