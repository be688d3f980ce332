#pragma once

#include "lvds/diagnose/readings.h"

// Marks that faults leave in a picture, and that ordinary content does not.

namespace vpanel {

/// Whether a constant wire ought to have changed: the picture has many colours, and each colour
/// with bits on that wire varies on others. A ramp of pure red leaves lane 1 silent with no fault.
bool should_have_changed(int wire, const LinkPicture& picture, const BitActivity& activity,
                         int row_step);

/// What the six bits on lanes 0 to 2 are, going by a picture read as jeida-18.
enum class SixBits {
  top,      ///< They reach white, and gradients do not wrap: the host sends 18 bits.
  bottom,   ///< Gradients wrap around: the top bits are missing.
  unclear,  ///< A dark picture looks the same.
};
SixBits judge_six_bits(const Image& picture);

/// Whether pixels jump out of gradients exactly where many bits change at once.
bool has_torn_words(const Image& picture, int links);

/// Whether much of the picture trembles by one step, up and down side by side, between two frames.
bool has_temporal_dither(const Image& frame, const Image& next_frame);

}  // namespace vpanel
