#pragma once

#include <deque>
#include <string>
#include <vector>

#include "lvds/signal/capture.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// The user's names for power signals. Whatever is left empty is looked for under its usual names.
struct PowerChoice {
  std::string supply;
  std::string video;
  std::string backlight;
  std::string pwm;
  /// The enable is active low, as an open-collector or inverted control is.
  bool backlight_active_low = false;
};

/// Finds the supply and backlight signals of a capture, and turns their samples into levels.
class PowerSignals {
 public:
  /// In a capture that has lanes, `with_lanes`, the lanes say when there is video, and a name that
  /// could mean several signals is passed over. Throws Error for a name that does not fit.
  PowerSignals(const CaptureHeader& header, const PowerChoice& choice, bool with_lanes);

  /// For `Watch::values`.
  [[nodiscard]] const std::vector<int>& signals() const { return signals_; }

  [[nodiscard]] bool has(Channel channel) const;

  void add(const Sample& sample);

  /// Files a level that is known by other means among the rest.
  void insert(const Level& level);

  /// There are no more samples.
  void finish();

  /// The earliest level not yet taken, or null. Some wait until it is known whether the supply is
  /// in volts or a logic level.
  [[nodiscard]] const Level* next() const;
  Level take();

  /// The supply in volts at a time between the last level taken and the next, if it is on a slope.
  [[nodiscard]] std::optional<Level> supply_at(Picoseconds time_ps) const;

 private:
  struct Column {
    Channel channel;
    bool holds;    // Its value, until the next sample.
    double scale;  // To the channel's unit.
    bool inverted;
    std::optional<double> value;
  };

  void add_column(const CaptureHeader& header, int signal, Channel channel, bool inverted,
                  bool with_lanes);
  void add_supply(Column& column, Picoseconds time_ps, double value);
  void decide_supply(Channel channel);

  std::string file_;
  std::vector<int> signals_;
  std::vector<Column> columns_;
  std::deque<Level> levels_;
  bool supply_undecided_ = false;
  std::optional<Level> supply_taken_;
};

}  // namespace vpanel
