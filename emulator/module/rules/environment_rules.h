#pragma once

#include "emulator/glass/optics_options.h"

namespace vpanel {

/// Whether any rule has judged the input. The temperature is a flag, and says nothing about it.
bool has_judged_input(const Findings& findings);

/// Judges what the options declare: the rules `environment.temperature` and `backlight.current`.
void check_environment(const OpticsOptions& options, const Panel& panel, Findings& findings);

}  // namespace vpanel
