#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "emulator/scaler/machine.h"
#include "emulator/scaler/scenario.h"
#include "panels/panel.h"

namespace vpanel::rtd2660 {

struct FirmwareRun {
  Board board;
  Firmware firmware;
  Bytes eeprom;  ///< Of the board's size, or empty for a blank one.
  Scenario scenario;
  std::optional<Picoseconds> duration_ps;  ///< Unset: it never ends.
};

/// A board that boots an image and goes through a scenario, as a source. It runs as fast as it is
/// pumped, always into the sink that it was made with, and the same run always gives the same
/// stream.
class FirmwareSource final : public Source {
 public:
  FirmwareSource(FirmwareRun run, const Panel& panel, StreamSink& sink);

  bool pump(StreamSink& sink) override;
  [[nodiscard]] std::optional<double> progress() const override;

  [[nodiscard]] Machine& machine() { return machine_; }
  [[nodiscard]] const Machine& machine() const { return machine_; }

 private:
  FirmwareRun run_;
  Cable cable_;
  Machine machine_;
  std::size_t next_step_ = 0;
};

}  // namespace vpanel::rtd2660
