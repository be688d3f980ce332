#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "base/interrupt.h"
#include "base/text.h"
#include "emulator/app/commands.h"
#include "emulator/app/invocation.h"
#include "emulator/app/terminal.h"
#include "emulator/monitor/window/window.h"

namespace vpanel {
namespace {

struct MonitorFlags : Invocation {
  Controls controls;
  bool once = false;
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
                        parse_backend(flags.pictures.backend.backend),
                        flags.pictures.backend.device_choice()},
          .view = parse_view(flags.pictures.view),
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
  report.monitor = {window.presented, window.skipped, rate_hz, window.mean_latency_ms,
                    window.description};
}

PlayerOptions player_options(MonitorFlags& flags, const Panel& panel) {
  if (flags.input.name_of(flags.spec).empty())
    std::swap(flags.spec, flags.input.options.stream.power_path);
  PlayerOptions options{flags.input.name_of(flags.spec), flags.input_options(),
                        flags.pipeline_options(panel)};
  SourceOptions& source = options.input.source;
  source.watched = true;
  if (source.stream.power_path.empty()) source.stream.still_frames.reset();

  FirmwareOptions& firmware = options.input.firmware;
  firmware.is_image = !firmware.board.empty() && !flags.spec.empty();
  const bool is_for_firmware =
      !firmware.map_path.empty() || !firmware.scenario_path.empty() || !firmware.steps.empty();
  if (is_for_firmware && !firmware.names_image(flags.spec))
    throw Error("--map, --scenario and --step need a firmware image; for a binary, give --board");
  return options;
}

ExitStatus monitor(MonitorFlags& flags) {
  flags.reports.validate({flags.controls.recording_path});
  require_range("--speed", flags.controls.speed, 0.001, 1000);
  const Panel panel = flags.panel.open();
  const WindowOptions window = window_options(flags, panel);
  PlayerOptions options = player_options(flags, panel);
  flags.controls.loops = !flags.once;
  flags.controls.faults = options.pipeline.faults;

  auto player = std::make_unique<Player>(std::move(options), panel, flags.controls);
  WindowStatistics statistics;
  std::string window_error;
  try {
    statistics = run_window(player, panel, flags.controls, window);
  } catch (const Error& error) {
    if (!flags.reports.writes_files()) throw;
    window_error = error.what();  // What has been checked and recorded so far is still good.
  }
  if (player->status().judged_ratio && !flags.pictures.frames && !interrupted())
    log_warning("the rest of the file is still being judged; Ctrl-C gives that up");
  Report report = player->finish();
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
  }
  add_statistics(statistics, report);
  return flags.reports.deliver(std::move(report));
}

}  // namespace

Command monitor_command() {
  const auto flags = std::make_shared<MonitorFlags>();
  return {.name = "monitor",
          .summary = kMonitorSummary,
          .groups =
              {{"Input",
                {{.name = "SOURCE",
                  .target = &flags->spec,
                  .help = std::string(kSourceHelp) + ". A power trace plays under the test card, "
                                                     "and a scaler's firmware image boots. "
                                                     "Without any, the window offers to open one"},
                 flags->panel.panel_flag(),
                 flags->panel.mapping_flag(),
                 {"--record", "FILE", &flags->controls.recording_path,
                  "Keep the stream as a .lvds recording"}}},
               {"Window",
                {{"--view",
                  "V",
                  &flags->pictures.view,
                  "The view to begin with",
                  {"glass", "data", "drive"}},
                 flags->pictures.backend.backend_flag(),
                 flags->pictures.backend.device_flag(),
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
                 {"--frames", "N", &flags->pictures.frames,
                  "Close the window after N frames, or with --once at the end"}}},
               flags->stretch_group(),
               flags->input.source_group(),
               flags->input.link_group(),
               flags->input.wiring.group(),
               flags->input.power_group(),
               flags->firmware_group(),
               flags->optics.group(),
               flags->reports.group()},
          .notes = "Keys:" + describe_keys(),
          .examples = {"vpanel monitor --panel M185B1-L01 -- ./my_ui",
                       "vpanel monitor capture.lvds --panel M185B1-L01",
                       "vpanel monitor firmware.bin --board pcb800099 --panel M190E5-L0A",
                       "vpanel monitor v4l2:/dev/video0 --panel M190E5-L0A --scale",
                       "vpanel monitor vnc:localhost:5901 --panel M190CGE-L23 --scale"},
          .run = [flags] { return monitor(*flags); },
          .trailing = &flags->input.options.command};
}

}  // namespace vpanel
