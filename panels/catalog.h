#pragma once

#include <string>
#include <vector>

#include "panels/panel.h"

namespace vpanel {

/// The panels built into the program, by name.
std::vector<Panel> builtin_panels();

/// A built-in panel by its name in any case, or a panel file by its path. Throws Error.
Panel open_panel(const std::string& name_or_path);

}  // namespace vpanel
