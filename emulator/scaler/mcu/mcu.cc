#include "emulator/scaler/mcu/mcu.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "emulator/scaler/mcu/ddc.h"
#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {
namespace {

using mcs51::Cpu;

constexpr std::uint16_t kRam = 0xFB00;
constexpr std::uint16_t kRegisters = 0xFF00;
constexpr std::uint16_t kFlashCommand = 0xFF60;
constexpr std::uint16_t kFlashOpcode = 0xFF61;
constexpr std::uint16_t kFlashAddress = 0xFF64;
constexpr std::uint16_t kFlashReply = 0xFF67;
constexpr std::uint16_t kFlashProgramOpcode = 0xFF6D;
constexpr std::uint16_t kWatchdogControl = 0xFFEA;
constexpr std::uint16_t kFlashClock = 0xFFED;
constexpr std::uint16_t kCoreClock = 0xFFEE;
constexpr std::uint16_t kWindowBank = 0xFFFD;
constexpr std::uint16_t kCodeBank = 0xFFFF;

constexpr std::size_t kSamplesKept = 200;

bool is_mcu_register(std::uint16_t address) {
  if (address == kGatewayData) return false;
  return address == kFlashCommand || address == kFlashOpcode ||
         (address >= kFlashAddress && address < kFlashReply + 3) ||
         address == kFlashProgramOpcode || address == kWatchdogControl || address == kFlashClock ||
         address == kCoreClock || address >= kWindowBank ||
         (address < 0xFF30 && is_ddc_register(address));
}

std::uint16_t latch_of(mcs51::Sfr port) { return port == mcs51::kP1 ? kPort1 : kPort3; }

template <class Key>
std::pair<Key, int> commonest(const std::map<Key, int>& counts) {
  return *std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
}

}  // namespace

Firmware open_firmware(const std::string& image_path, const std::string& map_path) {
  return {read_firmware_image(Input::open(image_path)),
          map_path.empty() ? Symbols() : Symbols(Input::open(map_path))};
}

Mcu::Mcu(Firmware firmware, const Board& board, Chip& chip, Peripherals& xdata)
    : firmware_(std::move(firmware)), board_(board), chip_(chip), xdata_(xdata) {
  reset();
}

void Mcu::reset() {
  xdata_.reset();
  xdata_[kWatchdogControl] = 0x80;
  xdata_[0xFF21] = 0x3F;  // 128 bytes for each DDC buffer.
  cpu_.reset();
  select_bank(0);
  set_clock(chip_.now_ps());
  watchdog_ = Watchdog::untouched;
  fed_ps_ = chip_.now_ps();
}

Picoseconds Mcu::now_ps() const {
  return origin_ps_ + static_cast<Picoseconds>(cycle_ps_ * (cpu_.cycles() - origin_cycle_));
}

void Mcu::set_clock(Picoseconds from_ps) {
  const auto divider = [&](std::uint16_t address) {
    return std::max(1, xdata_[address] >> 2 & 0xF);
  };
  origin_ps_ = from_ps;
  origin_cycle_ = cpu_.cycles();
  cycle_ps_ =
      1e12 * mcs51::kClocksPerCycle * divider(kFlashClock) * divider(kCoreClock) / board_.core_hz;
  cpu_.pause();
}

void Mcu::run_until(Picoseconds end_ps) {
  end_ps_ = end_ps;
  while (now_ps() < end_ps) {
    const Picoseconds stop_ps = std::min(end_ps, std::max(next_sample_ps_, now_ps() + 1));
    const bool was_legal = cpu_.state() != Cpu::State::illegal_opcode;
    cpu_.run_until(
        cpu_.cycles() +
        std::max<mcs51::Cycles>(1, std::llround(std::floor((stop_ps - now_ps()) / cycle_ps_))));
    chip_.set_time(std::min(now_ps(), end_ps));
    if (was_legal && cpu_.state() == Cpu::State::illegal_opcode) {
      chip_.cable().remark(Finding{
          .rule = "firmware.illegal_opcode"_rule,
          .time_ps = chip_.now_ps(),
          .message =
              fmt::format("The firmware ran into 0xA5, which is no instruction, at {}.", place()),
          .fix = "Check that this is an image for the RTD2660, and look for a wrong code bank, a "
                 "stack overflow or a bad function pointer."});
    }
    if (now_ps() < next_sample_ps_) continue;
    next_sample_ps_ = now_ps() + kMillisecond;
    if (!cpu_.is_in_interrupt() || samples_.empty()) samples_.push_back(cpu_.backtrace());
    if (samples_.size() > kSamplesKept) samples_.pop_front();
    check_watchdog();
    if (edid_check_ps_ && now_ps() >= *edid_check_ps_) {
      edid_check_ps_.reset();
      Findings edids;
      judge_edids(xdata_, chip_.now_ps(), edids);
      has_bad_edid_ |= !edids.all().empty();
      for (const Remark& remark : edids.remarks()) chip_.cable().remark(remark);
    }
  }
}

