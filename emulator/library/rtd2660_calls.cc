// The calls of vpanel_rtd2660.h.

#include <memory>
#include <utility>

#include "emulator/library/panel_handle.h"
#include "emulator/library/scaler.h"
#include "emulator/library/vpanel_rtd2660.h"
#include "emulator/scaler/scenario.h"

using namespace vpanel;
using namespace vpanel::api;
using namespace vpanel::rtd2660;

struct vp_rtd2660 {
  std::string error;
  vp_panel* panel = nullptr;
  std::shared_ptr<Scaler> scaler;  // Null if opening failed.
  std::string line;
  std::string serial;
};

namespace {

constexpr vp_time kAccessTime = VP_US;

// The panel refuses as it does its own calls, and the chip passes that on.
vp_status with_panel(vp_rtd2660& chip, const char* function, const auto& action) {
  const vp_status status = with_cable(chip.panel, function, action);
  if (status == VP_OK) return status;
  return guard(&chip, function, [&] { chip.error = vp_error(chip.panel); }) == VP_OK
             ? status
             : VP_ERROR_MEMORY;
}

// Lets `duration` pass, and then acts.
vp_status with_machine(vp_rtd2660* chip, const char* function, vp_time duration,
                       const auto& action) {
  const vp_status status = guard(chip, function, [&] {
    require(chip->scaler != nullptr, "the chip could not be opened", VP_ERROR_STATE);
  });
  if (status != VP_OK) return status;
  return with_panel(*chip, function, [&](const Cable& cable) {
    chip->scaler->advance_to(after(cable, duration));
    action(chip->scaler->machine);
  });
}

// `make_board` may also set the firmware.
vp_status open_chip(vp_panel* panel, const vp_source* source, vp_rtd2660** chip,
                    const char* function, const auto& make_board) {
  const vp_status status = open_handle(
      chip, function, [&](vp_rtd2660&) { require(panel != nullptr, "the panel is null"); });
  if (status != VP_OK) return status;
  (*chip)->panel = panel;
  return with_panel(**chip, function, [&](Cable& cable) {
    require(!cable.has_set(Channel::supply_on), "the supply is a logic level already",
            VP_ERROR_STATE);
    std::optional<Firmware> firmware;
    Board board = make_board(firmware);
    Bench& bench = *panel->bench;
    bench.scaler = (*chip)->scaler = std::make_shared<Scaler>(
        std::move(board), std::move(firmware), cable, bench.info().supply_v,
        source != nullptr ? source->steps : nullptr);
    bench.pipeline.attach(bench.scaler->machine);
  });
}

Board to_board(const vp_rtd2660_board& given) {
  require(given.supply_rise >= 0 && given.supply_fall >= 0 && given.supply_rise <= kSecond * 1000 &&
              given.supply_fall <= kSecond * 1000,
          "the supply's edges must be from 0 to 1000 seconds");
  Board board = open_board("generic");
  if (given.supply_gpio != 0) board.supply->pin = {given.supply_gpio};
  if (given.backlight_gpio != 0) board.backlight->pin = {given.backlight_gpio};
  board.supply->active_low = given.supply_active_low != 0;
  board.backlight->active_low = given.backlight_active_low != 0;
  if (given.supply_rise != 0) board.supply_rise_ps = given.supply_rise;
  if (given.supply_fall != 0) board.supply_fall_ps = given.supply_fall;
  board.table_1_is_jeida = given.table_1_is_jeida != 0;
  return board;
}

}  // namespace

vp_status vp_rtd2660_open(vp_panel* panel, vp_source* source, const vp_rtd2660_board* board,
                          vp_rtd2660** chip) {
  return open_chip(panel, source, chip, __func__, [&](std::optional<Firmware>&) {
    return to_board(board != nullptr ? taken(board) : vp_rtd2660_board{});
  });
}

vp_status vp_rtd2660_boot(vp_panel* panel, vp_source* source, const char* image, const char* board,
                          const char* map, vp_rtd2660** chip) {
  return open_chip(panel, source, chip, __func__, [&](std::optional<Firmware>& firmware) {
    require(image != nullptr, "the image is null");
    firmware = open_firmware(image, map != nullptr ? map : "");
    firmware->on_serial = [&serial = (*chip)->serial](std::uint8_t byte) {
      constexpr std::size_t kMaxBytes = 1 << 20;
      if (byte != 0 && serial.size() < kMaxBytes) serial += static_cast<char>(byte);
    };
    return open_board(board != nullptr ? board : "generic");
  });
}

void vp_rtd2660_close(vp_rtd2660* chip) {
  if (chip != nullptr && chip->scaler) chip->scaler->is_open = false;
  delete chip;
}

const char* vp_rtd2660_error(const vp_rtd2660* chip) { return error_of_handle(chip); }

int vp_rtd2660_read(vp_rtd2660* chip, uint16_t address) {
  int value = 0;
  const vp_status status = with_machine(chip, __func__, kAccessTime, [&](Machine& machine) {
    value = machine.xdata().read(address);
  });
  return status == VP_OK ? value : status;
}

vp_status vp_rtd2660_write(vp_rtd2660* chip, uint16_t address, uint8_t value) {
  return with_machine(chip, __func__, kAccessTime,
                      [&](Machine& machine) { machine.xdata().write(address, value); });
}

vp_status vp_rtd2660_delay(vp_rtd2660* chip, vp_time duration) {
  return with_machine(chip, __func__, duration, [](Machine&) {});
}

vp_status vp_rtd2660_step(vp_rtd2660* chip, const char* step) {
  return with_machine(chip, __func__, 0, [&](Machine& machine) {
    require(step != nullptr, "the step is null");
    machine.act(as_argument([&] { return parse_action(step, machine.board()); }));
  });
}

const char* vp_rtd2660_serial(vp_rtd2660* chip) {
  if (chip == nullptr) return "";
  chip->line = std::exchange(chip->serial, {});
  return chip->line.c_str();
}

const char* vp_rtd2660_why_no_video(const vp_rtd2660* chip) {
  return chip != nullptr && chip->scaler ? chip->scaler->machine.chip().why_no_video()
                                         : "there is no chip";
}

const char* vp_rtd2660_unmodelled(vp_rtd2660* chip, size_t index) {
  const vp_status status = guard(chip, __func__, [&] {
    require(chip->scaler != nullptr, "the chip could not be opened", VP_ERROR_STATE);
    const std::vector<std::string> lines = chip->scaler->machine.unmodelled();
    chip->line = index < lines.size() ? lines[index] : "";
  });
  return status == VP_OK ? chip->line.c_str() : "";
}
