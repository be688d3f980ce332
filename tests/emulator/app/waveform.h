#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tests/support/bench.h"

namespace vpanel {

/// One link's wires as functions of time, for a test to write in the format of some instrument.
/// Wire 0 is the clock, and wires 1 to 4 are the lanes.
struct Waveform {
  std::vector<Word> words;
  /// When each word starts.
  std::function<double(std::size_t clock)> start_ps = [](std::size_t clock) {
    return 13158.0 * clock;
  };
  std::array<double, 5> delay_ps{};

  /// Two frames of a picture with blanking, between parts of two more.
  static Waveform of(const Image& picture);

  [[nodiscard]] std::string vcd(const std::array<std::string, 5>& names = {"clk", "d0", "d1", "d2",
                                                                           "d3"}) const;

  /// For each sample, a bit for each wire.
  [[nodiscard]] std::string sampled(double sample_ps) const;
};

}  // namespace vpanel
