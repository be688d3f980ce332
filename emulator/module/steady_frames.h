#pragma once

#include "emulator/module/power/timing_controller.h"

namespace vpanel {

/// Counts the frames in a row that were lit and alike.
class SteadyFrames {
 public:
  void add(const Scene& scene) {
    const std::shared_ptr<const WordImage>& picture = scene.frame.picture;
    if (scene.drive != Drive::scanning || !scene.light.enabled || !picture) {
      count_ = 0;
    } else if (scene.starts_frame) {
      const bool is_alike = last_ && (last_ == picture || last_->words == picture->words);
      count_ = is_alike ? count_ + 1 : 1;
    }
    last_ = picture;
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }

 private:
  std::shared_ptr<const WordImage> last_;
  std::uint64_t count_ = 0;
};

}  // namespace vpanel
