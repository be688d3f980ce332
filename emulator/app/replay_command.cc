#include "emulator/app/replay_command.h"

#include <algorithm>

#include "emulator/app/optics_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/play.h"
#include "emulator/app/shared_flags.h"
#include "lvds/store/recording.h"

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
  flags.reports.validate({flags.pictures.crc_path, flags.record_path});
  Emulator emulator(flags.panel.open(), flags.panel.chosen_mapping());
  const OpticsOptions optics = flags.optics.options(emulator.panel());
  StreamOptions options = flags.input.resolve(flags.panel);
  options.still_frames = still_frames(flags);
  const std::unique_ptr<LiveSource> source =
      open_source(flags.path, emulator.panel(), flags.source.resolve(options));

  PictureOutputs pictures(flags.pictures, optics, emulator);
  std::optional<EvidenceCollector> collector;
  if (!flags.reports.html_path.empty()) collector.emplace(emulator);
  std::unique_ptr<StreamWriter> recorder;
  std::optional<StreamTee> recorded;
  if (!flags.record_path.empty()) {
    recorder = make_recording_writer(Output(flags.record_path, Output::Mode::stream));
    recorded.emplace(*recorder, emulator);
  }

  const double last_at_s = flags.pictures.at_s.empty() ? 0 : std::ranges::max(flags.pictures.at_s);
  Report report{emulator.panel(), flags.path};
  report.input_error =
      play(*source, recorded ? *recorded : static_cast<StreamSink&>(emulator), emulator, [&] {
        const bool is_endless = !options.still_frames &&
                                !emulator.measurements().link.value_or(LinkInfo{}).raster_known;
        return pictures.is_done() || (is_endless && to_seconds(emulator.now_ps()) > last_at_s);
      });
  if (recorder) recorder->finish();

  Evidence evidence = collector ? collector->evidence() : Evidence{};
  report.evidence = &evidence;
  report.measurements = emulator.measurements();
  report.findings = emulator.findings();
  check_environment(optics, emulator.panel(), report.findings);
  pictures.finish(report.findings, evidence);
  const ExitStatus status = flags.reports.deliver(std::move(report));
  if (const std::string missed = pictures.missed_times(); !missed.empty())
    throw Error(flags.path, missed);
  return status;
}

}  // namespace

Command replay_command() {
  const auto flags = std::make_shared<ReplayFlags>();
  return {
      .name = "replay",
      .summary = "Show a capture as a panel would, and judge it by the datasheet",
      .groups =
          {{"Input",
            {{.name = "INPUT",
              .target = &flags->path,
              .help = "A waveform (VCD, FST, sigrok, CSV, ...), a .lvds recording, raw .words or a "
                      "still PNG; compressed or not; - for standard input",
              .required = true},
             flags->panel.panel_flag(),
             flags->panel.mapping_flag(),
             {"--record", "FILE", &flags->record_path,
              "Keep the decoded stream as a .lvds recording"}}},
           flags->source.group(),
           flags->input.link_group(),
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
           "vpanel replay splash.png --power boot.csv --panel M190CGE-L23 --video boot.mp4"},
      .run = [flags] { return replay(*flags); }};
}

}  // namespace vpanel
