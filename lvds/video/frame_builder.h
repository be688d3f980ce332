#pragma once

#include <span>

#include "lvds/video/frame.h"
#include "lvds/video/picture_pool.h"

namespace vpanel {

/// Gathers the pixels and the line timings of one frame after another.
class FrameBuilder {
 public:
  void add_pixels(std::span<const Word> words);

  /// The frame being built has exactly these pixels, which then need no copying.
  void share_pixels(std::shared_ptr<const WordImage> picture);

  /// Ends the row of pixels that `add_pixels` was adding to.
  void end_row();

  void add_line(Picoseconds start_ps, const LineTiming& timing);

  [[nodiscard]] int line_count() const { return frame_.line_count; }

  /// Returns the lines and the picture, and starts afresh. The other members are the caller's.
  Frame take();

  /// Forgets the first row and line, which turned out to end the frame before.
  void drop_first_line();

  /// Adds lines like the last one.
  void repeat_line(int count);

 private:
  std::shared_ptr<const WordImage> take_picture();

  Frame frame_;
  PicturePool pool_;
  std::shared_ptr<WordImage> pixels_ = pool_.take();
  std::vector<int> row_widths_;
  int open_row_width_ = 0;
};

}  // namespace vpanel
