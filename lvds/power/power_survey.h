#pragma once

#include <deque>
#include <exception>
#include <string>
#include <vector>

#include "lvds/power/power_columns.h"
#include "lvds/signal/tape.h"
#include "lvds/stream/exhibit.h"

namespace vpanel {

/// A whole power trace, read as its instrument allows. The tapes keep memory flat.
struct PowerSurvey {
  /// The levels of one channel, in order of time.
  struct Track {
    Track(const std::string& file, Channel of, bool holds)
        : channel(of), steps(holds), levels(file) {}

    Channel channel;
    bool steps;  ///< See LevelQueue.
    Tape<Level> levels;
  };

  explicit PowerSurvey(const std::string& file) : gap_edges(file) {}

  /// Reads `capture` to its end, and multiplies its times by `time_scale`. Throws Error if it has
  /// no power signal, or one that cannot be read.
  void read(Capture& capture, const PowerColumns& columns, double time_scale);

  std::deque<Track> tracks;  ///< The supply's comes first.
  Tape<GapEdge> gap_edges;
  std::vector<Remark> remarks;
  std::vector<RecordedChannel> recorded;
  Picoseconds end_ps = -kMaxTime;
  std::exception_ptr damage;  ///< What cut the capture short, if anything did.
};

}  // namespace vpanel
