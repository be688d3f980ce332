#pragma once

#include <optional>
#include <string>

#include "lvds/base/finding.h"

namespace vpanel {

/// Where a value comes from.
struct Origin {
  bool assumed = false;
  std::string source;  ///< The datasheet's section, or the reason for the assumption.
};

/// One row of a datasheet's table. Its unit is in the name of the member that holds it, and is the
/// unit that the sheets print. A row that the sheet lacks is empty, and limits nothing.
struct Figure {
  std::optional<double> min;
  std::optional<double> typ;
  std::optional<double> max;
  std::string symbol;  ///< The sheet's own, such as "t5"; may be empty.
  Origin origin;

  [[nodiscard]] bool empty() const { return !min && !typ && !max; }
  [[nodiscard]] bool has_limit() const { return min || max; }

  /// The typical value; failing that the middle of the range, its one limit, or `fallback`.
  [[nodiscard]] double nominal(double fallback = 0) const {
    if (typ) return *typ;
    if (min && max) return (*min + *max) / 2;
    return min.value_or(max.value_or(fallback));
  }

  [[nodiscard]] bool allows(double value) const {
    return value >= min.value_or(value) && value <= max.value_or(value);
  }

  /// What it is to break this limit.
  [[nodiscard]] Severity severity() const {
    return origin.assumed ? Severity::warning : Severity::error;
  }
};

/// A value that is no range: a count, a size or a choice.
template <class T>
struct Fact {
  T value{};
  Origin origin;
};

}  // namespace vpanel
