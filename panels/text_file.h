#pragma once

#include <cstddef>
#include <string>

#include "lvds/base/input.h"

namespace vpanel {

/// All of a text that a person wrote, as valid UTF-8 with Unix line ends and ordinary spaces.
std::string read_text(Input input, std::size_t max_bytes);

}  // namespace vpanel