void Mcu::select_bank(int bank) {
  bank %= static_cast<int>(kFlashBytes >> 16);
  cpu_.set_code(&firmware_.flash[bank << 16], bank);
}

std::uint8_t& Mcu::flash_window(std::uint16_t address) {
  const int bank = xdata_[kWindowBank] + xdata_[kWindowBank + 1];
  return firmware_.flash[(bank << 16 | address) % kFlashBytes];
}

std::uint8_t Mcu::read_xdata(std::uint16_t address) {
  if (address < kRam) return flash_window(address);
  if (address < kRegisters) return xdata_[address];
  chip_.set_time(std::min(now_ps(), end_ps_));
  const std::uint8_t value = is_mcu_register(address) ? xdata_[address] : xdata_.read(address);
  if (address != kWatchdogControl) note_poll(address);
  return value;
}

void Mcu::write_xdata(std::uint16_t address, std::uint8_t value) {
  if (address < kRam) {
    constexpr int kPageProgram = 0x02;
    if (xdata_[kFlashProgramOpcode] == kPageProgram) flash_window(address) &= value;
    return;
  }
  if (address < kRegisters) {
    xdata_[address] = value;
    return;
  }
  chip_.set_time(std::min(now_ps(), end_ps_));
  if (!is_mcu_register(address)) return xdata_.write(address, value);
  xdata_[address] = value;
  if (address == kCodeBank) return select_bank(value);
  if (address == kWatchdogControl) return control_watchdog(value);
  if (address == kFlashCommand && (value & 1) != 0) return run_flash_command();
  if (address == kFlashClock || address == kCoreClock) return set_clock(now_ps());
  // A source takes a while to notice a monitor, so firmware may open a buffer and then fill it.
  if (is_ddc_register(address)) edid_check_ps_ = now_ps() + 100 * kMillisecond;
}

// The flash is an ordinary serial one that is never busy or protected.
void Mcu::run_flash_command() {
  xdata_[kFlashCommand] &= ~1;
  const std::size_t address =
      (xdata_[kFlashAddress] << 16 | xdata_[kFlashAddress + 1] << 8 | xdata_[kFlashAddress + 2]) %
      kFlashBytes;
  const auto erase = [&](std::size_t size) {
    std::fill_n(&firmware_.flash[address / size * size], size, 0xFF);
  };
  std::array<std::uint8_t, 3> reply{};
  switch (xdata_[kFlashOpcode]) {
    case 0x9F:
      reply = {0xEF, 0x30, 0x13};  // The JEDEC ID of a W25X40.
      break;
    case 0x03:
      for (int i = 0; i < 3; ++i) reply[i] = firmware_.flash[(address + i) % kFlashBytes];
      break;
    case 0x20:
    case 0xD7:
      return erase(4 << 10);
    case 0xD8:
      return erase(64 << 10);
    default:
      break;
  }
  std::ranges::copy(reply, &xdata_[kFlashReply]);
}

void Mcu::control_watchdog(std::uint8_t value) {
  const bool is_fed = (value & 0x40) != 0;
  const bool stays_on = (value & 0x80) != 0;
  xdata_[kWatchdogControl] &= ~0x40;
  if (watchdog_ != Watchdog::stopped)
    longest_hunger_ps_ = std::max(longest_hunger_ps_.value_or(0), now_ps() - fed_ps_);
  if (is_fed || watchdog_ == Watchdog::stopped) fed_ps_ = now_ps();
  watchdog_ = stays_on ? Watchdog::running : Watchdog::stopped;
}

