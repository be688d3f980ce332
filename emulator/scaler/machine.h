#pragma once

#include <optional>
#include <string>
#include <vector>

#include "emulator/scaler/action.h"
#include "emulator/scaler/cause_log.h"
#include "emulator/scaler/mcu/mcu.h"

namespace vpanel::rtd2660 {

/// A scaler board on the end of a cable. Its firmware is either an image, which runs as time
/// passes, or the caller, who reads and writes `xdata()`. It never reads the wall clock.
class Machine {
 public:
  /// Is switched on at the cable's time. `supply_v` is what the panel wants.
  Machine(Board board, std::optional<Firmware> firmware, Cable& cable, double supply_v);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  /// Brings the firmware, the chip and the cable to that time.
  void advance_to(Picoseconds time_ps);
  [[nodiscard]] Picoseconds now_ps() const { return chip_.now_ps(); }

  void act(const Action& action);

  /// What the rules of the firmware would find if the run ended now, beyond what has been sent.
  [[nodiscard]] Findings closing_findings() const;

  /// Adds to each finding the write that caused it.
  void explain(Findings& findings) const;

  /// Says why no video has been sent, and what the firmware is doing: `link.no_frame`.
  [[nodiscard]] Finding silence() const;

  /// Lines such as "page 2 register 0xA1: 3 writes, 1 read".
  [[nodiscard]] std::vector<std::string> unmodelled() const;

  /// The pins around the start of video; empty if there has been none.
  [[nodiscard]] std::vector<std::string> describe_pins() const;

  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] bool has_power() const { return has_power_; }
  /// Null without a cable.
  [[nodiscard]] const Signal* plugged(int connector) const { return plugged_.at(connector).get(); }
  [[nodiscard]] const Chip& chip() const { return chip_; }
  [[nodiscard]] Peripherals& xdata() { return xdata_; }
  /// Null without an image.
  [[nodiscard]] const Mcu* mcu() const { return mcu_ ? &*mcu_ : nullptr; }

 private:
  void on_cause(Setting cause);
  void plug(const Plug& plug);
  void switch_power(bool on);

  const Board board_;
  Chip chip_;
  std::optional<Mcu> mcu_;
  CauseLog causes_;
  bool has_power_ = true;
  bool firmware_is_running_ = false;
  Peripherals xdata_;
  std::vector<std::shared_ptr<const Signal>> plugged_;  // For each connector.
  std::vector<Picoseconds> key_release_ps_;             // For each key; kMaxTime while it is up.
};

}  // namespace vpanel::rtd2660
