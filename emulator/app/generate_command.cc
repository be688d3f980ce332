#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/interrupt.h"
#include "base/png.h"
#include "base/text.h"
#include "emulator/app/commands.h"
#include "emulator/app/input_flags.h"
#include "emulator/app/mode_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/terminal.h"
#include "emulator/host/fault_injector.h"
#include "emulator/host/generator.h"
#include "emulator/host/test_card.h"
#include "lvds/store/recording.h"
#include "lvds/store/trace_writer.h"
#include "lvds/store/vcd_writer.h"
#include "lvds/stream/time_order.h"

namespace vpanel {
namespace {

struct GenerateFlags {
  std::string path;
  std::string format;
  std::string word_layout;
  PanelFlags panel;
  std::string pattern = "card";
  std::string picture_path;
  std::optional<int> frames;
  ModeFlags mode;
  bool power_cycle = false;
  std::optional<int> cycles;
  std::vector<std::string> faults;
};

std::string output_format(const GenerateFlags& flags) {
  if (!flags.format.empty()) return flags.format;
  const std::string extension = to_lower(std::filesystem::path(flags.path).extension().string());
  for (const char* format : {".lvds", ".words", ".vcd", ".csv"}) {
    if (extension == format) return format + 1;
  }
  if (flags.path == "-") return "lvds";
  throw Error(flags.path,
              "the name must end in .lvds, .words, .vcd or .csv; or give --format. To "
              "compress, write to - and pipe it");
}

// Refuses a fault that would be lost on the way into the file.
Faults chosen_faults(const GenerateFlags& flags, const std::string& format, int links) {
  Faults faults;
  for (const std::string& name : flags.faults) {
    const FaultInfo& info = info_of(parse_fault(name));
    const std::string_view formats = info.carrier == FaultCarrier::words   ? "words, lvds, vcd"
                                     : info.carrier == FaultCarrier::time  ? "lvds, vcd"
                                     : info.carrier == FaultCarrier::edges ? "vcd"
                                                                           : "csv, lvds, vcd";
    if (!formats.contains(format)) {
      throw Error(fmt::format("a .{} file cannot hold the fault {}; these can: {}", format,
                              info.name, formats));
    }
    if (info.fault == Fault::swapped_links && links < 2)
      throw Error("the fault swapped-links needs two links");
    faults.insert(info.fault);
  }
  return faults;
}

Broadcast make_broadcast(const GenerateFlags& flags, const Panel& panel, const Faults& faults,
                         int links) {
  std::optional<Image> picture;
  if (!flags.picture_path.empty()) picture = read_png(Input::open(flags.picture_path));
  const auto [width, height] =
      picture ? std::pair(picture->width, picture->height) : screen_size(panel);
  Mode mode = flags.mode.apply(mode_for(panel, width, height, links));
  if (panel.is_ideal() && !flags.mode.clock_hz) {
    mode.clock_hz = std::clamp(60.0 * mode.h.total() * mode.v.total(), 1e4, 1e9);
  }
  mode = faulty_mode(mode, panel, faults);
  validate(mode);

  const Mapping mapping = flags.panel.chosen_mapping().value_or(panel.interface.mapping.value);
  Pattern pattern = picture ? Pattern{[&](std::uint64_t) { return *picture; }}
                            : make_pattern(flags.pattern, mode.width(), mode.height());
  return {{links, lane_count(mapping)}, mode, pictures_of(std::move(pattern), mode, mapping)};
}

std::unique_ptr<StreamWriter> make_writer(const GenerateFlags& flags, const std::string& format,
                                          const Faults& faults, std::vector<Channel> channels) {
  constexpr double kJitterRatio = 0.05;
  // A recording is sound up to any cut, so it can grow in place.
  Output output(flags.path, format == "lvds" ? Output::Mode::stream : Output::Mode::whole);
  if (format == "lvds") return make_recording_writer(std::move(output));
  if (format == "words")
    return make_words_writer(std::move(output), to_word_layout(flags.word_layout));
  if (format == "csv") return make_trace_writer(std::move(output), std::move(channels));
  std::erase(channels, Channel::video);
  return make_vcd_writer(std::move(output),
                         {std::move(channels), faults.contains(Fault::clock_polarity),
                          faults.contains(Fault::jitter) ? kJitterRatio : 0});
}

ExitStatus generate(const GenerateFlags& flags) {
  constexpr int kMost = std::numeric_limits<int>::max();
  constexpr int kCaptureFrames = 2;
  constexpr int kLitFrames = 30;
  const std::string format = output_format(flags);
  const Panel panel = flags.panel.open();
  const int links = flags.mode.links.value_or(default_links(panel));
  require_range("--links", links, 1, kMaxLinks);
  require_range("--frames", flags.frames.value_or(1), 1, kMost);
  require_range("--cycles", flags.cycles.value_or(1), 1, kMost);
  const Faults faults = chosen_faults(flags, format, links);
  Broadcast broadcast = make_broadcast(flags, panel, faults, links);

  std::unique_ptr<Source> source;
  std::vector<Channel> channels;
  const auto is_of_power = [](Fault fault) {
    return info_of(fault).carrier == FaultCarrier::power;
  };
  if (flags.power_cycle || flags.cycles || format == "csv" ||
      std::ranges::any_of(faults, is_of_power)) {
    if (format == "words")
      throw Error("raw words cannot hold a power cycle; write .lvds, .vcd or .csv");
    if (format == "csv") broadcast.pictures = nullptr;
    PowerPlan plan =
        plan_power_cycle(panel, broadcast.mode, flags.frames.value_or(kLitFrames), faults);
    channels = plan.channels();
    // An off time ends only with the next cycle.
    const int cycles = flags.cycles.value_or(faults.contains(Fault::short_off_time) ? 2 : 1);
    source = generate_power_cycles(std::move(broadcast), std::move(plan), cycles);
  } else {
    source = generate_capture(std::move(broadcast), flags.frames.value_or(kCaptureFrames));
  }

  const std::unique_ptr<StreamWriter> writer =
      make_writer(flags, format, faults, std::move(channels));
  TimeOrder order(*writer);
  FaultInjector injector(order,
                         flags.panel.chosen_mapping().value_or(panel.interface.mapping.value),
                         faults, FaultInjector::Disclosure::none);
  for (ProgressBar progress; source->pump(injector);) {
    if (interrupted() && format == "lvds") writer->finish();
    if (interrupted()) throw Error("interrupted");
    if (progress.is_due()) progress.draw(source->progress(), flags.path);
  }
  writer->finish();
  return ExitStatus::ok;
}

}  // namespace

Command generate_command() {
  const auto flags = std::make_shared<GenerateFlags>();
  return {
      .name = "generate",
      .summary = "Write the stream that a correct or a faulty host would send",
      .groups =
          {{"Output",
            {{.name = "--out",
              .value_name = "FILE",
              .target = &flags->path,
              .help = "A .lvds recording, raw .words, a .vcd waveform or a .csv power trace; - for "
                      "standard output",
              .required = true},
             {"--format",
              "F",
              &flags->format,
              "Where the name does not tell",
              {"lvds", "words", "vcd", "csv"}},
             word_layout_flag(flags->word_layout)}},
           {"Content",
            {flags->panel.panel_flag(),
             flags->panel.mapping_flag("Send this mapping instead of the panel's own"),
             {"--pattern", "NAME", &flags->pattern, "One of the patterns below. Default: card"},
             {"--picture", "PNG", &flags->picture_path, "Send this instead of a pattern"},
             {"--frames", "N", &flags->frames, "Default: 2, or 30 lit frames in a power cycle"},
             {"--power-cycle", "", &flags->power_cycle,
              "Switch the panel on and off around the frames"},
             {"--cycles", "N", &flags->cycles, "That many power cycles"},
             {"--fault", "NAME", &flags->faults, "One of the faults below; repeatable"}}},
           flags->mode.group()},
      .notes = "Patterns:\n" + describe_patterns() +
               "\n\nFaults, with the rule that reports each:\n" + describe_faults(),
      .examples = {"vpanel generate --panel M190E5-L0A --frames 60 --out card.lvds",
                   "vpanel generate --panel M185B1-L01 --picture splash.png --h-total 1500 --out "
                   "splash.vcd",
                   "vpanel generate --panel M190CGE-L23 --fault early-backlight --out boot.csv"},
      .run = [flags] { return generate(*flags); }};
}

}  // namespace vpanel
