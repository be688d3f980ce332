#pragma once

#include <utility>

#include "base/image.h"
#include "lvds/stream/word.h"
#include "panels/panel.h"

namespace vpanel {

/// A card that shows at a glance what a link or a panel does wrong: gradients for the mapping and
/// FRC, fine lines for the order of the links, a border for the active area, a moving ball for the
/// response time, and the frame's number.
class TestCard {
 public:
  TestCard(int width, int height);

  Image operator()(std::uint64_t frame) const;

 private:
  Image background_;
};

/// The width and the height at which the test card and a program are shown. The ideal panel has no
/// size of its own, and gets 1024 x 768.
std::pair<int, int> screen_size(const Panel& panel);

/// What is shown where a power trace says that there is video, but holds none.
WordImage stand_in_picture(const Panel& panel, Mapping mapping);

}  // namespace vpanel
