#pragma once

#include <array>
#include <optional>
#include <string>

#include "emulator/module/power/connector.h"
#include "emulator/module/rules/judge.h"

namespace vpanel {

/// Judges the combinations of supply, video and backlight that must not occur, or must not last.
/// These need no edge, so they also catch what was wrong already when the capture began.
class StateRules {
 public:
  explicit StateRules(const Panel& panel) : panel_(panel) {}

  void on_change(Picoseconds time_ps, const Connector& connector, Judge& judge);

  /// Adds what is wrong already about the states that have not ended by `now_ps`, and passes the
  /// rules that the capture has put to the test.
  void report_open(Picoseconds now_ps, Judge& judge) const;

 private:
  enum State {
    kDrivenUnpowered,      // Lanes driven, and the supply below half.
    kDrivenUndersupplied,  // Lanes driven, and the supply above that but below its range.
    kPoweredIdle,          // A working supply and no video.
    kLitIdle,              // Light, and no video or no supply.
    kFloating,             // Inputs at high impedance under power.
    kDark,                 // Video that has not been lit so far.
    kStateCount
  };

  // A rule passes only once the capture has shown each half of the state that it forbids.
  struct Seen {
    bool change = false;
    bool unpowered = false;
    bool driven = false;
    bool powered_video = false;
    bool undriven_cells = false;
    bool light = false;
    bool lit_video = false;
    bool powered_inputs = false;
  };

  void note(const Connector& before);
  [[nodiscard]] std::array<bool, kStateCount> states() const;
  [[nodiscard]] Figure limit_of(State state, const Limits& limits) const;
  [[nodiscard]] std::string describe(State state, const std::string& length) const;
  void judge_stay(State state, const PinEdge& from, const PinEdge& to, Judge& judge) const;
  void observe(Judge& judge) const;

  const Panel& panel_;
  Connector now_;
  std::array<std::optional<PinEdge>, kStateCount> since_;
  bool video_was_lit_ = false;
  Seen seen_;
};

}  // namespace vpanel
