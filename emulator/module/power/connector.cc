#include "emulator/module/power/connector.h"

#include <cmath>

namespace vpanel {

Measurement time_between(const PinEdge& from, const PinEdge& to, Quantity quantity) {
  // Interpolated edges carry rounding errors, which must not tip a value that is on a limit.
  const auto rounded_ms = [](Picoseconds duration_ps) {
    return std::round(to_milliseconds(duration_ps) * 1e4) / 1e4 + 0.0;
  };
  Measurement time{quantity,
                   rounded_ms(to.time_ps - from.time_ps),
                   rounded_ms(to.earliest_ps - from.latest_ps),
                   rounded_ms(to.latest_ps - from.earliest_ps),
                   from.time_ps,
                   to.time_ps};
  if (time.most <= time.least) return time;
  // No more digits than the capture has.
  const double scale = std::pow(10, -std::floor(std::log10((time.most - time.least) / 10)));
  const double shown_ms = std::round(time.value * scale) / scale + 0.0;
  if (shown_ms > time.least && shown_ms < time.most) time.value = shown_ms;
  return time;
}

}  // namespace vpanel
