#include "emulator/app/monitor_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/interrupt.h"
#include "base/text.h"
#include "emulator/app/backend_flags.h"
#include "emulator/app/firmware_flags.h"
#include "emulator/app/input_flags.h"
#include "emulator/app/optics_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/report_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/source_flags.h"
#include "emulator/app/terminal.h"
#include "emulator/module/rules/environment_rules.h"
#include "emulator/monitor/window/window.h"

namespace vpanel {
namespace {

struct MonitorFlags {
  std::string spec;
  PanelFlags panel;
  InputFlags input;
  SourceFlags source;
  FirmwareFlags firmware{.board = ""};  // To tell whether one was named.
  OpticsFlags optics;
  ReportFlags reports;

  Controls controls;
  bool once = false;
  std::optional<int> frames;
  std::string view = "glass";
  BackendFlags backend;
  std::string presenter = "auto";
  std::string window_size;
  std::optional<double> ui_scale;
  bool bare = false;
  bool full_screen = false;
};

Extent parse_window_size(const std::string& text) {
  const std::vector<std::string> parts = split(to_lower(text), 'x');
  if (parts.size() != 2) throw Error("--window", quote(text) + " is not WIDTHxHEIGHT");
  const auto side = [](const std::string& part) {
    require_range("a side of --window", parse_number(part).value_or(0), 64, 16384);
    return static_cast<int>(*parse_number(part));
  };
  return {side(parts[0]), side(parts[1])};
}

WindowOptions window_options(const MonitorFlags& flags, const Panel& panel) {
  if (flags.ui_scale) require_range("--ui-scale", *flags.ui_scale, 0.5, 4);
  return {.size = flags.window_size.empty() ? std::nullopt
                                            : std::optional(parse_window_size(flags.window_size)),
          .ui_scale = flags.ui_scale,
          .presenter = {flags.presenter == "vulkan" ? PresenterKind::vulkan
                        : flags.presenter == "sdl"  ? PresenterKind::sdl
                                                    : PresenterKind::automatic,
                        parse_backend(flags.backend.backend), flags.backend.device_choice()},
          .view = parse_view(flags.view),
          .optics = flags.optics.options(panel),
          .policy = flags.reports.policy,
          .shows_controls = !flags.bare,
          .is_full_screen = flags.full_screen};
}

void add_statistics(const WindowStatistics& window, Report& report) {
  const double rate_hz = window.presented / std::max(window.duration_s, 1e-3);
  report.notes.emplace_back(
      "window", fmt::format("{} shown, {} skipped; {:.1f} a second, {:.1f} ms late",
                            window.presented, window.skipped, rate_hz, window.mean_latency_ms));
  report.notes.emplace_back("glass", window.description);
  report.amend_json = [window, rate_hz](nlohmann::ordered_json& json) {
    json["monitor"] = {{"presented", window.presented},
                       {"skipped", window.skipped},
                       {"presented_hz", rate_hz},
                       {"latency_ms", window.mean_latency_ms},
                       {"renderer", window.description}};
  };
}

// `path` is the source on the command line, or one that was opened in the window.
std::optional<rtd2660::FirmwareRun> open_if_firmware(const MonitorFlags& flags,
                                                     const std::string& path) {
  FirmwareFlags firmware = flags.firmware;
  const std::string name = to_lower(path);
  const bool is_first = !path.empty() && path == flags.spec;
  const bool is_for_board = !firmware.board.empty() && (is_first || name.ends_with(".bin"));
  if (!is_for_board && !name.ends_with(".hex") && !name.ends_with(".ihx")) {
    if (path == flags.spec &&
        !(firmware.map_path.empty() && firmware.scenario_path.empty() && firmware.steps.empty())) {
      throw Error("--map, --scenario and --step need a firmware image; for a binary, give --board");
    }
    return std::nullopt;
  }
  if (!flags.input.options.power_path.empty())
    throw Error("--power does not go with a firmware image, which switches the panel itself");
  if (firmware.board.empty()) firmware.board = FirmwareFlags{}.board;
  if (!is_first) firmware.map_path.clear();
  return firmware.open(path);
}

PlayerOptions player_options(const MonitorFlags& flags) {
  std::string spec = flags.source.name_of(flags.spec);
  StreamOptions stream = flags.input.resolve(flags.panel);
  if (spec.empty()) std::swap(spec, stream.power_path);
  if (stream.power_path.empty()) stream.still_frames.reset();
  PlayerOptions options{spec, flags.source.resolve(stream), flags.frames,
                        !flags.reports.html_path.empty()};
  options.source.watched = true;
  options.open_firmware = [&flags](const auto& path) { return open_if_firmware(flags, path); };
  return options;
}

ExitStatus monitor(MonitorFlags& flags) {
  flags.reports.validate({flags.controls.recording_path});
  require_range("--speed", flags.controls.speed, 0.001, 1000);
  if (flags.frames) require_range("--frames", *flags.frames, 1, std::numeric_limits<int>::max());
  const Panel panel = flags.panel.open();
  const WindowOptions window = window_options(flags, panel);
  PlayerOptions options = player_options(flags);
  flags.controls.loops = !flags.once;
  flags.controls.faults = options.source.faults;

  auto player = std::make_unique<Player>(std::move(options), panel, flags.controls);
  WindowStatistics statistics;
  std::string window_error;
  try {
    statistics = run_window(player, panel, flags.controls, window);
  } catch (const Error& error) {
    if (!flags.reports.writes_files()) throw;
    window_error = error.what();  // What has been checked and recorded so far is still good.
  }
  if (player->status().judged_ratio && !flags.frames && !interrupted())
    log_warning("the rest of the file is still being judged; Ctrl-C gives that up");
  Evidence evidence;
  Report report = player->finish(evidence);
  if (!window_error.empty()) report.input_error = window_error;
  if (statistics.presented == 0 && !report.input_error.empty() &&
      report.measurements.frame_count == 0)
    throw Error(report.input_error);
  if (report.input.empty()) {
    // Our own card is evidence of nothing, so a job whose $CAPTURE was unset must not pass on it.
    if (!flags.reports.writes_files() && flags.reports.policy.required.empty() &&
        !flags.reports.policy.strict && report.input_error.empty())
      return ExitStatus::ok;
    report.input = "the test card";
    report.findings = {};
  } else {
    check_environment(window.optics, report.panel, report.findings);
  }
  add_statistics(statistics, report);
  return flags.reports.deliver(std::move(report));
}

}  // namespace

Command monitor_command() {
  const auto flags = std::make_shared<MonitorFlags>();
  return {
      .name = "monitor",
      .summary = kMonitorSummary,
      .groups =
          {{"Input",
            {{.name = "SOURCE",
              .target = &flags->spec,
              .help = std::string(kSourceHelp) + ". A power trace alone plays under the test card, "
                                                 "and a scaler's firmware image boots. "
                                                 "Without any, the window offers to open one"},
             flags->panel.panel_flag(),
             flags->panel.mapping_flag(),
             {"--record", "FILE", &flags->controls.recording_path,
              "Keep the stream as a .lvds recording"}}},
           {"Window",
            {{"--view", "V", &flags->view, "The view to begin with", {"glass", "data", "drive"}},
             flags->backend.backend_flag(),
             flags->backend.device_flag(),
             {"--presenter",
              "P",
              &flags->presenter,
              "What draws the window. `auto` takes Vulkan on a GPU or for that back end",
              {"auto", "vulkan", "sdl"}},
             {"--window", "WxH", &flags->window_size,
              "The size of the window. Default: as large as the panel, if the screen allows"},
             {"--ui-scale", "F", &flags->ui_scale,
              "The size of the controls. Default: by the screen's density"},
             {"--bare", "", &flags->bare, "Begin without the controls"},
             {"--full-screen", "", &flags->full_screen, "Begin on the full screen"},
             {"--paused", "", &flags->controls.paused, "Begin paused, on the first frame"},
             {"--speed", "F", &flags->controls.speed, "How fast a file plays; 1 is real time"},
             {"--once", "", &flags->once, "Stand still at the end of a file, and do not loop"},
             {"--frames", "N", &flags->frames,
              "Close the window after N frames, or with --once at the end"}}},
           flags->source.group(),
           flags->input.link_group(),
           flags->input.wiring.group(),
           flags->input.power_group(),
           flags->firmware.group(),
           flags->optics.group(),
           flags->reports.group()},
      .notes = "Keys:" + describe_keys(),
      .examples = {"vpanel monitor --panel M185B1-L01 -- ./my_ui",
                   "vpanel monitor capture.lvds --panel M185B1-L01",
                   "vpanel monitor firmware.bin --board pcb800099 --panel M190E5-L0A",
                   "vpanel monitor v4l2:/dev/video0 --panel M190E5-L0A --scale",
                   "vpanel monitor vnc:localhost:5901 --panel M190CGE-L23 --scale"},
      .run = [flags] { return monitor(*flags); },
      .trailing = &flags->source.options.command};
}

}  // namespace vpanel
