#pragma once

#include <functional>
#include <string>

#include "base/image.h"

namespace vpanel {

struct Pattern {
  std::function<Image(std::uint64_t frame)> draw;
  bool moves = false;
};

/// A line for each pattern: its name and what it is for.
std::string describe_patterns();

/// Throws Error, with the valid names, for an unknown one.
Pattern make_pattern(std::string_view name, int width, int height);

}  // namespace vpanel
