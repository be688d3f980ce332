#pragma once

#include <span>
#include <string_view>

#include "lvds/stream/mode.h"

namespace vpanel {

struct StandardMode {
  const char* name;  ///< "1280x1024@60"
  Mode mode;
};

/// The progressive VESA DMT and CEA-861 modes that computers and players usually send to a scaler.
std::span<const StandardMode> standard_modes();

/// Throws Error, with the valid names.
Mode standard_mode(std::string_view name);

}  // namespace vpanel
