#include "emulator/app/invocation.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/text.h"
#include "base/unicode.h"
#include "emulator/app/terminal.h"

namespace vpanel {
namespace {

// Prints whole lines, and what is left when the run ends.
class UartLog {
 public:
  UartLog() = default;
  UartLog(const UartLog&) = delete;
  UartLog& operator=(const UartLog&) = delete;
  ~UartLog() { flush(); }

  void add(std::uint8_t byte) {
    constexpr std::size_t kMaxLineBytes = 200;
    if (byte != '\n' && byte != '\r') line_ += static_cast<char>(byte);
    if (byte == '\n' || line_.size() == kMaxLineBytes) flush();
  }

 private:
  void flush() noexcept {
    try {
      if (!line_.empty()) print(Stream::err, "uart: " + printable(line_) + "\n");
      line_.clear();
    } catch (const std::exception&) {
      line_.clear();  // The verdict does not depend on the log.
    }
  }

  std::string line_;
};

Stretch stretch_of(const Invocation& flags) {
  Stretch stretch;
  if (flags.from_s) stretch.from_ps = time_of_flag("--from", *flags.from_s);
  if (flags.to_s) stretch.to_ps = time_of_flag("--to", *flags.to_s);
  if (stretch.from_ps >= stretch.to_ps) throw Error("--to must be later than --from");
  return stretch;
}

Picoseconds last_at_ps(const Invocation& flags) {
  const std::vector<double>& at_s = flags.pictures.at_s;
  return at_s.empty() ? 0 : time_of_flag("--at", std::ranges::max(at_s));
}

// A still picture is sent for as long as anything asks for it.
std::optional<std::uint64_t> still_frames(const Invocation& flags) {
  if (!flags.input.options.stream.power_path.empty()) return 1;
  const std::optional<int>& frames = flags.pictures.frames;
  if (frames) return flags.from_s ? std::nullopt : frames;
  return flags.to_s || !flags.pictures.at_s.empty() ? std::nullopt : std::optional(1);
}

}  // namespace

Flag Invocation::record_flag() {
  return {"--record", "FILE", &record_path,
          "Keep the decoded stream as a .lvds recording, or send it to the unix:PATH of a monitor"};
}

FlagGroup Invocation::stretch_group() {
  return {"Stretch",
          {{"--from", "SECONDS", &from_s,
            "Leave out what comes before this time, as the input's findings count it"},
           {"--to", "SECONDS", &to_s, "Leave out what comes after this time"}}};
}

FlagGroup Invocation::firmware_group() {
  return {"Firmware",
          {{"--board", "NAME", &firmware.board,
            "The scaler's board: generic, pcb800099, pcb800661 or a TOML file"},
           {"--map", "FILE", &firmware.map_path,
            "SDCC's map of the image, so that findings name functions"},
           {"--scenario", "FILE", &firmware.scenario_path, "A file of steps, one on each line"},
           {"--step", "STEP", &firmware.steps,
            "A time in seconds and what happens then, such as '1 plug vga 1024x768@60 bars', "
            "'4 press menu' or '5 expect lit'"}}};
}

InputOptions Invocation::input_options() const {
  InputOptions options{input.resolve(panel), firmware, tree, refuses_ideal_panel};
  StreamOptions& stream = options.source.stream;
  stream.stretch = stretch_of(*this);
  stream.still_frames = still_frames(*this);
  if (duration_s) {
    require_range("--for", *duration_s, 1e-6, 1e6);
    options.firmware.duration_ps = from_seconds(*duration_s);
  }
  options.firmware.last_wanted_ps = std::max(last_at_ps(*this), to_s ? stream.stretch.to_ps : 0);
  options.firmware.on_serial = [log = std::make_shared<UartLog>()](std::uint8_t byte) {
    log->add(byte);
  };
  return options;
}

PipelineOptions Invocation::pipeline_options(const Panel& judged) const {
  if (pictures.frames)
    require_range("--frames", *pictures.frames, 1, std::numeric_limits<int>::max());
  std::vector<std::string> names{input.name_of(spec)};
  names.append_range(input.options.stream.more_paths);
  return {.input = join(names, ", "),
          .mapping = panel.chosen_mapping(),
          .faults = input.resolve(panel).faults,
          .stretch = stretch_of(*this),
          .frame_limit = pictures.frames,
          .optics = optics.options(judged),
          .collects_evidence = !reports.html_path.empty()};
}

// Older frames go even if the input is unusable, but only once it is known which files are read. A
// scenario that could not be read may name any.
LiveSource& Invocation::open(const InputOptions& options, Pipeline& pipeline) const {
  LiveSource* opened = nullptr;
  try {
    opened = &open_input(input.name_of(spec), options, pipeline);
  } catch (const Error&) {
    if (firmware.scenario_path.empty() && firmware.steps.empty()) clear_frames(pictures.folder);
    throw;
  }
  clear_frames(pictures.folder);
  return *opened;
}

ExitStatus Invocation::run() {
  reports.validate({pictures.crc_path, record_path});
  const Panel judged = panel.open();
  const PipelineOptions setup = pipeline_options(judged);
  const InputOptions options = input_options();
  Pipeline pipeline(judged, setup);
  const LiveSource& opened = open(options, pipeline);
  PictureOutputs outputs(pictures, setup.optics, pipeline);
  if (!record_path.empty()) pipeline.start_recording(record_path);

  const Emulator& module = pipeline.module();
  const bool ends_at_last_picture =
      !options.source.stream.still_frames && !to_s && !pictures.frames;
  std::optional<ProgressBar> progress(std::in_place);
  pipeline.run([&] {
    if (progress->is_due()) {
      progress->draw(
          opened.progress(),
          fmt::format("{}, {}",
                      module.now_ps() > -kMaxTime ? format_time(module.now_ps()) : "reading",
                      counted(module.measurements().frame_count, "frame")));
    }
    const bool sends_pictures = !module.measurements().link.value_or(LinkInfo{}).raster_known;
    return outputs.is_full() ||
           (ends_at_last_picture && sends_pictures && module.now_ps() > last_at_ps(*this));
  });
  progress.reset();

  Report report = pipeline.report();
  outputs.finish(report);
  return reports.deliver(std::move(report));
}

}  // namespace vpanel
