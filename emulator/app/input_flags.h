#pragma once

#include "emulator/app/shared_flags.h"
#include "emulator/app/wiring_flags.h"
#include "emulator/host/live/live_source.h"

namespace vpanel {

inline constexpr const char* kSourceHelp =
    "A waveform (VCD, FST, sigrok, CSV, ...), a .lvds recording or raw .words, compressed or not; "
    "a power trace; a picture, a folder or pattern of them, or a video; - or a FIFO with any of "
    "those; unix:PATH, "
    "v4l2:DEVICE, x11:DISPLAY or vnc:HOST:PORT. Or, in its place, `-- COMMAND` at the end "
    "runs a program on a screen of the panel's size";

Flag word_layout_flag(std::string& target);
WordLayout to_word_layout(const std::string& name);

/// What the user says about an input.
struct InputFlags {
  SourceOptions options;
  std::string word_layout;
  WiringFlags wiring;
  std::vector<std::string> faults;
  std::string color_matrix;
  std::string color_range;

  FlagGroup link_group();
  FlagGroup power_group();
  FlagGroup source_group();

  /// What the reports call the source: `spec`, or the command after `--`. Throws Error for both.
  [[nodiscard]] std::string name_of(const std::string& spec) const;

  /// Throws Error for a value out of range or an unknown fault.
  [[nodiscard]] SourceOptions resolve(const PanelFlags& panel) const;
};

}  // namespace vpanel
