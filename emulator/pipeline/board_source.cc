#include "emulator/pipeline/board_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/error.h"
#include "base/output.h"
#include "base/text.h"
#include "emulator/output/report/wording.h"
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

void read_flash_file(const std::string& path, rtd2660::FirmwareRun& run) {
  if (path == "-") throw Error("--flash needs a file");
  check_writable(path);
  run.eeprom.assign(run.board.eeprom ? run.board.eeprom->bytes : 0, 0xFF);
  if (std::filesystem::exists(path) && std::filesystem::file_size(path) > 0)
    rtd2660::read_settings(Input::open_unguarded(path), run.firmware.flash, run.eeprom);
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
    : options_(std::move(options)) {
  if (!source.stream.power_path.empty())
    throw Error("--power does not go with a firmware image, which switches the panel itself");
  for (const Fault fault : source.faults) {
    if (FaultInjector::injects(fault)) continue;
    throw Error("the fault " + std::string(info_of(fault).name) +
                " is one of the host, and here the firmware decides what that does");
  }

  rtd2660::FirmwareRun run{rtd2660::open_board(options_.board.empty() ? "generic" : options_.board),
                           rtd2660::open_firmware(image_path, options_.map_path)};
  run.firmware.on_serial = options_.on_serial;
  run.scenario = read_scenario(options_, run.board);
  image_ = run.firmware.flash;
  if (!options_.flash_path.empty()) read_flash_file(options_.flash_path, run);
  if (source.watched) {
    pacer_.emplace();
  } else {
    run.duration_ps = duration_of(options_, run.scenario);
  }

  // Whoever watches may close the window at any time, so only the expectations must be reached.
  rtd2660::Scenario owed = run.scenario;
  std::erase_if(owed, [&](const rtd2660::Step& step) {
    return !source.stream.stretch.overlaps(step.time_ps, step.time_ps) ||
           (source.watched && !std::holds_alternative<rtd2660::Expect>(step.what));
  });
  pipeline.attach(firmware_.emplace(std::move(run), pipeline.panel(), pipeline.inlet()).machine());
  pipeline.add_listener(judge_.emplace(owed));
  pipeline.add_listener(*this);
}

bool BoardSource::pump(StreamSink& sink) {
  const bool has_more = firmware_->pump(sink);
  if (pacer_) pacer_->wait_for(machine().now_ps());
  return has_more;
}

void BoardSource::on_finish(Picoseconds /*time_ps*/) {
  if (options_.flash_path.empty()) return;
  std::optional<rtd2660::Eeprom>& eeprom = machine().xdata().eeprom();
  write_file(options_.flash_path,
             rtd2660::write_settings(image_, machine().mcu()->firmware().flash,
                                     eeprom ? eeprom->bytes() : rtd2660::Bytes{}));
}

std::string BoardSource::status() const {
  if (!firmware_->machine().has_power()) return "The board has no power.";
  const std::string why = firmware_->machine().chip().why_no_video();
  return why.empty() ? "" : "The scaler sends no video: " + why + ".";
}

void BoardSource::describe(Report& report) const {
  const rtd2660::Machine& machine = firmware_->machine();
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
