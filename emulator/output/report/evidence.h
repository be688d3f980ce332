#pragma once

#include <deque>
#include <map>

#include "emulator/module/screen.h"
#include "emulator/output/report/waveforms.h"
#include "lvds/stream/exhibit.h"

namespace vpanel {

struct Thumbnail {
  Picoseconds time_ps = 0;
  Image image;
};

/// The glass before, at and after a moment. It has no pictures if they would show nothing amiss.
struct Filmstrip {
  Picoseconds time_ps = 0;
  std::vector<Thumbnail> pictures;
};

/// One power cycle, as far as a drawing of it needs.
struct PowerCycle {
  struct Step {
    Picoseconds time_ps = 0;
    Connector connector;
  };
  std::uint64_t number = 1;
  std::vector<Step> steps;
  std::vector<Interval> intervals;
};

/// The first frame that differed from the reference, cut to the region compared.
struct Mismatch {
  Image expected;
  Image received;
  Image difference;
};

/// What a reader needs to believe the findings. Its size does not depend on the input's length.
struct Evidence {
  std::vector<Filmstrip> filmstrips;
  std::vector<PowerCycle> cycles;  ///< The first, and those in which a rule first failed.
  std::map<Quantity, Extremes> intervals;
  Waveforms waveforms;
  std::vector<Zoom> zooms;
  std::vector<Waveforms> edges;  ///< Each of one switch that was recorded in volts.
  std::optional<LinkView> link;
  std::optional<Image> last_frame;
  bool picture_is_stand_in = false;
  std::optional<Mismatch> mismatch;
  std::optional<Image> corrected_frame;  ///< With a wrong wiring undone.

  /// Findings within a part of a frame of each other share one. May be null.
  [[nodiscard]] const Filmstrip* filmstrip_at(Picoseconds time_ps) const;
};

/// Gathers Evidence from a running Emulator. It keeps only small copies of the latest scenes, and
/// renders them only when a finding turns up.
class EvidenceCollector final : public EmulatorListener {
 public:
  explicit EvidenceCollector(const Emulator& emulator) : emulator_(emulator) {}

  void on_exhibit(const Exhibit& exhibit) override;
  void on_level(const Level& level) override;
  void on_scene(const Scene& scene, const Connector& connector) override;
  void on_interval(const Interval& interval) override;
  void on_time(Picoseconds time_ps) override;

  /// The evidence up to now.
  [[nodiscard]] Evidence evidence() const;

 private:
  void log_step(Picoseconds time_ps, const Connector& connector);
  void remember(Scene scene);
  void film_due(Picoseconds now_ps);
  [[nodiscard]] bool has_something_to_see(Picoseconds time_ps) const;
  [[nodiscard]] Filmstrip film(Picoseconds time_ps, Picoseconds end_ps) const;

  const Emulator& emulator_;
  Evidence evidence_;
  std::vector<RecordedChannel> recorded_;
  std::shared_ptr<const WordImage> stand_in_;  // For the video of a trace that has no pictures.

  WaveformLog waveforms_;
  std::size_t findings_zoomed_ = 0;
  bool shows_light_ = false;

  PowerCycle cycle_;
  std::size_t findings_before_cycle_ = 0;

  std::deque<Scene> scenes_;
  PanelFrame last_frame_;
  std::shared_ptr<const WordImage> last_frame_small_;
  std::size_t findings_seen_ = 0;
  std::vector<Picoseconds> to_film_ps_;
};

}  // namespace vpanel
