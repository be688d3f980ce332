#include "emulator/host/files/open_stream.h"

#include <filesystem>

#include "base/text.h"
#include "emulator/host/generator.h"
#include "emulator/host/standard_modes.h"
#include "lvds/capture/open.h"
#include "lvds/power/power_files.h"
#include "lvds/source/powered_source.h"
#include "lvds/store/recording.h"

namespace vpanel {
namespace {

Mapping mapping_for(const Panel& panel, const StreamOptions& options) {
  return options.mapping.value_or(panel.interface.mapping.value);
}

WordsFormat words_format(const Panel& panel, const StreamOptions& options) {
  constexpr double kStandInClockHz = 60e6;
  return {
      options.word_layout,
      {.links = options.links.value_or(default_links(panel)),
       .lanes = lane_count(mapping_for(panel, options)),
       .clock_known = options.clock_hz.has_value()},
      options.clock_hz.value_or(panel.is_ideal() ? kStandInClockHz : typical_mode(panel).clock_hz)};
}

bool is_named_words(const std::string& name) {
  const std::filesystem::path path = to_lower(name);
  return path.extension() == ".words" || path.stem().extension() == ".words";
}

std::vector<Mode> known_modes(const Panel& panel) {
  std::vector<Mode> modes;
  if (!panel.is_ideal()) modes.push_back(typical_mode(panel));
  for (const StandardMode& standard : standard_modes()) modes.push_back(standard.mode);
  return modes;
}

CaptureOptions capture_options(const Panel& panel, const StreamOptions& options) {
  return {.wires = options.wires,
          .power = options.power_path.empty() ? std::optional(options.power_signals) : std::nullopt,
          .on_link_found = options.on_link_found,
          .serializer = {options.links.value_or(default_links(panel)), mapping_for(panel, options),
                         known_modes(panel)},
          .clock_hz = options.clock_hz,
          // Under a trace, the stream's times are not the capture's.
          .stretch = options.power_path.empty() ? options.stretch : Stretch{},
          .expects_link = options.expects_link};
}

}  // namespace

std::unique_ptr<Source> open_stream(Input input, const Panel& panel, const StreamOptions& options) {
  // Few bytes first: a live recording may be slow to send more.
  constexpr std::size_t kMagicBytes = 8;
  constexpr std::size_t kHeadBytes = 4096;
  if (looks_like_recording(input.peek(kMagicBytes))) {
    if (options.clock_hz && options.on_unused_flag)
      options.on_unused_flag("--clock-hz is not used, since a recording has its own times");
    return open_recording(std::move(input));
  }
  if (is_named_words(input.name()) || looks_like_words(input.peek(kHeadBytes))) {
    return open_words(std::move(input), words_format(panel, options));
  }
  return make_capture_source(CaptureFile(std::move(input)), capture_options(panel, options));
}

std::unique_ptr<Source> open_stream(const std::string& path, const Panel& panel,
                                    const StreamOptions& options) {
  if (!options.more_paths.empty()) {
    std::vector<std::string> paths{path};
    paths.append_range(options.more_paths);
    return std::make_unique<PowerTrace>(open_channel_files(paths), options.power_signals);
  }
  std::error_code ignored;
  std::unique_ptr<Source> source =
      std::filesystem::is_directory(path, ignored)
          ? make_capture_source(CaptureFile(path), capture_options(panel, options))
          : open_stream(Input::open(path), panel, options);
  return as_connected(std::move(source), panel, options);
}

std::unique_ptr<Source> as_connected(std::unique_ptr<Source> video, const Panel& panel,
                                     const StreamOptions& options) {
  video = rewired(std::move(video), options.wiring);
  if (options.power_path.empty()) return video;
  return make_powered_source(
      std::move(video),
      std::make_unique<PowerTrace>(open_capture(options.power_path), options.power_signals),
      [panel](int width, int height, int links) { return mode_for(panel, width, height, links); });
}

}  // namespace vpanel
