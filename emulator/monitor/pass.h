#pragma once

#include <array>
#include <deque>
#include <optional>
#include <string>

#include "emulator/pipeline/open_input.h"

namespace vpanel {

struct PlayerOptions {
  std::string spec;  ///< As for `open_input`.
  InputOptions input;
  PipelineOptions pipeline;
};

struct PowerStep {
  Picoseconds time_ps = 0;
  std::array<std::optional<bool>, 3> levels;  ///< Supply, video and light. Unset is not observed.
};

/// How one frame was sent.
struct SentFrame {
  Picoseconds start_ps = 0;
  LinkInfo link;
  MeasuredTiming timing;
};

/// What a pass has shown so far. Times are the source's own.
struct Results {
  Measurements measurements;
  Findings findings;
  std::deque<PowerStep> power;  ///< The last thousand changes.
  Picoseconds start_ps = 0;
  Picoseconds end_ps = 0;
  std::string error;  ///< Why the source could not be read to its end, or "".
};

/// Adds those of `more` whose rule, severity and subject are new, and counts nothing twice.
void add_new_findings(Findings& findings, const Findings& more);

/// What the window shows of one reading of a source from its start, beside the findings.
class Pass final : EmulatorListener {
 public:
  explicit Pass(Pipeline& pipeline) : pipeline_(pipeline) { pipeline.add_listener(*this); }

  /// The frame that began during this time, if that is recent.
  [[nodiscard]] std::optional<SentFrame> frame_in(Picoseconds start_ps, Picoseconds end_ps) const;

  [[nodiscard]] Results results() const;

 private:
  void on_frame(const PanelFrame& frame) override;
  void on_scene(const Scene& scene, const Connector& connector) override;

  const Pipeline& pipeline_;
  std::deque<SentFrame> frames_;
  std::deque<PowerStep> power_;
  std::optional<Picoseconds> start_ps_;
};

}  // namespace vpanel
