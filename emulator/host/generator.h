#pragma once

#include <functional>
#include <memory>

#include "emulator/host/patterns.h"
#include "emulator/host/power_cycle.h"

// Hosts of our own, as sources.

namespace vpanel {

/// The mode in which a host would send a picture of this size to `panel`: the typical one if the
/// size is the panel's, and else one with the same blanking and clock. An odd width is made even
/// for two links.
Mode mode_for(const Panel& panel, int width, int height, int links);

/// The panel's links, or 1 for the ideal panel.
int default_links(const Panel& panel);

/// Gives the words of frame after frame.
using Pictures = std::function<std::shared_ptr<const WordImage>(std::uint64_t frame)>;

/// The words of `image`, cut or padded with black.
WordImage map_to_size(const Image& image, int width, int height, Mapping mapping);

/// The pattern's pictures, cut or padded with black to the size of `mode`.
Pictures pictures_of(Pattern pattern, const Mode& mode, Mapping mapping);

struct Broadcast {
  LinkInfo link;
  Mode mode;
  Pictures pictures;
};

/// Exactly `count` frame periods, from the middle of one vertical blanking to that of another, so
/// that any receiver can tell that the first frame and the last are whole.
std::unique_ptr<Source> generate_capture(Broadcast broadcast, std::uint64_t count);

/// The levels of `plan`, `cycles` times over. With pictures, frames take the place of the levels of
/// `Channel::video`.
std::unique_ptr<Source> generate_power_cycles(Broadcast broadcast, PowerPlan plan,
                                              std::uint64_t cycles);

}  // namespace vpanel
