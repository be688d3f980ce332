#pragma once

#include "emulator/app/cli/command.h"
#include "emulator/host/live/live_source.h"

namespace vpanel {

inline constexpr const char* kSourceHelp =
    "A waveform (VCD, FST, sigrok, CSV, ...), a .lvds recording or raw .words, compressed or not; "
    "a power trace; a picture, a folder or pattern of them, or a video; - or a FIFO with any of "
    "those; unix:PATH, "
    "v4l2:DEVICE, x11:DISPLAY or vnc:HOST:PORT. Or, in its place, `-- COMMAND` at the end "
    "runs a program on a screen of the panel's size";

/// What `replay` and `monitor` take beyond InputFlags.
struct SourceFlags {
  SourceOptions options;
  std::vector<std::string> faults;
  std::string color_matrix;
  std::string color_range;

  FlagGroup group();

  /// What the reports call the source: `spec`, or the command after `--`. Throws Error if there are
  /// both.
  [[nodiscard]] std::string name_of(const std::string& spec) const;

  /// Throws Error for a value out of range or an unknown fault.
  [[nodiscard]] SourceOptions resolve(StreamOptions stream) const;
};

}  // namespace vpanel
