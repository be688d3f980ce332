#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lvds/findings/finding.h"

namespace vpanel {

/// Where a value comes from.
struct Origin {
  bool assumed = false;
  std::string source;  ///< The datasheet's section, or the reason for the assumption.
  std::string note;    ///< A condition or a caveat that a reader should know; may be empty.
};

/// One row of a datasheet's table. Its unit is in the name of the member that holds it, and is the
/// unit that the sheets print. A row that the sheet lacks is empty, and limits nothing.
struct Figure {
  std::optional<double> min;
  std::optional<double> typ;
  std::optional<double> max;
  std::string symbol;  ///< The sheet's own, such as "t5"; may be empty.
  Origin origin;
  /// Set where a whole number is printed as "50.0", which is a finer limit than "50".
  bool min_has_point = false;
  bool max_has_point = false;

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

  /// As `allows`, with `value` rounded to the digits of each limit: "75" allows 75.025.
  [[nodiscard]] bool allows_as_printed(double value) const;

  /// What it is to break this limit.
  [[nodiscard]] Severity severity() const {
    return origin.assumed ? Severity::warning : Severity::error;
  }
};

/// "740 to 960 clocks", "at least 450 ms", "640 clocks".
std::string describe_limit(const Figure& limit, std::string_view unit);

/// A value that is no range: a count, a size or a choice.
template <class T>
struct Fact {
  T value{};
  Origin origin;
};

}  // namespace vpanel
