#pragma once

#include <functional>

#include "lvds/stream/stream.h"
#include "panels/limits.h"

namespace vpanel {

/// A rule with a finding has `failed`, even where that is only a warning, or is waived.
enum class Result { passed, failed, not_observed };

/// The one comparison of a value with a limit. A measurement fails if its whole range is outside
/// the limit, and passes if all of it is inside. Otherwise the instrument could not tell.
Result compare(const Measurement& measurement, const Figure& limit);

/// Holds measurements against a panel's limits, and enters each result in `findings`: a finding, an
/// observation, or the reason why the rule can no longer pass. It is cheap to make.
class Judge final : public NullSink {
 public:
  /// Lets a caller that knows more than the table say it: a place in a file, or a better fix.
  using Amend = std::function<void(Finding&)>;

  Judge(const Limits& panel_limits, Findings& record) : limits(panel_limits), findings(record) {}

  Result operator()(const Measurement& measurement, const Amend& amend = {}) {
    return against(limits[measurement.quantity], measurement, amend);
  }

  /// For a limit that follows from several figures of the panel.
  Result against(const Figure& limit, const Measurement& measurement, const Amend& amend = {});

  /// The finding that says how `measurement` lies to `limit`.
  [[nodiscard]] Finding breach(const Figure& limit, const Measurement& measurement,
                               const Amend& amend) const;

  void on_measurement(const Measurement& measurement) override { (*this)(measurement); }

  /// Older recordings hold a verdict on the link's edges and levels in place of their measurements.
  /// That was for another panel, so its value is judged again. Any other remark is taken as it is.
  void on_remark(const Remark& remark) override;

  const Limits& limits;
  Findings& findings;
};

}  // namespace vpanel
