#pragma once

#include <string>

#include "lvds/stream/exhibit.h"
#include "panels/panel.h"

namespace vpanel {

/// The eye diagrams and the decoded lanes that `view` has, as cards of an HTML page.
std::string draw_link(const LinkView& view, const Interface& limits, Mapping mapping);

}  // namespace vpanel
