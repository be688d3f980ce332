#pragma once

#include <optional>
#include <string>
#include <vector>

#include "emulator/scaler/chip/signal.h"
#include "emulator/scaler/pin.h"

namespace vpanel::rtd2660 {

/// What is wired to the chip. docs/run.md describes the file that it is read from.
struct Board {
  /// A pin that turns something on. While the firmware does not drive it, a resistor holds that
  /// off.
  struct Switch {
    Pin pin;
    bool active_low = false;
  };

  struct Eeprom {
    Pin scl;
    Pin sda;
    int bytes = 0;
  };

  /// It pulls a pin low, or else puts a level on an input of the key ADC.
  struct Key {
    std::string name;
    std::optional<Pin> pin;
    int adc = 0;
    int level = 0;
  };

  struct Connector {
    std::string name;
    InputKind kind = InputKind::vga;
    std::optional<Pin> detect;  ///< Low while a cable is plugged in.
  };

  std::string name;
  double crystal_hz = 0;
  double core_hz = 0;     ///< Before the firmware's dividers.
  double time_doubt = 0;  ///< By what fraction the firmware's delays may differ on a real board.
  Picoseconds watchdog_ps = 0;

  std::optional<Switch> supply;
  std::optional<double> supply_v;  ///< Unset: whatever the panel wants.
  Picoseconds supply_rise_ps = 0;
  Picoseconds supply_fall_ps = 0;
  std::optional<Switch> backlight;
  std::optional<Switch> pwm;
  bool table_1_is_jeida = false;

  std::optional<Eeprom> eeprom;
  std::vector<Key> keys;
  std::vector<Connector> connectors;
};

/// A built-in board, or a TOML file. Throws Error.
Board open_board(const std::string& name_or_path);

/// Throws Error, with the file and the line.
Board read_board(const std::string& file, const std::string& text);

}  // namespace vpanel::rtd2660
