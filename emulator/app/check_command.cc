#include "emulator/app/check_command.h"

#include <filesystem>

#include "base/text.h"
#include "emulator/app/description_check.h"
#include "emulator/app/input_flags.h"
#include "emulator/app/play.h"
#include "emulator/app/power_flags.h"
#include "emulator/app/report_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/host/generator.h"
#include "emulator/output/report/evidence.h"
#include "lvds/source/power_files.h"
#include "lvds/source/power_trace.h"
#include "lvds/store/recording.h"
#include "panels/describe/description.h"

namespace vpanel {
namespace {

struct CheckFlags {
  std::string path;
  std::vector<std::string> more_paths;
  PanelFlags panel;
  InputFlags input;
  PreprocessorOptions tree_source;
  ReportFlags reports;
};

std::shared_ptr<const WordImage> stand_in_picture(const Panel& panel) {
  const Mode mode = typical_mode(panel);
  return pictures_of(make_pattern("card", mode.width(), mode.height()), mode,
                     panel.interface.mapping.value)(0);
}

std::unique_ptr<Source> open_signals(std::optional<Input> input, const std::string& path,
                                     const Panel& panel, const StreamOptions& options) {
  if (input && looks_like_recording(input->peek(8))) return open_recording(*std::move(input));
  // By its path, a file that is one channel of an export brings the others with it.
  const bool is_pipe = input && !input->file_path();
  return open_link_or_power(is_pipe ? CaptureFile(*std::move(input)) : CaptureFile(path), panel,
                            options);
}

ExitStatus check_signals(std::optional<Input> input, const CheckFlags& flags) {
  if (flags.panel.panel.empty()) {
    throw Error(flags.path, "a trace does not name its panel. Give --panel");
  }
  Emulator emulator(flags.panel.open());
  const Panel& panel = emulator.panel();
  Report report{.panel = panel};
  StreamOptions options = flags.input.resolve(flags.panel);
  std::optional<LinkView> view;
  options.on_view = [&](const LinkView& better) { view = better; };
  std::vector<RecordedChannel> recorded;
  options.power_signals.on_recorded = [&](RecordedChannel channel) {
    recorded.push_back(std::move(channel));
  };
  std::vector<std::string> paths = flags.more_paths;
  paths.insert(paths.begin(), flags.path);
  report.input = join(paths, ", ");
  const std::unique_ptr<Source> source =
      paths.size() == 1
          ? open_signals(std::move(input), flags.path, panel, options)
          : std::make_unique<PowerTrace>(open_channel_files(paths), options.power_signals);

  std::optional<EvidenceCollector> collector;
  if (!flags.reports.html_path.empty()) collector.emplace(emulator, stand_in_picture(panel));
  report.input_error = play(*source, emulator, emulator);
  Evidence evidence = collector ? collector->evidence() : Evidence{};
  for (const RecordedChannel& channel : recorded) evidence.add(channel);
  evidence.link = view;
  report.evidence = &evidence;
  report.measurements = emulator.measurements();
  report.findings = emulator.findings();
  return flags.reports.deliver(std::move(report));
}

ExitStatus check(CheckFlags& flags) {
  flags.reports.validate();
  if (std::error_code ignored;
      !flags.more_paths.empty() || std::filesystem::is_directory(flags.path, ignored)) {
    return check_signals(std::nullopt, flags);
  }
  Input input = Input::open(flags.path);
  if (looks_like_recording(input.peek(8)) || !is_description(input)) {
    return check_signals(std::move(input), flags);
  }
  return flags.reports.deliver(
      check_descriptions(std::move(input), flags.path, flags.panel, flags.tree_source));
}

}  // namespace

Command check_command() {
  const auto flags = std::make_shared<CheckFlags>();
  return {
      .name = "check",
      .summary = "Judge a power trace, device tree, EDID or modeline against a panel",
      .groups =
          {{"Input",
            {{.name = "FILE",
              .target = &flags->path,
              .help = "A power trace: CSV with time_s,vcc,data,backlight, or those signals in any "
                      "capture format, with any lanes beside them. Or a device tree, an EDID, a "
                      "modeline, or the mode that a running board prints. - is standard input",
              .required = true},
             {"MORE", "", &flags->more_paths,
              "The other files of a power trace that has a file for each channel"},
             {"--panel", "NAME", &flags->panel.panel,
              "A built-in panel (see `vpanel panels`) or a panel file. A device tree can name its "
              "own"}}},
           {"Power", power_signal_flags(flags->input.options.power_signals)},
           flags->input.link_group(),
           tree_source_flags(flags->tree_source),
           flags->reports.group()},
      .examples = {"vpanel check boot.csv --panel M190CGE-L23 --html boot.html",
                   "vpanel check scope.csv --panel M190EN04 --vcc CH1 --data CH2 --backlight CH3",
                   "vpanel check board.dtb", "vpanel check board.dts --panel M190E5-L0A"},
      .run = [flags] { return check(*flags); }};
}

}  // namespace vpanel
