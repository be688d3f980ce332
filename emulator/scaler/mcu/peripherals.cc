#include "emulator/scaler/mcu/peripherals.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace vpanel::rtd2660 {
namespace {

constexpr std::uint16_t kAdcControl = 0xFF08;
constexpr std::uint16_t kAdcResults = 0xFF09;
constexpr int kAdcInputs = 5;
constexpr std::uint16_t kFirstPwmRegister = 0xFF3B;
constexpr std::uint16_t kPwmPolarity = 0xFF46;
constexpr std::uint16_t kPwmEnable = 0xFF48;
constexpr std::uint16_t kPwmStages = 0xFF49;
constexpr std::uint16_t kPwmDuties = 0xFF4A;
constexpr std::uint16_t kLastPwmRegister = 0xFF52;
constexpr std::uint16_t kFirstPinFunction = 0xFF96;
constexpr std::uint16_t kLastPinFunction = 0xFFA4;
constexpr std::uint16_t kPortReadControl = 0xFFC0;
constexpr std::uint16_t kGatewayControl = 0xFFF3;
constexpr std::uint16_t kGatewayAddress = 0xFFF4;

bool is_latch(std::uint16_t address) { return address > kPortReadControl && address <= kPort3; }

bool sets_up_pins(std::uint16_t address) {
  return (address >= kFirstPinFunction && address <= kLastPinFunction) ||
         (address >= kFirstPwmRegister && address <= kLastPwmRegister);
}

// Which PWM a pin carries under a function, if any.
std::optional<int> pwm_of(const PinInfo& info, int function) {
  if (info.port == 5 && function == 3) return info.number - 2;
  if (info.port == 7 && info.number == 5 && function == 3) return 1;
  if (info.port == 1 && (info.number == 1 || info.number == 7) && function == 7) return 1;
  if (info.port == 1 && info.number == 7 && function == 8) return 5;
  return std::nullopt;
}

}  // namespace

std::string name_of_xdata(std::uint16_t address) { return fmt::format("XDATA 0x{:04X}", address); }

Peripherals::Peripherals(const Board& board, double supply_v, Chip& chip, CauseListener on_cause)
    : board_(board),
      supply_v_(board.supply_v.value_or(supply_v)),
      chip_(chip),
      on_cause_(std::move(on_cause)),
      bytes_(0x10000) {
  if (board.eeprom) eeprom_.emplace(board.eeprom->bytes);
  if (board.supply) chip_.cable().ramp_supply(0, 0);
  if (board.backlight) chip_.cable().set_level(Channel::backlight, 0);
  reset();
}

void Peripherals::reset() {
  std::fill(bytes_.begin() + 0xFF00, bytes_.end(), 0);
  written_.assign(bytes_.size(), 0);
  bytes_[kPort1] = bytes_[kPort3] = 0xFF;
  follow_pins();
}

Address Peripherals::follow_gateway() {
  const std::uint8_t offset = bytes_[kGatewayAddress];
  if ((bytes_[kGatewayControl] & 0x20) == 0) ++bytes_[kGatewayAddress];
  return gateway_target_ = chip_.follow(offset);
}

bool Peripherals::is_modelled(std::uint16_t address) const {
  const auto holds = [&](const std::optional<Board::Switch>& wire) {
    return wire && wire->pin.address == address;
  };
  return address == kGatewayControl || address == kGatewayAddress || address == kPortReadControl ||
         (address >= kAdcControl && address < kAdcResults + kAdcInputs) || is_latch(address) ||
         sets_up_pins(address) || holds(board_.supply) || holds(board_.backlight);
}

std::uint8_t Peripherals::read(std::uint16_t address) {
  if (address == kGatewayData) return chip_.read(follow_gateway());
  if (is_latch(address)) return read_pins(address);
  if (!is_modelled(address)) unmodelled_.count(address, /*is_write=*/false);
  return bytes_[address];
}

void Peripherals::write(std::uint16_t address, std::uint8_t value) {
  if (address == kGatewayData) return chip_.write(follow_gateway(), value);
  if (address == kGatewayControl || address == kGatewayAddress) {
    bytes_[address] = value;
  } else if (address == kAdcControl) {
    bytes_[address] = value & 0x7F;
    if (value >= 0x80) convert_keys();
  } else if (is_modelled(address)) {
    write_latch(address, value, 0xFF);
  } else {
    bytes_[address] = value;
    unmodelled_.count(address, /*is_write=*/true);
  }
}

void Peripherals::write_latch(std::uint16_t address, std::uint8_t value, std::uint8_t mask) {
  if (bytes_[address] == value && (written_[address] & mask) == mask) return;
  bytes_[address] = value;
  written_[address] |= mask;
  follow_pins(sets_up_pins(address) ? std::nullopt : std::optional(address));
}

// Keys are resistors to ground against one pull-up, so the lowest level wins.
void Peripherals::convert_keys() {
  constexpr std::uint8_t kNoKey = 0xFC;
  std::fill_n(bytes_.begin() + kAdcResults, kAdcInputs, kNoKey);
  for (const Board::Key* key : keys_down_) {
    std::uint8_t& result = bytes_[kAdcResults + key->adc];
    result = std::min(int{result}, key->level & kNoKey);
  }
}

