#pragma once

#include <array>
#include <deque>
#include <optional>

#include "lvds/signal/capture.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Levels on their way into the stream. It drops repeats, keeps silent during a gap, and states
/// every channel anew after one.
class LevelQueue {
 public:
  /// Takes levels in order of time. NaN is an undriven switch, which is pulled to off; on any other
  /// channel it is no news. With `steps`, a supply in volts holds its value until the next.
  void add(Level level, bool steps);

  /// Must precede the levels of its own time and later.
  void add_gap(const GapEdge& edge) { gap_edges_.push_back(edge); }

  /// No level at or before `time_ps` is still to come.
  void reach(Picoseconds time_ps);

  /// Files a level that is known by other means among the rest.
  void insert(const Level& level);

  /// The earliest level not yet taken, or null.
  [[nodiscard]] const Level* next() const { return levels_.empty() ? nullptr : &levels_.front(); }
  Level take();

 private:
  void pass_gap_edge();

  std::deque<GapEdge> gap_edges_;
  bool in_gap_ = false;
  std::array<std::optional<double>, kChannelCount> values_;
  std::deque<Level> levels_;
};

}  // namespace vpanel
