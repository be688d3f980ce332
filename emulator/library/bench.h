#pragma once

#include <deque>

#include "emulator/host/cable.h"
#include "emulator/library/vpanel.h"
#include "emulator/module/steady_frames.h"
#include "emulator/output/report/expectation.h"
#include "emulator/pipeline/pipeline.h"

namespace vpanel::api {

class Scaler;

/// A panel with all that is connected to it: what a `vp_panel` is.
class Bench final : EmulatorListener {
 public:
  explicit Bench(Panel given);

  Pipeline pipeline;
  const Emulator& emulator = pipeline.module();
  Cable cable;
  std::shared_ptr<Scaler> scaler;  ///< The board that drives the cable, if any.
  Policy policy;
  RuleOutcome lent_outcome;  ///< Holds the strings of the latest vp_get_rule().

  [[nodiscard]] const vp_info& info() const { return info_; }
  [[nodiscard]] std::uint64_t stable_frames() const { return steady_frames_.count(); }

  [[nodiscard]] bool has_frame() const { return latest_frame_.picture != nullptr; }

  /// Throws before the first one.
  [[nodiscard]] const PanelFrame& latest_frame() const;

  /// The optics are computed only here, from the scenes that the cells still remember.
  [[nodiscard]] Image picture(View view) const;

  /// False for a mismatch, which becomes a finding.
  bool expect(Reference reference);

  /// Whether the panel shows the reference now. It makes no finding.
  bool shows(Reference reference);

  /// Lets time pass, for the scaler too.
  void advance_to(Picoseconds time_ps);

  /// Ends the run.
  void finish();

  /// As if the run ended now.
  [[nodiscard]] Verdict verdict() const { return {pipeline.panel(), pipeline.findings(), policy}; }

  /// Until the run has ended, what is still missing does not count: a host may poll from its start.
  [[nodiscard]] bool is_passing();

  /// Valid until the next call.
  const Findings& findings();

  [[nodiscard]] std::string report(std::string (*write)(const Report&));

 private:
  Findings compare(Reference reference);

  void on_frame(const PanelFrame& frame) override { latest_frame_ = frame; }
  void on_scene(const Scene& scene, const Connector& connector) override;
  void on_time(Picoseconds time_ps) override { certain_ps_ = time_ps; }
  void on_finish(Picoseconds time_ps) override { certain_ps_ = time_ps; }

  vp_info info_{};
  vp_mode typical_mode_{};
  std::vector<std::uint8_t> edid_;

  PanelFrame latest_frame_;
  std::deque<Scene> scenes_;
  Picoseconds certain_ps_ = 0;
  SteadyFrames steady_frames_;
  std::optional<Mismatch> mismatch_;
  Findings findings_;
};

}  // namespace vpanel::api
