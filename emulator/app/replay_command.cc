#include "emulator/app/replay_command.h"

#include <algorithm>

#include "base/interrupt.h"
#include "emulator/app/input_flags.h"
#include "emulator/app/optics_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/play.h"
#include "emulator/app/report_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/source_flags.h"
#include "emulator/module/rules/environment_rules.h"
#include "lvds/store/optional_recording.h"

namespace vpanel {
namespace {

struct ReplayFlags {
  std::string path;
  std::string record_path;
  PanelFlags panel;
  InputFlags input;
  SourceFlags source;
  PictureFlags pictures;
  OpticsFlags optics;
  ReportFlags reports;
};

// A still picture is sent for as long as anything asks for it.
std::optional<std::uint64_t> still_frames(const ReplayFlags& flags) {
  const bool is_open_ended = flags.input.options.power_path.empty() && !flags.pictures.at_s.empty();
  if (is_open_ended && !flags.pictures.frames) return std::nullopt;
  return flags.input.options.power_path.empty() ? flags.pictures.frames.value_or(1) : 1;
}

ExitStatus replay(ReplayFlags& flags) {
  flags.path = flags.source.name_of(flags.path);
  if (flags.path.empty())
    throw UsageError("INPUT is required, or a command after --", "vpanel replay");
  flags.reports.validate({flags.pictures.crc_path, flags.record_path});
  clear_frames(flags.pictures.folder);
  Emulator emulator(flags.panel.open(), flags.panel.chosen_mapping());
  const OpticsOptions optics = flags.optics.options(emulator.panel());
  StreamOptions options = flags.input.resolve(flags.panel);
  options.still_frames = still_frames(flags);
  Report report{emulator.panel(), flags.path};
  std::optional<LinkView> view;
  options.on_view = [&](const LinkView& better) { view = better; };
  const std::unique_ptr<LiveSource> source =
      open_source(flags.path, emulator.panel(), flags.source.resolve(options));

  PictureOutputs pictures(flags.pictures, optics, emulator);
  std::optional<EvidenceCollector> collector;
  if (!flags.reports.html_path.empty()) collector.emplace(emulator);
  OptionalRecording recording(emulator);
  if (!flags.record_path.empty()) recording.start(flags.record_path);

  const double last_at_s = flags.pictures.at_s.empty() ? 0 : std::ranges::max(flags.pictures.at_s);
  report.input_error = play(*source, recording, emulator, [&] {
    recording.check();
    const bool is_endless =
        !options.still_frames && !emulator.measurements().link.value_or(LinkInfo{}).raster_known;
    return pictures.is_done() || (is_endless && to_seconds(emulator.now_ps()) > last_at_s);
  });
  recording.stop();
  recording.check();
  // Ctrl-C is how a live source ends.
  if (source->is_live() && interrupted()) report.input_error.clear();

  Evidence evidence = collector ? collector->evidence() : Evidence{};
  evidence.link = view;
  report.evidence = &evidence;
  report.measurements = emulator.measurements();
  report.findings = emulator.findings();
  check_environment(optics, emulator.panel(), report.findings);
  pictures.finish(report, evidence);
  return flags.reports.deliver(std::move(report));
}

}  // namespace

Command replay_command() {
  const auto flags = std::make_shared<ReplayFlags>();
  return {
      .name = "replay",
      .summary = "Show a capture as a panel would, and judge it by the datasheet",
      .groups = {{"Input",
                  {{.name = "INPUT", .target = &flags->path, .help = kSourceHelp},
                   flags->panel.panel_flag(),
                   flags->panel.mapping_flag(),
                   {"--record", "FILE", &flags->record_path,
                    "Keep the decoded stream as a .lvds recording, or send it to the unix:PATH of "
                    "a monitor"}}},
                 flags->source.group(),
                 flags->input.link_group(),
                 flags->input.wiring.group(),
                 flags->input.power_group(),
                 flags->pictures.group(),
                 flags->optics.group(),
                 flags->reports.group()},
      .notes =
          "Exit status: 0 nothing wrong, or only warnings; 1 an error finding; 2 unusable input or "
          "call.",
      .examples =
          {"vpanel replay dump.vcd.xz --panel M190E5-L0A --out frames/ --report report.json",
           "vpanel replay dump.fst --view data --expect golden.png --junit results.xml",
           "vpanel replay grab.words --panel M185B1-L01 --clock-hz 76e6 --crc -",
           "vpanel replay splash.png --power boot.csv --panel M190CGE-L23 --video boot.mp4",
           "vpanel replay --panel M185B1-L01 --frames 1 --out shots/ -- ./my_ui"},
      .run = [flags] { return replay(*flags); },
      .trailing = &flags->source.options.command};
}

}  // namespace vpanel
