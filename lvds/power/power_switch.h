#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lvds/analog/probe.h"
#include "lvds/power/power_columns.h"

namespace vpanel {

/// Reads a channel as a signal that is on or off, however it was probed: as a logic level, as an
/// enable in volts, as one leg of a pair, through a differential probe, or as a toggling bit.
class SwitchReader {
 public:
  enum class Look {
    flat,      ///< It has no two logic levels.
    level,     ///< It changes between a low and a high level.
    pulses,    ///< It does so at a steady rate.
    toggling,  ///< It does so faster than the instrument can follow.
    swinging,  ///< For a time it swings by less than a logic level, as the wires of a pair do.
  };

  /// The probe has been measured, and must outlive the reader. The trace ends at `end_ps`.
  SwitchReader(const std::string& file, Probe& probe, Picoseconds end_ps);

  /// Writes the levels of the column, and returns how it was read, for the report. A PWM that the
  /// instrument cannot follow is written as a steady duty, with a remark that says so.
  std::string write(const PowerColumn& column, Tape<Level>& levels, std::vector<Remark>& remarks);

  [[nodiscard]] Look look() const { return look_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }
  /// Unset unless the channel is read by its level.
  [[nodiscard]] std::optional<double> threshold_v() const;
  [[nodiscard]] Picoseconds high_ps() const { return high_ps_; }

  /// "switches between 0 and 3.3 V, first at 30 ms".
  [[nodiscard]] std::string describe_look() const;

 private:
  // The steps between events that are close enough to belong to one burst.
  struct Pace {
    std::uint64_t count = 0;
    Picoseconds total_ps = 0;

    [[nodiscard]] Picoseconds mean_ps() const {
      return count == 0 ? 0 : total_ps / static_cast<Picoseconds>(count);
    }
  };

  bool find_logic_levels();
  [[nodiscard]] bool has_no_logic_levels() const;
  void find_edges();
  bool find_swings();
  void classify_edges();
  [[nodiscard]] Pace pace(Picoseconds longest_step_ps);
  [[nodiscard]] bool is_aliased_pwm();
  std::uint64_t write_edges(const PowerColumn& column, Tape<Level>& levels);
  void write_bursts(const PowerColumn& column, Tape<Level>& levels);

  std::string file_;
  Probe& probe_;
  Picoseconds end_ps_;
  Picoseconds sample_ps_;
  Look look_ = Look::flat;
  Levels levels_;
  std::optional<Levels> drift_;  // Of a flat channel that moves by more than its noise.
  /// The initial state, then each change of level; while swinging, each sample that swings.
  Tape<Level> events_;
  Picoseconds start_ps_ = 0;
  std::optional<Picoseconds> first_event_ps_;
  Picoseconds high_ps_ = 0;
};

}  // namespace vpanel
