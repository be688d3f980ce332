#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "emulator/module/rules/sequence_rules.h"
#include "lvds/stream/exhibit.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// What an instrument recorded of a channel, before it was read.
struct RecordedTrack {
  std::vector<TracePoint> points;
  std::optional<double> threshold_v;
};

/// The power signals over a stretch of time, with as many points as a plot can show.
struct Waveforms {
  Picoseconds from_ps = 0;
  Picoseconds to_ps = 0;
  /// Straight between points, and interrupted at NaN. They may reach past both ends.
  std::map<Channel, std::vector<TracePoint>> tracks;
  std::map<Channel, RecordedTrack> recorded;
};

/// Adds the channel's samples to each of the windows, in one pass over them.
void fill_windows(const RecordedChannel& channel, std::span<Waveforms* const> windows);

/// Windows of some samples around the first rise and the first fall of a switch in `overview`.
std::vector<Waveforms> edge_windows(const RecordedChannel& channel, const Waveforms& overview);

/// A closer look at an interval or a finding.
struct Zoom {
  Rule rule{};
  Picoseconds time_ps = 0;  ///< Of the finding, if there is no interval.
  std::optional<Interval> interval;
  Waveforms waveforms;
};

/// Keeps the waveforms of a run in flat memory: the recent past whole, and the rest as its
/// envelope. A zoom is cut out as soon as its stretch has passed, while the detail is still there.
class WaveformLog {
 public:
  /// Takes any level, and keeps those that can be plotted.
  void add(const Level& level);

  /// Zooms on the first interval of each kind, and on the first that is not met.
  void zoom_on(const Interval& interval);

  /// Zooms on a finding about the supply or the backlight, unless its interval has been.
  void zoom_on(const Finding& finding);

  /// Everything before `time_ps` has been added.
  void reach(Picoseconds time_ps);

  [[nodiscard]] Waveforms overview(Picoseconds end_ps) const;
  [[nodiscard]] std::vector<Zoom> zooms(Picoseconds end_ps) const;

 private:
  void append(Channel channel, const TracePoint& point);
  void plan(Zoom zoom, Picoseconds from_ps, Picoseconds to_ps);
  [[nodiscard]] Waveforms cut(Picoseconds from_ps, Picoseconds to_ps) const;

  std::map<Channel, std::vector<TracePoint>> tracks_;
  std::optional<Picoseconds> start_ps_;
  std::vector<Zoom> zooms_;  // Those with no tracks yet are waiting.
};

}  // namespace vpanel
