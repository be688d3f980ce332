#pragma once

#include <optional>

#include "lvds/link/discovery.h"

namespace vpanel {

/// The parallel side of a serialiser or a deserialiser, in a capture.
struct ParallelBus {
  struct Tap {
    Wire wire;
    int link = 0;
    int bit = 0;  ///< Of a Word. Colours are placed as in vesa-24.
  };

  std::vector<Tap> taps;
  std::optional<Wire> clock;  ///< Without one, each sample is a clock.
  int links = 1;
  int lanes = 4;
  bool is_rgb = false;  ///< Pixels, as opposed to lane words.
  std::string flags;    ///< Those that select it.

  /// Those of the taps and the clock, each once.
  [[nodiscard]] std::vector<Wire> wires() const;
};

/// Finds RGB with DE, or lanes as buses of seven bits, by their names or by `choice`. Nothing comes
/// back if there are none, or if the names suggest that the serial side was captured too. Throws
/// Error for a choice that does not fit.
std::optional<ParallelBus> find_parallel_bus(const CaptureHeader& header, const WireChoice& choice);

}  // namespace vpanel
