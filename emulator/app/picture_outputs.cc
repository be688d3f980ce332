#include "emulator/app/picture_outputs.h"

#include <fmt/core.h>

#include <vector>

#include "base/png.h"
#include "base/text.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/terminal.h"
#include "emulator/glass/vulkan/backend.h"
#include "emulator/instruments/photometer/light_file.h"

namespace vpanel {
namespace {

Region parse_region(const std::string& text) {
  std::vector<int> numbers;
  for (const std::string& part : split(text, ',')) {
    const double number = parse_number(trim(part)).value_or(-1);
    if (number >= 0 && number <= kMaxWidth && number == std::floor(number))
      numbers.push_back(static_cast<int>(number));
  }
  if (numbers.size() != 4 || split(text, ',').size() != 4 || numbers[2] == 0 || numbers[3] == 0) {
    throw Error("--expect-region " + quote(text) + " is not X,Y,WIDTH,HEIGHT in pixels");
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

Reference read_reference(const PictureFlags& flags) {
  require_range("--expect-tolerance", flags.expect_tolerance, 0, 255);
  return {
      flags.expect_path, read_png(Input::open(flags.expect_path)),
      flags.expect_region.empty() ? std::nullopt : std::optional(parse_region(flags.expect_region)),
      flags.expect_tolerance};
}

}  // namespace

View parse_view(const std::string& name) {
  return name == "data" ? View::data : name == "drive" ? View::drive : View::glass;
}

void clear_frames(const std::string& folder) {
  if (folder.empty() || folder == "null") return;
  if (to_lower(folder).ends_with(".png")) {
    log_warning(
        fmt::format("--out takes a folder, so the first picture is {}/frame_000000.png", folder));
  }
  const std::vector<std::string> foreign = remove_old_frames(folder);
  if (foreign.empty()) return;
  log_warning(fmt::format(
      "{} is named as a frame, but vpanel did not write it{}. It stays unless a frame of this run "
      "takes its name",
      foreign.front(), foreign.size() > 1 ? fmt::format(", nor {} more", foreign.size() - 1) : ""));
}

FlagGroup PictureFlags::group() {
  return {"Pictures",
          {{"--out", "DIR", &folder,
            "Write frame_000000.png onward. `null` computes them and writes nothing"},
           {"--video", "FILE", &video_path,
            "Write them as .mp4, .webm, .mkv, .gif, .webp or .apng, through ffmpeg"},
           {"--view",
            "V",
            &view,
            "What the glass shows (the default), the codes received, or the levels after FRC",
            {"glass", "data", "drive"}},
           {"--linear", "", &linear,
            "With --out, write the light as .pfm files of X, Y and Z in cd/m2 instead"},
           {"--frames", "N", &frames, "Stop after N frames. A still picture repeats until then"},
           {"--at", "SECONDS", &at_s,
            "Write and compare only the frame showing at this time; repeatable"},
           backend.backend_flag(),
           backend.device_flag(),
           {"--crc", "FILE", &crc_path, "Write each frame's index and the CRC-32 of its data"},
           {"--expect", "PNG", &expect_path, "Fail unless the data of every frame is this picture"},
           {"--expect-region", "X,Y,W,H", &expect_region,
            "Compare only this part. The picture may be just that large"},
           {"--expect-tolerance", "CODES", &expect_tolerance,
            "By how much each colour may differ. Default: 0"}}};
}

PictureOutputs::PictureOutputs(const PictureFlags& flags, const OpticsOptions& optics,
                               Pipeline& pipeline)
    : emulator_(pipeline.module()) {
  for (const double time_s : flags.at_s) awaited_ps_.push_back(time_of_flag("--at", time_s));
  const std::vector<Picoseconds> at_ps = awaited_ps_;
  pipeline.add_listener(*this);
  if (!flags.expect_path.empty()) {
    pipeline.add_listener(expectation_.emplace(read_reference(flags), at_ps));
  } else if (!flags.expect_region.empty() || flags.expect_tolerance != 0) {
    throw Error("--expect-region and --expect-tolerance need --expect");
  }
  if (flags.folder == "-") throw Error("--out needs a folder; frames cannot go to standard output");
  if (flags.linear &&
      (flags.folder.empty() || flags.view != "glass" || !flags.video_path.empty())) {
    throw Error("--linear needs --out, and goes with neither --video nor another --view");
  }
  if (!flags.video_path.empty()) video_.emplace(flags.video_path);
  if (!flags.folder.empty() && flags.folder != "null") folder_.emplace(flags.folder);
  if (!flags.crc_path.empty()) pipeline.add_listener(crc_list_.emplace(flags.crc_path));
  if (flags.folder.empty() && !video_) return;

  Screen::Handler handler;
  if (folder_ || video_)
    handler = [this](const Shot& shot, const Image& image) { store(shot, image); };
  ScreenOptions options{parse_view(flags.view), optics, flags.backend.factory(), at_ps,
                        flags.frames};
  if (flags.linear && folder_) {
    options.on_light = [folder = flags.folder](const Shot& shot, const LightImage& light) {
      write_file(fmt::format("{}/frame_{:06}.pfm", folder, shot.index), encode_pfm(light));
    };
  }
  pipeline.add_listener(screen_.emplace(pipeline.panel(), std::move(options), handler));
}

void PictureOutputs::store(const Shot& shot, const Image& image) {
  if (folder_) folder_->write(shot.index, image);
  if (video_) video_->write(image, 1 / to_seconds(shot.period_ps));
}

void PictureOutputs::on_frame(const PanelFrame& frame) {
  std::erase_if(awaited_ps_, [&](Picoseconds time_ps) { return is_showing(frame, time_ps); });
}

void PictureOutputs::close_files() {
  if (screen_ && screen_->renderer() != nullptr)
    log_info("rendered on " + describe_work(*screen_->renderer()));
  if (folder_) folder_->finish();
  if (video_) video_->finish();
  if (crc_list_) crc_list_->finish();
}

void PictureOutputs::finish(Report& report) {
  try {
    close_files();
    // The glass has a picture even where there is no video, but a comparison needs a frame.
    const auto& missed_ps = screen_ && !expectation_ ? screen_->missed_ps() : awaited_ps_;
    if (!missed_ps.empty()) {
      throw Error(report.input,
                  fmt::format("no frame is showing at {}; the input ends at {}",
                              format_time(missed_ps.front()), format_time(emulator_.now_ps())));
    }
  } catch (const Error& error) {
    if (report.input_error.empty()) report.input_error = error.what();
  }
  if (!expectation_) return;
  expectation_->report(report.findings);
  if (expectation_->mismatch()) report.evidence->mismatch = expectation_->mismatch();
}

}  // namespace vpanel
