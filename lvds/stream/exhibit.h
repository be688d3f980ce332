#pragma once

#include <string>
#include <variant>
#include <vector>

#include "lvds/analog/levels.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Consecutive samples of one pair, placed on the bits of the link's clock.
struct Eye {
  struct Point {
    float bits;  ///< Since a rise of the clock, so that each whole number is a bit's boundary.
    float volts;
  };

  std::string label;  ///< "CH2 (lane 2)".
  bool is_clock = false;
  bool is_differential = false;
  double middle_v = 0;
  std::vector<Point> points;
};

/// A little of a serial link as it was on the wires.
struct LinkView {
  std::vector<Eye> eyes;  ///< Of the pairs that were sampled in volts.
  LinkInfo link;
  double period_ps = 0;
  Picoseconds words_ps = 0;
  /// A few clocks, a word a link: where the first line starts, or else where a lane first moves.
  std::vector<Word> words;
};

/// The samples from which a channel of a power trace was read.
struct RecordedChannel {
  Channel channel = Channel::supply_v;
  Picoseconds sample_ps = 0;
  std::optional<double> threshold_v;  ///< Of an enable.
  Points for_each;                    ///< It stays valid after the source has gone.
};

/// Raw signals for a report to draw. Nothing is judged from them, and a recording leaves them out.
/// A later LinkView replaces an earlier one.
struct Exhibit : std::variant<LinkView, RecordedChannel> {
  using variant::variant;
};

}  // namespace vpanel
