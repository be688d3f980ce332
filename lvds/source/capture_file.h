#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/input.h"
#include "lvds/signal/capture.h"

namespace vpanel {

/// A waveform that can be read from its start more than once: first to find out which of its
/// signals matter, and then for those. A file is opened again; what comes through a pipe is kept in
/// a Spool until `stop_keeping`.
class CaptureFile {
 public:
  /// Nothing must have been read from `input` yet.
  explicit CaptureFile(Input input);

  /// A file, a FIFO, "-", or the folder of a Saleae export.
  explicit CaptureFile(const std::string& path);

  /// The capture that the call before gave must have been destroyed.
  std::unique_ptr<Capture> open();

  /// Promises that `open` is not called again.
  void stop_keeping();

  /// How much the latest capture has read, 0 to 1, where that can be known.
  [[nodiscard]] std::optional<double> progress() const;

 private:
  struct Pipe;
  class PipeReader;

  void adopt(Input input);

  std::string path_;
  std::shared_ptr<Pipe> pipe_;  // Null where `path_` can be opened again.
  std::function<std::optional<double>()> progress_;
};

}  // namespace vpanel
