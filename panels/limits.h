#pragma once

#include <map>

#include "panels/panel.h"

namespace vpanel {

/// What one panel allows for each quantity of the table of rules, in the unit of that quantity.
class Limits {
 public:
  explicit Limits(Panel panel);

  /// Empty where the panel has no limit, and none is assumed.
  [[nodiscard]] const Figure& operator[](Quantity quantity) const { return limits_.at(quantity); }

 private:
  std::map<Quantity, Figure> limits_;
};

/// The member of `panel` that limits an interval of the power sequence.
Figure& interval_limit(Panel& panel, Quantity interval);

}  // namespace vpanel
