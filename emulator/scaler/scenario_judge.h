#pragma once

#include <deque>

#include "emulator/module/emulator.h"
#include "emulator/module/steady_frames.h"
#include "emulator/output/report/evidence.h"
#include "emulator/scaler/scenario.h"

namespace vpanel::rtd2660 {

/// Holds what the panel shows against the expectations of a scenario: `scenario.expect`.
///
/// Each must hold at its deadline. That it held at some earlier time does not count, since the
/// picture from before a step would then pass for the one after it.
class ScenarioJudge final : public EmulatorListener {
 public:
  explicit ScenarioJudge(const Scenario& scenario) : waiting_(scenario.begin(), scenario.end()) {}

  void on_scene(const Scene& scene, const Connector& connector) override;
  void on_time(Picoseconds time_ps) override { judge_until(time_ps - 1); }

  /// Any step that the run did not reach fails, since the run would pass without having tried it.
  void on_finish(Picoseconds time_ps) override;

  void report(Findings& findings) const;

  [[nodiscard]] bool has_been_lit() const { return has_been_lit_; }
  [[nodiscard]] const std::optional<Mismatch>& mismatch() const { return mismatch_; }

 private:
  void judge_until(Picoseconds time_ps);
  [[nodiscard]] std::string why_unlit() const;
  std::string why_unmet(const Expect& expect);

  std::deque<Step> waiting_;
  Scene scene_;
  bool light_is_on_ = false;
  bool has_been_lit_ = false;
  SteadyFrames steady_frames_;
  int met_ = 0;
  std::vector<Finding> failures_;
  std::optional<Mismatch> mismatch_;
};

}  // namespace vpanel::rtd2660