void Mcu::check_watchdog() {
  if (watchdog_ == Watchdog::stopped || now_ps() - fed_ps_ <= board_.watchdog_ps) return;
  const bool resets = watchdog_ == Watchdog::running;
  const std::string period = format_time(board_.watchdog_ps);
  chip_.cable().remark(Finding{
      .rule = "firmware.watchdog"_rule,
      .severity = resets ? Severity::error : Severity::warning,
      .time_ps = chip_.now_ps(),
      .message = resets ? fmt::format("The watchdog was not fed for {}, and reset the firmware. {}",
                                      period, describe_activity())
                        : fmt::format("The watchdog runs after a reset, and the firmware has "
                                      "neither fed nor stopped it in {}. A chip would restart.",
                                      period),
      .fix =
          "Set bit 6 of XDATA 0xFFEA in every long loop, or write 0 there to stop the watchdog."});
  watchdog_ = Watchdog::stopped;
  if (resets) reset();
}

std::uint8_t Mcu::read_port(mcs51::Sfr port, bool latch) {
  if (latch) return xdata_[latch_of(port)];
  note_poll(latch_of(port));
  return xdata_.read_pins(latch_of(port));
}

void Mcu::write_port(mcs51::Sfr port, std::uint8_t value, std::uint8_t mask) {
  chip_.set_time(std::min(now_ps(), end_ps_));
  xdata_.write_latch(latch_of(port), value, mask);
}

void Mcu::on_serial(std::uint8_t byte) {
  if (firmware_.on_serial) firmware_.on_serial(byte);
}

void Mcu::on_unknown_sfr(std::uint8_t address, bool is_write) {
  unmodelled_sfrs_.count(address, is_write);
}

void Mcu::note_poll(std::uint16_t address) {
  polls_[poll_count_++ % polls_.size()] = {
      now_ps(), address, address == kGatewayData ? xdata_.gateway_target() : Address{0}};
}

std::string Mcu::describe_activity() const {
  if (cpu_.state() == Cpu::State::illegal_opcode)
    return fmt::format("The code has stopped at an illegal opcode at {}.", place());
  if (cpu_.state() == Cpu::State::powered_down)
    return fmt::format("The code has powered the core down at {}.", place());
  if (samples_.empty()) return "The code has not run.";

  std::map<std::uint32_t, int> places;
  for (const mcs51::Backtrace& sample : samples_) ++places[sample.places[0]];
  const std::uint32_t busiest = commonest(places).first;
  const auto is_blank = [&](const auto& entry) { return firmware_.flash[entry.first] == 0xFF; };
  if (2 * std::ranges::count_if(places, is_blank) > std::ssize(places))
    return "The code has run off into blank flash.";
  const bool spins = places.rbegin()->first - places.begin()->first < 256 || places.size() <= 32;
  const auto sample = std::find_if(samples_.rbegin(), samples_.rend(),
                                   [&](const auto& each) { return each.places[0] == busiest; });
  std::string text = fmt::format("The code {} at {}", spins ? "spins" : "spends most time",
                                 firmware_.symbols.describe(*sample));

  std::map<std::pair<std::uint16_t, Address>, int> reads;
  for (const Poll& poll : polls_) {
    if (poll.xdata != 0 && now_ps() - poll.time_ps < 500 * kMillisecond)
      ++reads[{poll.xdata, poll.scaler}];
  }
  if (reads.empty() || commonest(reads).second < 8) return text + ".";
  const auto [xdata, scaler] = commonest(reads).first;
  const std::string port = xdata == kPort1 ? "P1" : "P3";
  return fmt::format("{}, and polls {}.", text,
                     xdata == kGatewayData                ? "the scaler's " + name_of(scaler)
                     : xdata == kPort1 || xdata == kPort3 ? port
                                                          : name_of_xdata(xdata));
}

void Mcu::conclude(Findings& findings) const {
  if (cpu_.instructions() > 0) {
    findings.observe({.rule = "firmware.illegal_opcode"_rule,
                      .basis = fmt::format("The core ran {} instructions, all of them legal.",
                                           cpu_.instructions())});
  }
  if (longest_hunger_ps_) {
    findings.observe({.rule = "firmware.watchdog"_rule,
                      .measured = to_milliseconds(*longest_hunger_ps_),
                      .max = to_milliseconds(board_.watchdog_ps),
                      .unit = "ms"});
  } else {
    findings.miss(
        {"firmware.watchdog"_rule,
         "The firmware did not touch the watchdog, and the run ended before its period."});
  }
  // A buffer may have been overwritten since it was opened.
  if (!has_bad_edid_ && !edid_check_ps_) judge_edids(xdata_, chip_.now_ps(), findings);
  if (!findings.has_judged("firmware.edid"_rule))
    findings.miss({"firmware.edid"_rule, "The firmware opened no DDC buffer to a source."});
}

}  // namespace vpanel::rtd2660
