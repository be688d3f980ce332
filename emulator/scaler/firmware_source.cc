#include "emulator/scaler/firmware_source.h"

#include <algorithm>
#include <utility>

#include "emulator/host/generator.h"
#include "emulator/module/power/rail_tracker.h"

namespace vpanel::rtd2660 {

FirmwareSource::FirmwareSource(FirmwareRun run, const Panel& panel, StreamSink& sink)
    : run_(std::move(run)),
      cable_(sink, {default_links(panel), lane_count(panel.interface.mapping.value)}),
      machine_(run_.board, std::move(run_.firmware), cable_, nominal_supply_v(panel)) {
  if (!run_.eeprom.empty()) machine_.xdata().eeprom().value().bytes() = run_.eeprom;
}

bool FirmwareSource::pump(StreamSink& /*sink*/) {
  const Picoseconds end_ps = run_.duration_ps.value_or(kMaxTime);
  if (machine_.now_ps() >= end_ps) return false;
  const Picoseconds until_ps = std::min(end_ps, machine_.now_ps() + 10 * kMillisecond);
  for (; next_step_ < run_.scenario.size() && run_.scenario[next_step_].time_ps < until_ps;
       ++next_step_) {
    const Step& step = run_.scenario[next_step_];
    if (const auto* action = std::get_if<Action>(&step.what)) {
      machine_.advance_to(step.time_ps);
      machine_.act(*action);
    }
  }
  machine_.advance_to(until_ps);
  if (until_ps == end_ps) cable_.finish();
  return true;
}

std::optional<double> FirmwareSource::progress() const {
  if (!run_.duration_ps) return std::nullopt;
  return to_seconds(machine_.now_ps()) / to_seconds(*run_.duration_ps);
}

}  // namespace vpanel::rtd2660
