#include "emulator/pipeline/board_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/error.h"
#include "base/output.h"
#include "base/text.h"
#include "emulator/host/generator.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

rtd2660::Scenario read_scenario(const FirmwareOptions& options, const rtd2660::Board& board) {
  rtd2660::Scenario scenario;
  if (const std::string& path = options.scenario_path; !path.empty()) {
    add_steps(path, read_text(Input::open(path), 1 << 20),
              std::filesystem::path(path).parent_path(), board, scenario);
    if (scenario.empty()) throw Error(path, "the scenario has no steps");
  }
  const std::size_t count = scenario.size() + options.steps.size();
  add_steps("--step", join(options.steps, "\n"), "", board, scenario);
  if (scenario.size() < count) throw Error("a --step is empty");
  return scenario;
}

void read_flash_file(const std::string& path, rtd2660::Bytes& flash, rtd2660::Bytes& eeprom) {
  if (path == "-") throw Error("--flash needs a file");
  check_writable(path);
  if (std::filesystem::exists(path) && std::filesystem::file_size(path) > 0)
    rtd2660::read_settings(Input::open_unguarded(path), flash, eeprom);
}

Picoseconds duration_of(const FirmwareOptions& options, const rtd2660::Scenario& scenario) {
  const Picoseconds last_ps =
      std::max(options.last_wanted_ps, scenario.empty() ? 0 : scenario.back().time_ps);
  return options.duration_ps.value_or(
      std::clamp(last_ps + kSecond / 2, 5 * kSecond, 1'000'000 * kSecond));
}

}  // namespace

bool FirmwareOptions::names_image(const std::string& path) const {
  const std::string name = to_lower(path);
  return is_image || name.ends_with(".hex") || name.ends_with(".ihx") ||
         (name.ends_with(".bin") && !board.empty());
}

BoardSource::BoardSource(Pipeline& pipeline, const std::string& image_path, FirmwareOptions options,
                         const SourceOptions& source)
    : options_(std::move(options)),
      cable_(pipeline.inlet(), {default_links(pipeline.panel()),
                                lane_count(pipeline.panel().interface.mapping.value)}) {
  if (!source.stream.power_path.empty())
    throw Error("--power does not go with a firmware image, which switches the panel itself");
  for (const Fault fault : source.faults) {
    if (FaultInjector::injects(fault)) continue;
    throw Error("the fault " + std::string(info_of(fault).name) +
                " is one of the host, and here the firmware decides what that does");
  }

  const rtd2660::Board board =
      rtd2660::open_board(options_.board.empty() ? "generic" : options_.board);
  rtd2660::Firmware firmware = rtd2660::open_firmware(image_path, options_.map_path);
  firmware.on_serial = options_.on_serial;
  scenario_ = read_scenario(options_, board);
  image_ = firmware.flash;
  rtd2660::Bytes eeprom(board.eeprom ? board.eeprom->bytes : 0, 0xFF);
  if (!options_.flash_path.empty()) read_flash_file(options_.flash_path, firmware.flash, eeprom);
  if (source.watched) {
    pacer_.emplace();
  } else {
    end_ps_ = duration_of(options_, scenario_);
  }

  // Whoever watches may close the window at any time, so only the expectations must be reached.
  rtd2660::Scenario owed = scenario_;
  std::erase_if(owed, [&](const rtd2660::Step& step) {
    return !source.stream.stretch.overlaps(step.time_ps, step.time_ps) ||
           (source.watched && !std::holds_alternative<rtd2660::Expect>(step.what));
  });
  pipeline.attach(
      machine_.emplace(board, std::move(firmware), cable_, pipeline.panel().supply.nominal_v()));
  if (board.eeprom && !options_.flash_path.empty())
    machine_->xdata().eeprom().value().bytes() = eeprom;
  pipeline.add_listener(judge_.emplace(owed));
  pipeline.add_listener(*this);
}

bool BoardSource::pump(StreamSink& /*sink*/) {
  if (machine_->now_ps() >= end_ps_) return false;
  const Picoseconds until_ps = std::min(end_ps_, machine_->now_ps() + 10 * kMillisecond);
  while (next_step_ < scenario_.size() && scenario_[next_step_].time_ps < until_ps) {
    const rtd2660::Step& step = scenario_[next_step_++];
    if (const auto* action = std::get_if<rtd2660::Action>(&step.what)) {
      machine_->advance_to(step.time_ps);
      machine_->act(*action);
    }
  }
  machine_->advance_to(until_ps);
  if (until_ps == end_ps_) cable_.finish();
  if (pacer_) pacer_->wait_for(until_ps);
  return true;
}

std::optional<double> BoardSource::progress() const {
  return pacer_ ? std::nullopt
                : std::optional(to_seconds(machine_->now_ps()) / to_seconds(end_ps_));
}

void BoardSource::on_finish(Picoseconds /*time_ps*/) {
  if (options_.flash_path.empty()) return;
  std::optional<rtd2660::Eeprom>& eeprom = machine().xdata().eeprom();
  write_file(options_.flash_path,
             rtd2660::write_settings(image_, machine().mcu()->firmware().flash,
                                     eeprom ? eeprom->bytes() : rtd2660::Bytes{}));
}

std::string BoardSource::status() const {
  if (!machine_->has_power()) return "The board has no power.";
  const std::string why = machine_->chip().why_no_video();
  return why.empty() ? "" : "The scaler sends no video: " + why + ".";
}

void BoardSource::describe(Report& report) const {
  const rtd2660::Machine& machine = *machine_;
  const FirmwareSection& firmware = report.firmware.emplace(
      machine.board().name, machine.mcu()->cpu().instructions(), machine.mcu()->describe_activity(),
      machine.chip().why_no_video(), machine.describe_pins(), machine.unmodelled());
  const bool has_sent_video = machine.chip().first_video_ps().has_value();

  report.notes.emplace_back(
      "board", fmt::format("{}, for {}", firmware.board, format_time(machine.now_ps())));
  if (has_sent_video && !firmware.why_no_video.empty())
    report.notes.emplace_back("video", "It is off at the end: " + firmware.why_no_video + ".");
  if (has_sent_video && !judge_->has_been_lit())
    report.notes.emplace_back("code", "Nothing was ever lit. " + firmware.activity);
  if (!firmware.unmodelled.empty()) {
    report.notes.emplace_back(
        "model", fmt::format("The firmware touched {} with no effect here. --report lists them.",
                             counted(firmware.unmodelled.size(), "register")));
  }
  if (options_.lists_pins || !judge_->has_been_lit()) {
    for (const std::string& line : firmware.pins) report.notes.emplace_back("pins", line);
  }
  report.evidence->mismatch = judge_->mismatch();
}

}  // namespace vpanel
