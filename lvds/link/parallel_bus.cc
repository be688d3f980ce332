#include "lvds/link/parallel_bus.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "lvds/link/mapping.h"

namespace vpanel {

std::vector<ParallelBus::Tap> ParallelBus::taps() const {
  std::vector<Tap> all;
  for (int link = 0; link < std::ssize(lane_words); ++link) {
    for (int bit = 0; bit < kSlots * std::ssize(lane_words[link]); ++bit)
      all.push_back({lane_words[link][bit / kSlots][bit % kSlots], link, bit});
  }
  for (int color = 0; color < std::ssize(colors); ++color) {
    // A narrow colour is widened by repeating its top bits.
    for (int from_top = 0; from_top < 8; ++from_top) {
      Rgb one_bit{};
      one_bit[color] = 0x80 >> from_top;
      all.push_back({colors[color].rbegin()[from_top % std::ssize(colors[color])], 0,
                     std::countr_zero(map(one_bit, Mapping::vesa_24))});
    }
  }
  for (const auto& [wire, mask] :
       {std::pair(data_enable, kDataEnable), std::pair(hsync, kHSync), std::pair(vsync, kVSync)}) {
    if (wire) all.push_back({*wire, 0, std::countr_zero(mask)});
  }
  return all;
}

std::vector<Wire> ParallelBus::wires() const {
  std::vector<Wire> all;
  const auto add = [&](Wire wire) {
    if (!std::ranges::contains(all, wire)) all.push_back(wire);
  };
  for (const Tap& tap : taps()) add(tap.wire);
  if (clock) add(*clock);
  return all;
}

std::vector<Bits> split_colors(Bits packed) {
  if (packed.size() == 32) packed.resize(24);
  const std::size_t width = packed.size();
  if (width % 3 != 0 && width != 8 && width != 16) return {};
  const std::ptrdiff_t blue = std::ssize(packed) / 3;
  const std::ptrdiff_t red = width == 8 ? 3 : blue;
  return {{packed.end() - red, packed.end()},
          {packed.begin() + blue, packed.end() - red},
          {packed.begin(), packed.begin() + blue}};
}

}  // namespace vpanel
