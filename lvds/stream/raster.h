#pragma once

#include <array>
#include <functional>

#include "lvds/stream/stream.h"

namespace vpanel {

/// Clocks during which DE, HS and VS stand still.
struct ControlSpan {
  Word control = 0;
  int clocks = 0;  ///< May be 0.
};

/// Line `y` of a mode, counted from the first active one: active area, front porch, sync, back
/// porch. VS changes with the first clock of a line.
std::array<ControlSpan, 4> line_spans(const Mode& mode, int y);

/// Spells a frame out as the words that it stands for, a line at a time.
void expand(const FrameRun& frame, const std::function<void(const WordRun&)>& take);

}  // namespace vpanel
