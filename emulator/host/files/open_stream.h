#pragma once

#include "lvds/link/wiring.h"
#include "lvds/source/capture_source.h"
#include "lvds/store/words_file.h"
#include "panels/panel.h"

namespace vpanel {

/// What the user can say about an input that does not say it itself.
struct StreamOptions {
  WireChoice wires;
  PowerChoice power_signals;
  std::vector<std::string> more_paths;  ///< Of a power trace that has a file for each channel.
  std::string power_path;               ///< A trace to play the input under.
  WordLayout word_layout = WordLayout::lanes;
  std::optional<int> links;
  std::optional<double> clock_hz;
  std::optional<Mapping> mapping;
  std::optional<std::uint64_t> still_frames = 1;  ///< How often a still is sent; unset for ever.
  std::function<void(const std::string&)> on_link_found;  ///< See CaptureOptions.
  std::function<void(const std::string&)> on_unused_flag;
  Stretch stretch;           ///< See CaptureOptions.
  bool expects_link = true;  ///< See CaptureOptions.
  Wiring wiring;             ///< What to undo.
};

/// Opens a recording, raw words, a waveform or a power trace, whichever the content
/// turns out to be. `path` may be "-" or a FIFO.
std::unique_ptr<Source> open_stream(const std::string& path, const Panel& panel,
                                    const StreamOptions& options);

/// The same for bytes that are already open, and without `wiring` and `power_path`.
std::unique_ptr<Source> open_stream(Input input, const Panel& panel, const StreamOptions& options);

/// Undoes `options.wiring`, and plays `video` under the trace at `options.power_path` if any.
std::unique_ptr<Source> as_connected(std::unique_ptr<Source> video, const Panel& panel,
                                     const StreamOptions& options);

}  // namespace vpanel
