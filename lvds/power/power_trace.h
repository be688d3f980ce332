#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "lvds/power/power_queue.h"
#include "lvds/power/power_survey.h"

namespace vpanel {

/// The supply and backlight signals of a capture, whether alone or beside lanes.
///
/// An instrument's record is read whole first, since its noise and its levels take all of it to
/// tell. A simulator's has neither to find, so beside lanes it is taken as it comes.
class PowerTrace final : public Source {
 public:
  /// For a capture with no lanes. Throws Error if it has none of those signals, or no time base.
  PowerTrace(std::unique_ptr<Capture> capture, const PowerChoice& choice);

  /// For those beside lanes. Unless they `are_exact`, `read` must follow.
  PowerTrace(const CaptureHeader& header, PowerColumns columns);

  [[nodiscard]] static bool are_exact(const CaptureHeader& header, const PowerColumns& columns);

  void read(Capture& capture, double time_scale) { survey_.read(capture, columns_, time_scale); }

  /// Takes exact signals from a block whose first channels they are. Does nothing after `read`.
  void add(const Block& block);

  /// Files a level that is known by other means among the rest.
  void insert(const Level& level) { queue_.insert(level); }

  /// What cut the capture short, if anything did. Afterwards `peek` does not throw it.
  std::exception_ptr take_damage() { return std::exchange(survey_.damage, nullptr); }

  bool pump(StreamSink& sink) override;

  [[nodiscard]] bool has(Channel channel) const;

  /// The next level, or null at the end.
  const Level* peek();

  /// Sends the level that `peek` gave.
  void send_next(StreamSink& sink);

  /// Sends the levels up to and including `time_ps`, and where the supply then stands on a slope.
  void send_until(Picoseconds time_ps, StreamSink& sink);

  /// Sends, once, which signals were used and how they were read.
  void send_remarks(StreamSink& sink);

  [[nodiscard]] Picoseconds end_ps() const { return survey_.end_ps; }

 private:
  bool queue_next();

  std::string file_;
  PowerColumns columns_;
  PowerSurvey survey_{file_};
  LevelQueue queue_;
  Picoseconds queued_ps_ = -kMaxTime;   // How far the survey's tracks have been queued.
  std::optional<Level> supply_queued_;  // The latest of a supply that is linear between levels.
  std::optional<Level> supply_sent_;
};

}  // namespace vpanel
