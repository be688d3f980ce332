#pragma once

#include <cstdint>
#include <limits>

#include "lvds/findings/finding.h"

namespace vpanel {

/// A value of a quantity of the table of rules, in the unit that the table gives. Whoever measures
/// it knows no limit.
struct Measurement {
  Quantity quantity{};
  double value = 0;
  double least = value;  ///< The true value lies between these two.
  double most = value;
  Picoseconds start_ps = 0;
  Picoseconds end_ps = start_ps;
  std::uint64_t count = 1;  ///< How often the same was measured in that time.
  /// False where being inside the limit would prove nothing, such as for the size of a picture to
  /// which vpanel itself gave a raster. It can still fail.
  bool can_pass = true;

  static Measurement at(Picoseconds time_ps, Quantity quantity, double value,
                        double uncertainty = 0) {
    return {quantity, value, value - uncertainty, value + uncertainty, time_ps};
  }

  /// The same, for something of which only a part was seen. Unless that part breaks the limit, it
  /// says nothing.
  [[nodiscard]] Measurement or_more() const {
    return {quantity, value,  least, std::numeric_limits<double>::infinity(),
            start_ps, end_ps, count, /*can_pass=*/false};
  }

  [[nodiscard]] Measurement delayed(Picoseconds delay_ps) const {
    return {quantity, value, least, most, start_ps + delay_ps, end_ps + delay_ps, count, can_pass};
  }

  bool operator==(const Measurement&) const = default;
};

}  // namespace vpanel
