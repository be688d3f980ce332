#pragma once

#include <span>
#include <string>

#include "panels/panel.h"

namespace vpanel {

/// For a terminal: every value of the panel under its key, with its symbol and origin.
std::string panel_table(Panel panel);

/// For a terminal: a line for each panel.
std::string panel_list(std::span<const Panel> panels);

}  // namespace vpanel
