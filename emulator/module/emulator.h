#pragma once

#include <memory>
#include <vector>

#include "emulator/module/measurements.h"
#include "emulator/module/rules/backlight_rules.h"
#include "emulator/module/rules/sequence_rules.h"
#include "emulator/module/timeline.h"
#include "lvds/video/framer.h"

namespace vpanel {

class LinkWatch;

/// Whatever wants the emulator's results as they come: the glass, a CRC list, a report.
class EmulatorListener {
 public:
  virtual ~EmulatorListener() = default;

  /// Each complete frame as soon as it has been received, whether or not the panel can show it.
  virtual void on_frame(const PanelFrame& /*frame*/) {}

  /// Each level as the source gave it.
  virtual void on_level(const Level& /*level*/) {}

  virtual void on_exhibit(const Exhibit& /*exhibit*/) {}

  // These four come in order of time, up to a frame behind the stream.
  virtual void on_scene(const Scene& /*scene*/, const Connector& /*connector*/) {}
  virtual void on_interval(const Interval& /*interval*/) {}
  virtual void on_time(Picoseconds /*time_ps*/) {}
  virtual void on_finish(Picoseconds /*time_ps*/) {}
};

/// A panel on the end of a stream: it frames the words, follows the power, and applies the rules.
/// It computes no optics and never reads the wall clock. One thread at a time may use it.
class Emulator final : public StreamSink, FramerObserver {
 public:
  Emulator(const Emulator&) = delete;
  Emulator& operator=(const Emulator&) = delete;
  ~Emulator() override;

  /// The listener must outlive the last event.
  void add_listener(EmulatorListener& listener) { listeners_.push_back(&listener); }

  /// Frames after this many are ignored.
  void set_frame_limit(std::uint64_t count) { frame_limit_ = count; }

  /// The stream is an excerpt whose wiring has been searched, and undone. So the wiring is not
  /// judged again, and a few lines without a whole frame are no fault.
  void take_as_mended_excerpt();

  /// Whether the last frame wanted has been measured to the end of its period.
  [[nodiscard]] bool has_passed_frame_limit() const { return passed_frame_limit_; }

  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_level(const Level& level) override;
  void on_idle(Picoseconds time_ps) override;
  void on_measurement(const Measurement& measurement) override;
  void on_remark(const Remark& remark) override { judge_.on_remark(remark); }
  void on_exhibit(const Exhibit& exhibit) override;

  /// The stream has ended. Only remarks may be sent afterwards.
  void finish();

  /// The findings so far, those about states that still last included.
  [[nodiscard]] Findings findings() const;

  /// Only the findings that nothing can change any more, without a copy.
  [[nodiscard]] const Findings& settled_findings() const { return findings_; }

  [[nodiscard]] const Panel& panel() const { return panel_; }
  [[nodiscard]] const Measurements& measurements() const { return measurements_; }
  [[nodiscard]] const Connector& connector() const { return timeline_.connector(); }
  [[nodiscard]] const TimingController& controller() const { return controller_; }

  /// How far the stream has come.
  [[nodiscard]] Picoseconds now_ps() const { return std::max(now_ps_, framer_.end_ps()); }

 private:
  // A run that is put together by hand forgets something, so only a Pipeline can make one.
  friend class Pipeline;

  // `mapping` reads the words otherwise than the panel would.
  Emulator(Panel panel, std::optional<Mapping> mapping);

  void on_frame(const Frame& frame) override;
  void on_period(const FramePeriod& period) override;
  void on_activity(Picoseconds time_ps, Activity activity) override;
  void on_clock_stop(Picoseconds time_ps, bool inside_frame) override;
  void on_clock_start(Picoseconds time_ps) override;

  void on_moment(const Timeline::Moment& moment);
  void examine(const Frame& frame);
  void show(const Frame& frame);
  void judge_unframed_words();
  void measure(const Frame& frame);
  void advance(Picoseconds time_ps);
  [[nodiscard]] bool may_measure() const { return link_.raster_known || !measured_host_; }

  const Panel panel_;
  const Limits limits_{panel_};
  Findings findings_;
  Judge judge_{limits_, findings_};
  const std::optional<Mapping> mapping_;
  std::vector<EmulatorListener*> listeners_;
  std::optional<std::uint64_t> frame_limit_;
  bool passed_frame_limit_ = false;
  bool is_excerpt_ = false;

  LinkInfo link_;
  TimingController controller_;
  std::unique_ptr<LinkWatch> watch_;
  Framer framer_;
  Timeline timeline_;
  SequenceRules sequence_rules_;
  BacklightRules backlight_rules_;
  std::vector<double> run_periods_ps_;  // Of this frame, where they change.
  double unframed_clocks_ = 0;          // Since the clock was last measured.
  double unframed_ps_ = 0;              // For how long it has run under those.

  Measurements measurements_;
  bool measured_host_ = false;  // As opposed to our own generator's timing.
  Picoseconds frame_period_ps_;
  Picoseconds now_ps_ = -kMaxTime;
  Picoseconds certain_ps_ = -kMaxTime;
  std::pair<std::shared_ptr<const WordImage>, std::shared_ptr<const WordImage>> last_fitted_;
};

}  // namespace vpanel
