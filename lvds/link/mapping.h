#pragma once

#include <cstdint>
#include <string_view>

#include "base/image.h"
#include "lvds/link/slots.h"
#include "lvds/stream/word.h"

namespace vpanel {

std::string_view to_string(Mapping mapping);

/// Takes any case. Throws Error, with the valid names.
Mapping parse_mapping(std::string_view name);

/// Six-bit colours are widened by repeating their top bits, so that white stays white.
constexpr Rgb unmap(Word word, Mapping mapping) {
  Rgb rgb{};
  for (int color = 0; color < 3; ++color) {
    const ColorFields& at = fields_of(mapping, color);
    rgb[color] = (word >> at.six_at & 0x3F) << at.six_shift | (word >> at.two_at & 0x3)
                                                                  << at.two_shift;
  }
  return rgb;
}

/// The control bits of the result are low.
constexpr Word map(Rgb rgb, Mapping mapping) {
  Word word = 0;
  for (int color = 0; color < 3; ++color) {
    const ColorFields& at = fields_of(mapping, color);
    const Word code = rgb[color];
    word |= (code >> at.six_shift & 0x3F) << at.six_at;
    if (lane_count(mapping) == kMaxLanes) word |= (code >> at.two_shift & 0x3) << at.two_at;
  }
  return word;
}

/// Whether a panel that takes one mapping shows the colours of the other. The two JEIDA mappings
/// differ only in depth.
constexpr bool are_compatible(Mapping sent, Mapping taken) {
  return (sent == Mapping::vesa_24) == (taken == Mapping::vesa_24);
}

/// Between a Word and the D0..D27 pins of a 28-bit serialiser such as TI's SN75LVDS83.
Word from_ti_pins(std::uint32_t pins);
std::uint32_t to_ti_pins(Word word);

}  // namespace vpanel
