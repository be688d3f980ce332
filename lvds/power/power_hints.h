#pragma once

#include <span>
#include <string>

#include "lvds/power/power_switch.h"

namespace vpanel {

struct UnnamedChannel {
  std::string name;
  const SwitchReader* reader = nullptr;
};

/// For a trace whose names say nothing: a line for each channel with what it does and what it may
/// be, and the flags that would say so. Only the user can confirm them, since a backlight that
/// comes too early looks just like a video enable.
std::string suggest_power_flags(std::span<const UnnamedChannel> channels);

}  // namespace vpanel
