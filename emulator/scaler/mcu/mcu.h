#pragma once

#include <deque>
#include <functional>

#include "emulator/scaler/firmware_image.h"
#include "emulator/scaler/mcs51/cpu.h"
#include "emulator/scaler/mcu/peripherals.h"
#include "emulator/scaler/symbols.h"

namespace vpanel::rtd2660 {

struct Firmware {
  Bytes flash;
  Symbols symbols;
  std::function<void(std::uint8_t)> on_serial;  ///< Takes what the UART sends. May be empty.
};

/// `map_path` may be "". Throws Error.
Firmware open_firmware(const std::string& image_path, const std::string& map_path);

/// The core as the RTD2660 has it: in virtual time, with its flash and code banks, its clock
/// dividers, its watchdog and its DDC buffers. It judges the rules of the group `firmware`.
class Mcu final : mcs51::Bus {
 public:
  /// The references must outlive it. It starts at the chip's time.
  Mcu(Firmware firmware, const Board& board, Chip& chip, Peripherals& xdata);

  /// May overshoot by an instruction, but what that does is dated `end_ps` at the latest.
  void run_until(Picoseconds end_ps);

  /// Starts the firmware again at the chip's time, with the peripherals reset.
  void reset();

  /// Adds what has been measured so far, and what only the end of a run can tell.
  void conclude(Findings& findings) const;

  /// What the code has been doing lately, as a sentence.
  [[nodiscard]] std::string describe_activity() const;

  [[nodiscard]] const mcs51::Cpu& cpu() const { return cpu_; }
  [[nodiscard]] const Firmware& firmware() const { return firmware_; }
  [[nodiscard]] const Unmodelled& unmodelled_sfrs() const { return unmodelled_sfrs_; }

 private:
  enum class Watchdog {
    untouched,  // On since the reset, by one source's word. Its period is unknown, so it only
                // warns.
    running,    // The firmware has shown that it means to feed it.
    stopped,
  };

  struct Poll {
    Picoseconds time_ps;
    std::uint16_t xdata;
    Address scaler;  // Behind the gateway, or 0.
  };

  std::uint8_t read_xdata(std::uint16_t address) override;
  void write_xdata(std::uint16_t address, std::uint8_t value) override;
  std::uint8_t read_port(mcs51::Sfr port, bool latch) override;
  void write_port(mcs51::Sfr port, std::uint8_t value, std::uint8_t mask) override;
  void on_serial(std::uint8_t byte) override;
  void on_unknown_sfr(std::uint8_t address, bool is_write) override;

  [[nodiscard]] Picoseconds now_ps() const;
  void set_clock(Picoseconds from_ps);
  void select_bank(int bank);
  std::uint8_t& flash_window(std::uint16_t address);
  void run_flash_command();
  void control_watchdog(std::uint8_t value);
  void check_watchdog();
  void note_poll(std::uint16_t address);
  [[nodiscard]] std::string place() const { return firmware_.symbols.describe(cpu_.backtrace()); }

  Firmware firmware_;
  const Board& board_;
  Chip& chip_;
  Peripherals& xdata_;
  mcs51::Cpu cpu_{*this};
  Unmodelled unmodelled_sfrs_;

  // The clock has not changed since this time and cycle.
  Picoseconds origin_ps_ = 0;
  mcs51::Cycles origin_cycle_ = 0;
  double cycle_ps_ = 0;
  Picoseconds end_ps_ = 0;

  Watchdog watchdog_ = Watchdog::untouched;
  Picoseconds fed_ps_ = 0;
  std::optional<Picoseconds> longest_hunger_ps_;  // Set once the firmware has fed or stopped it.
  std::optional<Picoseconds> edid_check_ps_;
  bool has_bad_edid_ = false;

  std::deque<mcs51::Backtrace> samples_;  // One for each of the last milliseconds.
  Picoseconds next_sample_ps_ = 0;
  std::array<Poll, 64> polls_{};  // A ring.
  std::size_t poll_count_ = 0;
};

}  // namespace vpanel::rtd2660
