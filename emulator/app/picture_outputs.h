#pragma once

#include "emulator/app/backend_flags.h"
#include "emulator/app/cli/command.h"
#include "emulator/module/screen.h"
#include "emulator/output/frame_folder.h"
#include "emulator/output/report/crc_list.h"
#include "emulator/output/report/expectation.h"
#include "emulator/output/video_file.h"
#include "emulator/pipeline/pipeline.h"

namespace vpanel {

/// Takes a value of `--view`.
View parse_view(const std::string& name);

/// Removes the frames of an earlier run from `folder`, and warns of other files named as frames.
void clear_frames(const std::string& folder);

struct PictureFlags {
  std::string folder;
  std::string video_path;
  std::string view = "glass";
  bool linear = false;
  BackendFlags backend;
  std::optional<int> frames;
  std::vector<double> at_s;
  std::string crc_path;
  std::string expect_path;
  std::string expect_region;
  int expect_tolerance = 0;

  FlagGroup group();
};

/// All that a run does with pictures: frames, video, CRCs and the comparison with a reference.
/// With none of those asked for, it computes nothing.
class PictureOutputs final : EmulatorListener {
 public:
  /// Opens the outputs and listens to `pipeline`. Throws Error for a flag that will not do.
  PictureOutputs(const PictureFlags& flags, const OpticsOptions& optics, Pipeline& pipeline);

  /// Whether the glass has shown as many pictures as `--frames` asks for, with or without video.
  [[nodiscard]] bool is_full() const { return screen_ && screen_->is_full(); }

  /// Closes the files once the pipeline has finished, and adds the comparison's result. A file that
  /// could not be finished, or an `--at` with no frame, becomes the report's `input_error`.
  void finish(Report& report);

 private:
  void on_frame(const PanelFrame& frame) override;
  void close_files();
  void store(const Shot& shot, const Image& image);

  const Emulator& emulator_;
  std::vector<Picoseconds> awaited_ps_;  // Times of `--at` that no frame has covered yet.
  std::optional<FrameFolder> folder_;
  std::optional<VideoFile> video_;
  std::optional<Screen> screen_;
  std::optional<Expectation> expectation_;
  std::optional<CrcList> crc_list_;
};

}  // namespace vpanel
