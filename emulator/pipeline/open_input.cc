#include "emulator/pipeline/open_input.h"

#include <filesystem>
#include <utility>

#include "base/error.h"
#include "base/png.h"
#include "emulator/host/live/picture_files.h"
#include "emulator/host/live/pipes.h"
#include "emulator/pipeline/description_source.h"
#include "lvds/capture/vcd/vcd_reader.h"
#include "lvds/store/recording.h"

namespace vpanel {
namespace {

// A pipe that is watched, or that may stall, is opened on a thread of its own and holds a stream.
std::optional<Input> look_into(const std::string& spec, const SourceOptions& options) {
  if (!options.command.empty() || !options.size.empty() || !options.stream.more_paths.empty())
    return std::nullopt;
  std::error_code ignored;
  const bool may_wait = !options.watched && !options.scale && !(options.stall_s > 0);
  if (is_pipe(spec) ? may_wait : std::filesystem::is_regular_file(spec, ignored))
    return Input::open(spec);
  return std::nullopt;
}

// Streams first, and by their first bytes: a live one may be slow to send more.
bool holds_description(Input& input) {
  return !looks_like_recording(input.peek(8)) && !looks_like_png(input.peek(8)) &&
         !looks_like_vcd(input.peek(256)) && !looks_like_words(input.peek(4096)) &&
         is_description(input);
}

template <class Kind>
LiveSource& connect_witness(Pipeline& pipeline, auto&&... arguments) {
  auto owned = std::make_unique<Kind>(pipeline, std::forward<decltype(arguments)>(arguments)...);
  Kind& source = *owned;
  pipeline.connect(std::move(owned), &source);
  return source;
}

}  // namespace

LiveSource& open_input(const std::string& spec, const InputOptions& options, Pipeline& pipeline) {
  const SourceOptions& source = options.source;
  if (source.command.empty())
    picture_files(spec);  // From here on they are guarded, whatever fails next.
  std::optional<Input> input = options.firmware.is_image ? std::nullopt : look_into(spec, source);
  if (input && holds_description(*input))
    return connect_witness<DescriptionSource>(pipeline, *std::move(input), options.tree);
  if (options.refuses_ideal_panel && pipeline.panel().is_ideal())
    throw Error(spec, "a trace does not name its panel. Give --panel");
  if (source.command.empty() && options.firmware.names_image(spec))
    return connect_witness<BoardSource>(pipeline, spec, options.firmware, source);

  if (!is_pipe(spec)) input.reset();
  std::unique_ptr<LiveSource> owned = open_source(spec, pipeline.panel(), source, std::move(input));
  LiveSource& opened = *owned;
  pipeline.connect(std::move(owned));
  return opened;
}

}  // namespace vpanel
