#include "emulator/app/run_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/output.h"
#include "emulator/app/file_guard.h"
#include "emulator/app/firmware_flags.h"
#include "emulator/app/optics_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/play.h"
#include "emulator/app/report_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/module/rules/environment_rules.h"
#include "emulator/output/report/wording.h"
#include "emulator/scaler/scenario_judge.h"
#include "lvds/store/optional_recording.h"

namespace vpanel {
namespace {

struct RunFlags {
  std::string path;
  std::optional<double> duration_s;
  std::string flash_path;
  std::string record_path;
  bool lists_pins = false;
  PanelFlags panel;
  FirmwareFlags firmware;
  PictureFlags pictures;
  OpticsFlags optics;
  ReportFlags reports;
};

Picoseconds duration_of(const RunFlags& flags, const rtd2660::Scenario& scenario) {
  if (flags.duration_s) {
    require_range("--for", *flags.duration_s, 1e-6, 1e6);
    return from_seconds(*flags.duration_s);
  }
  double last_s = scenario.empty() ? 0 : to_seconds(scenario.back().time_ps);
  for (const double at_s : flags.pictures.at_s) last_s = std::max(last_s, at_s);
  return from_seconds(std::clamp(last_s + 0.5, 5.0, 1e6));
}

// The command line does not show the pictures that the steps read.
void protect_pictures(const RunFlags& flags, const rtd2660::Scenario& scenario) {
  std::vector<Argument> files{
      {"--out", flags.pictures.folder},      {"--video", flags.pictures.video_path},
      {"--crc", flags.pictures.crc_path},    {"--report", flags.reports.json_path},
      {"--junit", flags.reports.junit_path}, {"--html", flags.reports.html_path},
      {"--record", flags.record_path},       {"--flash", flags.flash_path}};
  for (const rtd2660::Step& step : scenario) files.push_back({"--step", step.png_path});
  std::erase_if(files, [](const Argument& file) { return file.value.empty(); });
  refuse_overwriting(files, "vpanel run");
}

// Keeps what the firmware stores from one run to the next, in a file beside the image.
class KeptSettings {
 public:
  KeptSettings(std::string path, rtd2660::FirmwareRun& run)
      : path_(std::move(path)), image_(run.firmware.flash) {
    if (path_ == "-") throw Error("--flash needs a file");
    check_writable(path_);
    run.eeprom.assign(run.board.eeprom ? run.board.eeprom->bytes : 0, 0xFF);
    if (std::filesystem::exists(path_) && std::filesystem::file_size(path_) > 0)
      rtd2660::read_settings(Input::open(path_), run.firmware.flash, run.eeprom);
  }

  void save(rtd2660::Machine& machine) const {
    std::optional<rtd2660::Eeprom>& eeprom = machine.xdata().eeprom();
    write_file(path_, rtd2660::write_settings(image_, machine.mcu()->firmware().flash,
                                              eeprom ? eeprom->bytes() : rtd2660::Bytes{}));
  }

