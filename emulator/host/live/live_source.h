#pragma once

#include "emulator/host/faults.h"
#include "emulator/host/files/open_stream.h"
#include "emulator/host/live/media.h"
#include "emulator/host/live/remote_control.h"

// Anything that the user can name as a source, behind one call.

namespace vpanel {

struct SourceOptions {
  StreamOptions stream;
  Faults faults;
  bool scale = false;  ///< Fit pictures of another size to the panel.

  // Of raw pixels, or to ask of a V4L2 device. FFmpeg's names, such as "1280x1024" and "bgr24".
  std::string size;
  std::string pixel_format;
  ColorCoding colors;  ///< In place of what a video or a device says.

  /// If any, a program and its arguments, to be run on a screen of its own.
  std::vector<std::string> command;

  /// Pictures a second from a file or a pipe. Unset: one a frame, or with `watched` a video's own.
  std::optional<double> picture_rate_hz;

  /// Somebody is looking: pipes and sockets keep to the wall clock, and a source that fails or ends
  /// is waited for. Otherwise they are read once, as fast as they come.
  bool watched = false;

  /// Silence for this long is loss of video; 0 for never. Unset: a second, but never for a pipe
  /// or a socket that nobody watches.
  std::optional<double> stall_s;
};

/// One thread pumps, always into the same sink. The other calls may come from any.
class LiveSource : public Source {
 public:
  /// Null if the source takes no keys.
  [[nodiscard]] virtual std::shared_ptr<RemoteControl> remote_control() { return nullptr; }

  /// Why a live source is silent, or "".
  [[nodiscard]] virtual std::string status() const { return ""; }

  /// These take effect with the next frame, where vpanel chooses the mode of pictures. The faults
  /// of the words are left to a FaultInjector.
  virtual void set_faults(const Faults& /*faults*/) {}
  virtual void set_panel(const Panel& /*panel*/, bool /*scale*/) {}
};

/// Whether a fault can be done to a source on its way: to its words, or to the mode of pictures.
bool can_inject(Fault fault);

/// `spec` is a file, a folder or pattern of pictures, a FIFO, "-", or starts with "unix:", "v4l2:",
/// "x11:" or "vnc:". It is "" for the test card, and only a name if there is a command. Throws
/// Error if it cannot be opened, and Handover as media.h describes. `pipe` is that of `spec`, if
/// the caller has looked into it already.
std::unique_ptr<LiveSource> open_source(const std::string& spec, const Panel& panel,
                                        const SourceOptions& options, std::optional<Input> pipe);

}  // namespace vpanel
