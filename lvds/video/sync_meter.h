#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "lvds/video/frame.h"

namespace vpanel {

/// Follows HS or VS from one start of active video to the next. The level at that start counts as
/// idle, so either polarity is measured alike.
class SyncMeter {
 public:
  void restart(bool level) {
    idle_level_ = level;
    edge_count_ = 0;
  }

  void add_edge(std::int64_t clock) {
    if (edge_count_ < edges_.size()) edges_[edge_count_] = clock;
    ++edge_count_;
  }

  /// The pulse in the blanking from `first_clock` to `end_clock`, in units of `unit` clocks.
  [[nodiscard]] std::optional<SyncPulse> pulse(std::int64_t first_clock, std::int64_t end_clock,
                                               int unit) const {
    if (edge_count_ != 2 || edges_[0] < first_clock) return std::nullopt;
    // Hosts move VS with DE or with HS. Either way it falls in one horizontal blanking, and
    // rounding down counts the whole lines before it.
    const auto front_porch = static_cast<int>((edges_[0] - first_clock) / unit);
    const auto width = static_cast<int>((edges_[1] - edges_[0] + unit / 2) / unit);
    const auto blank = static_cast<int>((end_clock - first_clock) / unit);
    return SyncPulse{idle_level_ ? Sync::negative : Sync::positive, front_porch, width,
                     blank - front_porch - width};
  }

 private:
  bool idle_level_ = false;
  std::size_t edge_count_ = 0;
  std::array<std::int64_t, 2> edges_{};
};

}  // namespace vpanel
