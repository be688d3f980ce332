#pragma once

#include "emulator/glass/optics_options.h"

namespace vpanel {

/// Judges what the options declare: the rules `environment.temperature` and `backlight.current`.
void check_environment(const OpticsOptions& options, const Panel& panel, Findings& findings);

}  // namespace vpanel
