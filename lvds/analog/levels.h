#pragma once

#include <functional>
#include <optional>

#include "base/time.h"

namespace vpanel {

struct TracePoint {
  Picoseconds time_ps = 0;
  double value = 0;  ///< NaN is unknown.
};

using PointVisitor = std::function<void(const TracePoint&)>;

/// Goes through the points of one channel in order of time, as often as it is called.
using Points = std::function<void(const PointVisitor&)>;

/// Below a 1 in a table, a 1.8 V enable and the 1.2 V at which the legs of a pair sit.
inline constexpr double kLeastHighV = 0.8;

/// One leg of the weakest legal LVDS pair swings 0.1 V.
inline constexpr double kLeastSwingV = 0.08;

/// The two levels between which a channel switches; both its mean if it is flat or only noisy.
struct Levels {
  double low = 0;
  double high = 0;

  [[nodiscard]] double swing() const { return high - low; }
  [[nodiscard]] double threshold() const { return low + swing() / 2; }
};

/// `is_sampled` is false for a channel that has a point only where it changes.
Levels find_levels(const Points& points, bool is_sampled, double least_swing_v = kLeastSwingV);

/// The same for what may be a wire of a link. A leg that was unpowered for a time has a third level
/// at 0 V, which is left out, and a rail with ripple is flat.
Levels find_wire_levels(const Points& points, bool is_sampled, double least_swing_v = kLeastSwingV);

/// The first state of a channel, or a change of it.
struct Crossing {
  double side = 0;                  ///< 1 for high, 0 for low, and NaN for unknown.
  Picoseconds time_ps = 0;          ///< Of the first point on that side of the threshold.
  Picoseconds interpolated_ps = 0;  ///< Where a straight line to that point meets the threshold.
  Picoseconds confirmed_ps = 0;     ///< Of the first point that is clear of the noise.
};

/// Switches half-way between two levels, with hysteresis.
class Comparator {
 public:
  /// `noise` is a root mean square, or 0 where it is not known. A flat channel is high throughout
  /// if it lies at `flat_high_v` or above.
  explicit Comparator(const Levels& levels, double noise = 0, double flat_high_v = kLeastHighV);

  /// The value that confirms a rise.
  [[nodiscard]] double rising_v() const { return threshold_ + hysteresis_; }

  std::optional<Crossing> add(const TracePoint& point);

 private:
  double threshold_;
  double hysteresis_;
  std::optional<TracePoint> last_;
  Crossing latest_;             // Of the threshold itself, which noise may take back.
  std::optional<double> side_;  // As confirmed.
};

}  // namespace vpanel
