#include "panels/figure.h"

#include <fmt/core.h>

#include <cmath>

#include "base/text.h"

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

std::string describe_limit(const Figure& limit, std::string_view unit) {
  if (!limit.has_limit()) return "no limit";
  if (!limit.max) return fmt::format("at least {} {}", format_number(*limit.min), unit);
  if (!limit.min) return fmt::format("at most {} {}", format_number(*limit.max), unit);
  if (limit.min == limit.max) return fmt::format("{} {}", format_number(*limit.min), unit);
  return fmt::format("{} to {} {}", format_number(*limit.min), format_number(*limit.max), unit);
}

}  // namespace vpanel
