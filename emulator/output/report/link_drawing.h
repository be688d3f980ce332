#pragma once

#include <string>

#include "lvds/stream/exhibit.h"
#include "panels/panel.h"

namespace vpanel {

/// An eye diagram as an SVG element: two bits wide, with the panel's limits on the swing, and a
/// mask from its setup and hold times that no trace may enter. Empty if the eye has no points.
std::string draw_eye(const Eye& eye, const Interface& limits, double bit_ps);

/// The clock and the lanes of a few words as an SVG element, with each slot's name in `mapping`.
/// Empty if the view has no words.
std::string draw_lanes(const LinkView& view, Mapping mapping);

/// Both, as cards of an HTML page.
std::string draw_link(const LinkView& view, const Interface& limits, double period_ps,
                      Mapping mapping);

}  // namespace vpanel
