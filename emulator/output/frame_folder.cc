#include "emulator/output/frame_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "base/error.h"
#include "base/file_guard.h"
#include "base/output.h"
#include "base/png.h"
#include "base/text.h"

namespace vpanel {
namespace {

bool is_frame_name(const std::filesystem::path& path) {
  constexpr std::string_view kPrefix = "frame_";
  const std::string stem = path.stem();
  if (path.filename() == "as_shown.png") return true;
  return (path.extension() == ".png" || path.extension() == ".pfm") && stem.starts_with(kPrefix) &&
         stem.size() >= kPrefix.size() + 6 &&
         std::all_of(stem.begin() + kPrefix.size(), stem.end(), is_digit);
}

bool is_our_encoding(const std::filesystem::path& path) {
  std::string head(64, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
  return path.extension() == ".pfm" ? head.starts_with("PF\n") : looks_like_our_png(head);
}

}  // namespace

std::vector<std::string> remove_old_frames(const std::string& folder) {
  namespace fs = std::filesystem;
  std::vector<fs::directory_entry> frames;
  std::error_code problem;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, problem)) {
    if (is_frame_name(entry.path())) refuse_if_input(frames.emplace_back(entry).path());
  }
  std::vector<std::string> foreign;
  for (const fs::directory_entry& entry : frames) {
    if (entry.is_symlink() || !entry.is_regular_file() || !is_our_encoding(entry.path())) {
      foreign.push_back(entry.path());
    } else if (!fs::remove(entry.path(), problem) && problem) {
      throw Error(entry.path(), "cannot remove this frame of an earlier run: " + problem.message());
    }
  }
  std::ranges::sort(foreign);
  return foreign;
}

FrameFolder::FrameFolder(std::string path) : path_(std::move(path)) {
  std::error_code problem;
  std::filesystem::create_directories(path_, problem);
  if (problem) throw Error(path_, "cannot create the folder: " + problem.message());
}

void FrameFolder::write(std::uint64_t index, const Image& image) {
  const std::string path = std::filesystem::path(path_) / fmt::format("frame_{:06}.png", index);
  writing_.push_back(workers_.submit([path, image] { write_file(path, encode_png(image)); }));
  ++count_;
  if (std::ssize(writing_) > workers_.thread_count()) wait_for_oldest();
}

void FrameFolder::finish() {
  while (!writing_.empty()) wait_for_oldest();
}

void FrameFolder::wait_for_oldest() {
  std::future<void> oldest = std::move(writing_.front());
  writing_.pop_front();
  workers_.wait(oldest);
}

}  // namespace vpanel
