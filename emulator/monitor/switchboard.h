#pragma once

#include <array>

#include "lvds/stream/stream.h"

namespace vpanel {

/// On passes what the source does; off holds the signal low.
struct Switches {
  bool supply = true;
  bool video = true;
  bool backlight = true;

  bool operator==(const Switches&) const = default;
};

/// Switches in the cable between a source and the panel. A signal that the source does not have
/// stays unobserved until its switch is first thrown.
class Switchboard final : public StreamFilter {
 public:
  /// Takes effect with the next event.
  void set(Switches switches) { wanted_ = switches; }

  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_level(const Level& level) override;
  void on_idle(Picoseconds time_ps) override;

 private:
  void reach(Picoseconds time_ps);
  void throw_switch(Channel channel, bool on);
  [[nodiscard]] bool passes(Channel channel) const;
  std::optional<double>& source_level(Channel channel) {
    return source_levels_[static_cast<std::size_t>(channel)];
  }

  Switches wanted_;
  Switches now_;
  std::array<std::optional<double>, kChannelCount> source_levels_;
  std::optional<Level> ramp_end_;
  Picoseconds now_ps_ = 0;
};

}  // namespace vpanel