void Peripherals::set_key(const Board::Key& key, bool is_down) {
  if (key.pin) return set_grounded(*key.pin, is_down);
  keys_down_.erase(&key);
  if (is_down) keys_down_.insert(&key);
}

void Peripherals::set_grounded(Pin pin, bool is_grounded) {
  grounded_.erase(pin);
  if (is_grounded) grounded_.insert(pin);
}

// The functions after a reset are not known, so there is none until the firmware has chosen.
std::optional<int> Peripherals::function_of(const PinInfo& info) const {
  if (written_[info.function_address] == 0) return std::nullopt;
  const int function =
      bytes_[info.function_address] >> info.function_shift & ((1 << info.function_bits) - 1);
  const bool has_ddc_first = info.port == 7 && info.number < 4;
  return has_ddc_first ? (function + 3) % 4 : function;
}

std::optional<bool> Peripherals::output_of(Pin pin, const PinInfo* info) const {
  const std::optional<int> function = info != nullptr ? function_of(*info) : std::nullopt;
  if (function && *function != 1 && *function != 2) return std::nullopt;
  const bool starts_high = pin.address == kPort1 || pin.address == kPort3;
  const bool is_known = (written_[pin.address] >> pin.bit & 1) != 0 || (function && starts_high);
  if (!is_known) return std::nullopt;
  return (bytes_[pin.address] >> pin.bit & 1) != 0;
}

std::uint8_t Peripherals::read_pins(std::uint16_t address) {
  int levels = 0;
  for (const PinInfo& info : all_pins()) {
    if (info.pin.address != address) continue;
    const int port_bit = info.port <= 3 ? info.port / 2 : info.port - 3;
    if (written_[kPortReadControl] != 0 && (bytes_[kPortReadControl] >> port_bit & 1) == 0)
      return bytes_[address];
    const bool is_held_low =
        grounded_.contains(info.pin) ||
        (eeprom_ && board_.eeprom->sda == info.pin && eeprom_->pulls_sda_low());
    if (!is_held_low && output_of(info.pin, &info).value_or(true)) levels |= 1 << info.pin.bit;
  }
  return levels;
}

void Peripherals::follow_pins(std::optional<std::uint16_t> only_address) {
  for (const PinInfo& info : all_pins()) {
    if (only_address && info.pin.address != *only_address) continue;
    const std::optional<bool> level = output_of(info.pin, &info);
    if (!level) continue;
    const auto [entry, is_first] = outputs_.try_emplace(info.pin, *level);
    if (std::exchange(entry->second, *level) != *level || is_first)
      pin_history_.add(info.pin, {chip_.now_ps(), *level}, chip_.first_video_ps());
  }
  if (eeprom_) {
    const auto line = [&](Pin pin) { return output_of(pin, find_pin(pin)).value_or(true); };
    eeprom_->on_lines(line(board_.eeprom->scl), line(board_.eeprom->sda));
  }
  drive_panel();
}

bool Peripherals::is_on(const std::optional<Board::Switch>& wire) const {
  return wire && output_of(wire->pin, find_pin(wire->pin)) == !wire->active_low;
}

// Inferred: the core's clock goes through a divider of 2^M, then one of N + 1, then 256 steps.
Peripherals::Dimming Peripherals::dimming() const {
  const PinInfo& info = *find_pin(board_.pwm->pin);
  const std::optional<int> pwm = pwm_of(info, function_of(info).value_or(0));
  if (!pwm || (bytes_[kPwmEnable] >> *pwm & 1) == 0) return {0, is_on(board_.pwm) ? 1.0 : 0.0};
  const int pair = *pwm / 2;
  const int half = *pwm % 2;
  const int m = bytes_[kFirstPwmRegister + *pwm / 4] >> 2 * (*pwm % 4) & 3;
  const std::uint8_t* dividers = &bytes_[kFirstPwmRegister + 2 + 3 * pair];
  const int n = (dividers[0] >> 4 * half & 0xF) << 8 | dividers[1 + half];
  const int second_stage = (bytes_[kPwmStages] >> *pwm & 1) != 0 ? n + 1 : 1;
  const double duty = bytes_[kPwmDuties + 3 * pair + half] / 255.0;
  const bool is_inverted = ((bytes_[kPwmPolarity] >> *pwm & 1) != 0) != board_.pwm->active_low;
  return {std::max(1.0, board_.core_hz / (1 << m) / second_stage / 256),
          is_inverted ? 1 - duty : duty};
}

void Peripherals::drive_panel() {
  if (const bool on = is_on(board_.supply); std::exchange(supply_on_, on) != on) {
    chip_.cable().ramp_supply(on ? supply_v_ : 0,
                              on ? board_.supply_rise_ps : board_.supply_fall_ps);
    on_cause_(Setting::supply);
  }
  if (const bool on = is_on(board_.backlight); std::exchange(backlight_on_, on) != on) {
    chip_.cable().set_level(Channel::backlight, on ? 1 : 0);
    on_cause_(Setting::backlight);
  }
  if (!board_.pwm) return;
  const Dimming now = dimming();
  if (std::exchange(dimming_, now) == now) return;
  if (now.hz > 0) chip_.cable().set_level(Channel::pwm_hz, now.hz);
  chip_.cable().set_level(now.hz > 0 ? Channel::pwm_duty : Channel::pwm, now.duty);
  on_cause_(Setting::pwm);
}

}  // namespace vpanel::rtd2660
