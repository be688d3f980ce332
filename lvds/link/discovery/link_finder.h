#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/error.h"
#include "lvds/findings/finding.h"
#include "lvds/link/discovery/plan.h"
#include "lvds/link/discovery/survey.h"

namespace vpanel {

/// Finds what goes to the panel in a capture: one or two serial links, or else a parallel bus.
///
/// Behaviour tells which wires are clocks, lanes and DE. Names give the order of lanes and links,
/// and break ties. The finder looks early, and again each time that it has twice as much. It
/// decides when two looks in a row agree and the plan's Patience is used up, or at the end of the
/// capture.
class LinkFinder {
 public:
  /// `taken` are signals that are known to be something else.
  LinkFinder(const CaptureHeader& header, Request request, std::span<const int> taken);

  [[nodiscard]] const SignalSurvey& survey() const { return survey_; }

  /// Takes the next stretch of what `survey().watch()` asks for. True once `plan` is final.
  bool add(std::span<const Row> rows, std::span<const Sample> samples);

  /// There is no more to see, so weaker evidence must do.
  void finish();

  /// Each wire has the outermost of its names.
  [[nodiscard]] const Plan& plan() const { return plan_; }

  /// Why the plan has no wires, with the flags that would decide.
  [[nodiscard]] Error failure() const;

  /// The signals of the plan by role, and then the active ones that it passes over.
  [[nodiscard]] std::vector<SignalUse> signal_uses() const;

 private:
  struct BestPlans {
    Plan serial;
    Plan bus;
  };

  void look();
  [[nodiscard]] bool lanes_outrank_bus() const;
  [[nodiscard]] Plan with_outer_names(Plan plan) const;

  Request request_;
  SignalSurvey survey_;
  std::size_t next_look_size_;
  BestPlans remembered_;  // As of the last time that the survey had to forget.
  BestPlans latest_;
  Plan plan_;
};

}  // namespace vpanel
