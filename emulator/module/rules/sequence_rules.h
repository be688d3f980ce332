#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "emulator/module/rules/judge.h"
#include "emulator/module/rules/state_rules.h"

namespace vpanel {

/// An interval of the power sequence and how it was judged, for a drawing.
struct Interval : Measurement {
  Result result = Result::passed;
};

/// Judges the order and the spacing of supply, video and backlight, over any number of cycles.
/// An interval passes only if both of its edges were seen, but one that has lasted too long already
/// fails without its start or its end.
class SequenceRules {
 public:
  using IntervalHandler = std::function<void(const Interval&)>;

  SequenceRules(const Panel& panel, IntervalHandler on_interval);

  void on_change(Picoseconds time_ps, const Connector& connector, Judge& judge);

  /// The clock stops, or runs again.
  void on_clock(Picoseconds time_ps, bool running, bool inside_frame, Judge& judge);

  /// Adds what is wrong already about the states that have not ended by `now_ps`.
  void report_open(Picoseconds now_ps, Judge& judge) const;

 private:
  // Times one interval between two signals, whichever of its edges comes first.
  struct Stopwatch {
    enum class State {
      idle,
      running,   // It has its start, at `edge`, and waits for its end.
      unseen,    // Its start lies before `edge`, where the capture begins.
      reversed,  // Its end came first, at `edge`. Its start will give a negative interval.
    };
    Quantity quantity;
    State state = State::idle;
    PinEdge edge{};

    void drop(State which) { state = state == which ? State::idle : state; }
    void reset() { state = State::idle; }
  };

  // What a rail that has fallen below half, and not to 10 %, turns out to be if it rises again.
  enum class Collapse {
    dip,           // The rail tracker measures it.
    undischarged,  // A power cycle: it was long, or the video stopped.
    doubtful,      // A power cycle in which it came within the instrument's doubt of 10 %.
  };

  struct ClockStop {
    Picoseconds time_ps;
    bool is_visible;  // Inside a frame, or with the light on.
  };

  void on_light(bool on, const PinEdge& edge, Judge& judge);
  void on_video(bool on, const PinEdge& edge, Judge& judge);
  void on_supply(const Rail& from, const Rail& to, const PinEdge& edge, Judge& judge);
  void on_supply_down(const PinEdge& start, Judge& judge);
  void end_collapse(const PinEdge& edge, Judge& judge);

  void start(Stopwatch& watch, const PinEdge& edge, Judge& judge) const;
  void stop(Stopwatch& watch, const PinEdge& edge, bool is_early, Judge& judge) const;
  void measure(Quantity quantity, const PinEdge& from, const PinEdge& to, Judge& judge) const;
  void judge_overdue(Quantity quantity, const PinEdge& from, const PinEdge& now,
                     std::string_view what, Judge& judge) const;
  void judge_missing_video(const PinEdge& now, Judge& judge) const;
  void judge_unfinished_edge(const PinEdge& now, Judge& judge) const;
  void judge_clock_stop(Picoseconds now_ps, Judge& judge) const;

  const Panel& panel_;
  IntervalHandler on_interval_;
  StateRules state_rules_;
  Connector now_;

  Stopwatch supply_to_video_;
  Stopwatch video_to_light_;
  Stopwatch light_off_to_video_off_;
  Stopwatch video_off_to_supply_off_;
  Stopwatch off_time_;
  Collapse collapse_ = Collapse::dip;
  std::optional<ClockStop> clock_stop_;
};

}  // namespace vpanel
