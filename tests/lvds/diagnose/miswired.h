#pragma once

#include "lvds/link/wiring.h"
#include "tests/support/bench.h"

namespace vpanel {

/// A host and a cable with faults, modelled bit by bit, with none of the product's word arithmetic.
struct Miswired {
  int links = 1;
  Mapping mapping = Mapping::vesa_24;
  Wiring wiring;
  Sync sync = Sync::low;
  bool holds_last_pixel = false;  ///< In the blanking, in place of black.

  /// Adds a fault of a random kind, on one link or on both.
  void spoil(std::mt19937& dice);

  /// Two frames of `picture`, and a part of another before them.
  [[nodiscard]] std::vector<Word> send(const Image& picture) const;
};

/// The first frame in `words` once `wiring` is undone, or an empty image.
Image received_picture(std::span<const Word> words, int links, const Wiring& wiring,
                       Mapping mapping);

}  // namespace vpanel
