#pragma once

#include <map>

#include "lvds/link/quality.h"

namespace vpanel {

/// Measures a stretch of a capture now and then: about once a frame, for some dozen lines.
class QualityProbe {
 public:
  /// Watches the analog signals among `wires`, as channels from `first_channel` on.
  QualityProbe(const CaptureHeader& header, std::span<const Wire> wires, int first_channel);

  /// For `Watch::values`.
  [[nodiscard]] const std::vector<int>& signals() const { return signals_; }

  void add(const Sample& sample);

  /// Gives a result whenever a stretch is full, or with `is_last`.
  std::optional<LinkQuality> add(std::span<const Row> rows, std::span<const LinkWires> links,
                                 bool is_last);

 private:
  double tick_ps_;
  std::vector<int> signals_;
  std::map<int, int> channel_of_wire_;
  std::map<int, std::vector<double>> volts_;  // By channel.
  std::vector<Row> rows_;
  Picoseconds next_ps_ = -kMaxTime;
};

}  // namespace vpanel
