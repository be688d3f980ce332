#pragma once

#include "lvds/stream/raster.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Stores a stream. The defaults suit a format that holds words and little else.
class StreamWriter : public NullSink {
 public:
  void on_frame(const FrameRun& run) override {
    expand(run, [this](const WordRun& line) { on_words(line); });
  }

  /// Writes what is left and closes the file.
  virtual void finish() = 0;
};

}  // namespace vpanel
