#pragma once

#include <array>
#include <deque>

#include "emulator/scaler/symbols.h"
#include "lvds/findings/finding.h"
#include "lvds/findings/rule_info.h"

namespace vpanel::rtd2660 {

/// Where in the firmware each write was made that a finding can be about. It keeps the first and
/// the latest few hundred of each kind, so a finding from the middle of a long run may go without.
class CauseLog {
 public:
  void add(Setting cause, Picoseconds time_ps, const mcs51::Backtrace& trace);

  /// Adds to the message of each finding the write that caused it.
  void explain(Findings& findings, const Symbols& symbols) const;

 private:
  struct Write {
    Picoseconds time_ps;
    mcs51::Backtrace trace;
    bool precedes_gap = false;  // Writes that followed it have been dropped.
  };

  [[nodiscard]] const Write* latest(Setting cause, Picoseconds time_ps) const;

  std::array<std::deque<Write>, kSettingCount> writes_;
};

}  // namespace vpanel::rtd2660
