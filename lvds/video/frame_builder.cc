#include "lvds/video/frame_builder.h"

#include <algorithm>
#include <map>
#include <utility>

namespace vpanel {
namespace {

LineTiming most_common_line(const std::vector<LineGroup>& groups) {
  std::map<int, int> actives;
  std::map<int, int> totals;
  for (const LineGroup& group : groups) {
    if (group.timing.active > 0) actives[group.timing.active] += group.count;
    if (group.timing.total > 0) totals[group.timing.total] += group.count;
  }
  const auto most_common = [](const std::map<int, int>& counts) {
    const auto by_count = [](const auto& entry) { return std::pair(entry.second, entry.first); };
    return counts.empty() ? 0 : std::ranges::max_element(counts, {}, by_count)->first;
  };
  LineTiming usual{most_common(actives), most_common(totals)};
  for (const LineGroup& group : groups) {
    if (group.timing.active == usual.active && group.timing.total == usual.total) {
      usual.hsync = group.timing.hsync;
    }
  }
  return usual;
}

}  // namespace

void FrameBuilder::add_pixels(std::span<const Word> words) {
  if (row_widths_.size() >= kMaxHeight) return;
  words = words.first(std::min<std::size_t>(words.size(), kMaxWidth - open_row_width_));
  pixels_->words.insert(pixels_->words.end(), words.begin(), words.end());
  open_row_width_ += static_cast<int>(words.size());
}

void FrameBuilder::share_pixels(std::shared_ptr<const WordImage> picture) {
  frame_.picture = std::move(picture);
}

void FrameBuilder::end_row() {
  if (open_row_width_ > 0) row_widths_.push_back(std::exchange(open_row_width_, 0));
}

void FrameBuilder::add_line(Picoseconds start_ps, const LineTiming& timing) {
  if (frame_.lines.empty() || frame_.lines.back().timing != timing) {
    frame_.lines.push_back({start_ps, 0, timing});
  }
  ++frame_.lines.back().count;
  ++frame_.line_count;
}

void FrameBuilder::repeat_line(int count) {
  frame_.lines.back().count += count;
  frame_.line_count += count;
}

void FrameBuilder::drop_first_line() {
  if (!row_widths_.empty()) {
    pixels_->words.erase(pixels_->words.begin(), pixels_->words.begin() + row_widths_.front());
    row_widths_.erase(row_widths_.begin());
  }
  if (--frame_.lines.front().count == 0) frame_.lines.erase(frame_.lines.begin());
  --frame_.line_count;
}

Frame FrameBuilder::take() {
  end_row();
  frame_.usual_line = most_common_line(frame_.lines);
  if (!frame_.picture) frame_.picture = take_picture();
  pixels_->words.clear();
  row_widths_.clear();
  return std::exchange(frame_, {});
}

std::shared_ptr<const WordImage> FrameBuilder::take_picture() {
  std::vector<int> widths = row_widths_;
  std::ranges::sort(widths);
  const int width = widths.empty() ? 0 : widths[widths.size() / 2];
  const int height = static_cast<int>(widths.size());

  std::shared_ptr<WordImage> picture = pool_.take();
  if (widths.empty() || widths.front() == widths.back()) {
    picture.swap(pixels_);
    pixels_->words.reserve(picture->words.size());
  } else {
    picture->words.resize(width * height);
    auto row = pixels_->words.begin();
    for (int y = 0; y < height; row += row_widths_[y++]) {
      std::copy_n(row, std::min(width, row_widths_[y]), picture->words.begin() + y * width);
    }
  }
  picture->width = width;
  picture->height = height;
  return picture;
}

}  // namespace vpanel