 private:
  std::string path_;
  rtd2660::Bytes image_;
};

void add_firmware_notes(const rtd2660::Machine& machine, bool has_been_lit, bool lists_pins,
                        Report& report) {
  const std::vector<std::string> unmodelled = machine.unmodelled();
  const std::vector<std::string> pins = machine.describe_pins();
  const std::string activity = machine.mcu()->describe_activity();
  const std::string why_no_video = machine.chip().why_no_video();
  report.notes.emplace_back(
      "board", fmt::format("{}, for {}", machine.board().name, format_time(machine.now_ps())));
  if (machine.chip().first_video_ps() && !why_no_video.empty())
    report.notes.emplace_back("video", "It is off at the end: " + why_no_video + ".");
  if (machine.chip().first_video_ps() && !has_been_lit)
    report.notes.emplace_back("code", "Nothing was ever lit. " + activity);
  if (!unmodelled.empty()) {
    report.notes.emplace_back(
        "model", fmt::format("The firmware touched {} with no effect here. --report lists them.",
                             counted(unmodelled.size(), "register")));
  }
  if (lists_pins || !has_been_lit) {
    for (const std::string& line : pins) report.notes.emplace_back("pins", line);
  }
  report.amend_json = [=, board = machine.board().name,
                       instructions =
                           machine.mcu()->cpu().instructions()](nlohmann::ordered_json& json) {
    json["firmware"] = {{"board", board},       {"instructions", instructions},
                        {"activity", activity}, {"why_no_video", why_no_video},
                        {"pins", pins},         {"unmodelled", unmodelled}};
  };
}

ExitStatus run_image(RunFlags& flags) {
  flags.reports.validate({flags.pictures.crc_path, flags.record_path});
  Emulator emulator(flags.panel.open(), flags.panel.chosen_mapping());
  const OpticsOptions optics = flags.optics.options(emulator.panel());
  rtd2660::FirmwareRun run = flags.firmware.open(flags.path);
  protect_pictures(flags, run.scenario);
  clear_frames(flags.pictures.folder);  // Not sooner: the scenario may name one of them.
  run.duration_ps = duration_of(flags, run.scenario);
  std::optional<KeptSettings> settings;
  if (!flags.flash_path.empty()) settings.emplace(flags.flash_path, run);
  rtd2660::ScenarioJudge judge(run.scenario);
  emulator.add_listener(judge);
  rtd2660::FirmwareSource source(std::move(run), emulator.panel());

  PictureOutputs pictures(flags.pictures, optics, emulator);
  std::optional<EvidenceCollector> collector;
  if (!flags.reports.html_path.empty()) collector.emplace(emulator);
  OptionalRecording recording(emulator);
  if (!flags.record_path.empty()) recording.start(flags.record_path);

  Report report{emulator.panel(), flags.path};
  report.input_error = play(source, recording, emulator, [&] {
    recording.check();
    return source.machine() != nullptr && pictures.is_done();
  });
  recording.stop();
  recording.check();
  rtd2660::Machine& machine = *source.machine();
  if (settings) settings->save(machine);

  Evidence evidence = collector ? collector->evidence() : Evidence{};
  report.evidence = &evidence;
  report.measurements = emulator.measurements();
  report.findings = emulator.findings();
  machine.conclude(report.findings);
  judge.report(report.findings);
  add_firmware_notes(machine, judge.has_been_lit(), flags.lists_pins, report);
  check_environment(optics, emulator.panel(), report.findings);
  pictures.finish(report, evidence);
  if (!evidence.mismatch) evidence.mismatch = judge.mismatch();
  return flags.reports.deliver(std::move(report));
}

}  // namespace

Command run_command() {
  const auto flags = std::make_shared<RunFlags>();
  return {
      .name = "run",
      .summary = "Boot an RTD2660 scaler's firmware image against a panel, and judge what it sends",
      .groups =
          {{"Input",
            {{.name = "IMAGE",
              .target = &flags->path,
              .help = "The firmware, as a raw binary or Intel hex",
              .required = true},
             flags->panel.panel_flag(),
             flags->panel.mapping_flag(),
             {"--for", "SECONDS", &flags->duration_s,
              "How much virtual time. Default: 5, or until after the last step or --at"},
             {"--flash", "FILE", &flags->flash_path,
              "Keep what the firmware stores in its flash and EEPROM here, between runs"},
             {"--pins", "", &flags->lists_pins,
              "List the edges of the pins around the start of video"},
             {"--record", "FILE", &flags->record_path,
              "Keep the stream as a .lvds recording, or send it to the unix:PATH of a monitor"}}},
           flags->firmware.group(),
           flags->pictures.group(),
           flags->optics.group(),
           flags->reports.group()},
      .notes =
          "The steps are: plug CONNECTOR MODE [PICTURE]; unplug CONNECTOR; press KEY [SECONDS]; "
          "power off; power on; expect lit; expect dark; expect picture PICTURE; expect color "
          "R,G,B. The last two may go on with region X,Y,WIDTH,HEIGHT and tolerance CODES.\n\n"
          "Exit status: 0 nothing wrong, or only warnings; 1 an error finding; 2 unusable input "
          "or call.",
      .examples =
          {"vpanel run firmware.bin --board pcb800099 --panel M190E5-L0A --for 5 --html boot.html",
           "vpanel run firmware.ihx --map firmware.map --panel M190CGE-L23 --scenario "
           "boot.scenario",
           "vpanel run firmware.bin --step '0 plug vga 1024x768@60' --at 4 --out frames/"},
      .run = [flags] { return run_image(*flags); }};
}

}  // namespace vpanel
