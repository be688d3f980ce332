#pragma once

#include "emulator/host/live/live_source.h"
#include "emulator/host/live/pacer.h"
#include "emulator/pipeline/pipeline.h"
#include "emulator/scaler/machine.h"
#include "emulator/scaler/scenario_judge.h"

namespace vpanel {

struct FirmwareOptions {
  bool is_image = false;  ///< The user says so, whatever the input is called.
  std::string board;      ///< Empty for the generic one.
  std::string map_path;
  std::string scenario_path;
  std::vector<std::string> steps;
  std::string flash_path;  ///< Keeps what the firmware stores from one run to the next.
  /// Unset: 5 s, or until after the last step and `last_wanted_ps`. A watched board never ends.
  std::optional<Picoseconds> duration_ps;
  Picoseconds last_wanted_ps = 0;
  bool lists_pins = false;
  std::function<void(std::uint8_t)> on_serial;

  /// An image has no mark to go by, so its name or the user must tell.
  [[nodiscard]] bool names_image(const std::string& path) const;
};

/// A scaler board that boots an image and goes through a scenario. The same run always gives the
/// same stream, which goes to the pipeline that it was made for. One that is watched runs no faster
/// than the wall clock. All calls come from the thread that pumps it.
class BoardSource final : public LiveSource, public Witness, EmulatorListener {
 public:
  BoardSource(Pipeline& pipeline, const std::string& image_path, FirmwareOptions options,
              const SourceOptions& source);

  bool pump(StreamSink& sink) override;
  [[nodiscard]] std::optional<double> progress() const override;
  [[nodiscard]] bool is_live() const override { return pacer_.has_value(); }
  [[nodiscard]] std::string status() const override;

  void add_findings(Findings& findings) const override { judge_->report(findings); }
  void describe(Report& report) const override;

  [[nodiscard]] rtd2660::Machine& machine() { return *machine_; }

 private:
  void on_finish(Picoseconds time_ps) override;

  const FirmwareOptions options_;
  rtd2660::Bytes image_;  // Before the firmware has stored anything.
  std::optional<rtd2660::ScenarioJudge> judge_;
  rtd2660::Scenario scenario_;
  std::size_t next_step_ = 0;
  Picoseconds end_ps_ = kMaxTime;
  Cable cable_;
  std::optional<rtd2660::Machine> machine_;
  std::optional<Pacer> pacer_;
};

}  // namespace vpanel
