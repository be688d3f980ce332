#pragma once

#include <memory>

#include "lvds/source/power_signals.h"

namespace vpanel {

/// The supply and backlight signals of a capture, with no lanes.
class PowerTrace final : public Source {
 public:
  /// Throws Error if the capture has none of them, or no time base.
  PowerTrace(std::unique_ptr<Capture> capture, const PowerChoice& choice);

  bool pump(StreamSink& sink) override;

  [[nodiscard]] bool has(Channel channel) const { return signals_.has(channel); }

  /// The next level, or null at the end.
  const Level* peek();

  /// Sends the level that `peek` gave.
  void send_next(StreamSink& sink);

  /// Sends the levels up to and including `time_ps`, and where the supply then stands on a slope.
  void send_until(Picoseconds time_ps, StreamSink& sink);

  /// Valid once `peek` has returned null.
  [[nodiscard]] Picoseconds end_ps() const { return block_.end_ps; }

 private:
  std::unique_ptr<Capture> capture_;
  PowerSignals signals_;
  Block block_;
  bool ended_ = false;
  std::exception_ptr damage_;
};

}  // namespace vpanel
