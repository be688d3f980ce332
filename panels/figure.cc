#include "panels/figure.h"

#include <cmath>

namespace vpanel {
namespace {

double half_of_last_digit(double limit, bool has_point) {
  constexpr double kFinestScale = 1e6;
  double scale = has_point ? 10 : 1;
  while (scale < kFinestScale && std::abs(limit * scale - std::round(limit * scale)) > 1e-6) {
    scale *= 10;
  }
  return 0.5 / scale;
}

}  // namespace

bool Figure::allows_as_printed(double value) const {
  return (!min || value >= *min - half_of_last_digit(*min, min_has_point)) &&
         (!max || value < *max + half_of_last_digit(*max, max_has_point));
}

}  // namespace vpanel
