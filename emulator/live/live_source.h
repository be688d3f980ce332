#pragma once

#include "emulator/host/faults.h"
#include "emulator/input/open_stream.h"

// Anything that the user can name as a source, behind one call.

namespace vpanel {

struct SourceOptions {
  StreamOptions stream;
  Faults faults;
  bool scale = false;  ///< Fit pictures of another size to the panel.

  // Of raw pixels, or to ask of a V4L2 device. FFmpeg's names, such as "1280x1024" and "bgr24".
  std::string size;
  std::string pixel_format;

  /// Pictures a second from a file or a pipe. Unset: one a frame, or with `watched` a video's own.
  std::optional<double> picture_rate_hz;

  /// Somebody is looking: pipes and sockets keep to the wall clock, and a FIFO waits for its next
  /// writer. Otherwise they are read as fast as they come, and give the same result every time.
  bool watched = false;

  /// Silence for this long is loss of video; 0 for never. Unset: a second, but never for a pipe
  /// or a socket that nobody watches.
  std::optional<double> stall_s;
};

/// The keyboard and the pointer of the machine whose screen is the source. Never blocks, and may be
/// called on any thread.
class RemoteControl {
 public:
  virtual ~RemoteControl() = default;

  /// `keysym` is X11's: the code of a Latin-1 character, 0xFF0D for Return, and so on.
  virtual void send_key(std::uint32_t keysym, bool down) = 0;

  /// In pixels of the panel. Bits 0 to 4 of `buttons` are left, middle, right, wheel up and down.
  virtual void send_pointer(int x, int y, unsigned buttons) = 0;
};

/// One thread pumps. `status`, `stop` and `set_faults` may be called on any.
class LiveSource : public Source {
 public:
  /// A live source paces itself, and its `pump` returns within about a frame even if nothing comes.
  /// Any other is a file: the caller paces it, and opens it again to loop or to go back.
  [[nodiscard]] virtual bool is_live() const = 0;

  /// Null if the source takes no keys. It lives as long as the source.
  [[nodiscard]] virtual RemoteControl* remote_control() = 0;

  /// A few words, such as "waiting for a writer". Empty for a file.
  [[nodiscard]] virtual std::string status() const = 0;

  /// Makes `pump` return false, now if it is waiting.
  virtual void stop() = 0;

  /// Replaces `SourceOptions::faults` from the next frame on. Faults that this source cannot carry
  /// are passed over.
  virtual void set_faults(Faults faults) = 0;

  /// Those of the words can be done to any source, and those of the mode to pixels.
  [[nodiscard]] virtual bool can_carry(Fault fault) const = 0;
};

/// `spec` is a file, a folder or pattern of pictures, a FIFO, "-", or starts with "unix:", "v4l2:",
/// "x11:" or "vnc:". Throws Error if it cannot be opened, and Handover as media.h describes.
std::unique_ptr<LiveSource> open_source(const std::string& spec, const Panel& panel,
                                        const SourceOptions& options);

}  // namespace vpanel
