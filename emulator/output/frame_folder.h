#pragma once

#include <deque>
#include <string>
#include <vector>

#include "base/image.h"
#include "base/workers.h"

namespace vpanel {

/// Removes the frames that an earlier run left in a folder, which would pass for this run's. A file
/// is ours only if both its name and its encoding are. Returns those that merely have such a name.
/// Throws Error, and removes none, if one of them is an input.
std::vector<std::string> remove_old_frames(const std::string& folder);

/// Writes `frame_000000.png` onward, compressing on all cores.
class FrameFolder {
 public:
  /// Creates the folder. Files already in it stay, unless a frame takes their name.
  explicit FrameFolder(std::string path);

  void write(std::uint64_t index, const Image& image);

  /// Waits for the files, and throws Error if one could not be written.
  void finish();

  [[nodiscard]] std::uint64_t count() const { return count_; }

 private:
  void wait_for_oldest();

  std::string path_;
  std::uint64_t count_ = 0;
  std::deque<std::future<void>> writing_;
  Workers workers_;
};

}  // namespace vpanel
