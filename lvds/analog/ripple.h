#pragma once

#include <deque>
#include <functional>
#include <limits>
#include <vector>

#include "lvds/analog/levels.h"

namespace vpanel {

/// How much a rail moves to and fro, peak to peak, beyond what the instrument's noise explains.
struct Ripple {
  Picoseconds start_ps = 0;
  Picoseconds end_ps = 0;
  double volts = 0;
  double uncertainty_v = 0;  ///< It adds to `volts` as noise does: by their squares.
};

/// Measures ripple in windows of four parts. Ripple is in every part, and a dip or a step is not,
/// so the quietest part counts.
///
/// A part must hold a whole period of the ripple. With noise it is as long as the slowest ripple,
/// which also gives enough samples to tell the two apart. Without noise, parts of every length up
/// to that are tried, so a burst of a few periods shows too.
class RippleMeter {
 public:
  using Handler = std::function<void(const Ripple&)>;

  /// For a rail that is known exactly, at any spacing of its points.
  explicit RippleMeter(Handler on_window);

  /// For `count` samples at this interval, with noise of this root mean square.
  RippleMeter(Handler on_window, double noise_v, Picoseconds sample_ps, std::uint64_t count);

  void add(const TracePoint& point);

 private:
  struct Part {
    Picoseconds first_ps = 0;
    Picoseconds last_ps = 0;
    double count = 0;
    double mean = 0;
    double squares = 0;  // Of the distances from the mean.
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    void append(const Part& later);
  };

  // The latest parts of one length. The last is still being filled.
  struct Window {
    double part_size = 0;
    std::deque<Part> parts{1};
  };

  void fill(std::size_t window, const Part& piece);
  void measure(const std::deque<Part>& parts) const;

  Handler on_window_;
  double noise_v_ = 0;
  std::vector<Window> windows_;  // Each whole part goes on to the window that is two further.
};

}  // namespace vpanel
