#include "lvds/signal/levels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

namespace vpanel {
namespace {

constexpr double kMinSwingV = 0.08;       // One leg of the weakest legal LVDS pair swings 0.1 V.
constexpr double kMaxCodeStepV = 0.25;    // An 8-bit oscilloscope at 5 V a division.
constexpr double kLogicSwingV = 1.0;      // No noise is this large.
constexpr double kSurelyHighV = 2.0;      // What stays above is a rail with ripple.
constexpr double kOutlierShare = 0.0001;  // Of the points, at each end of the range.

/// The points of a trace that lie above some floor, by value.
class LevelHistogram {
 public:
  struct Band {
    double count = 0;
    double sum = 0;

    [[nodiscard]] double mean() const { return count > 0 ? sum / count : 0; }
  };

  static constexpr int kBins = 1024;

  LevelHistogram(Tape<TracePoint>& trace, double floor) {
    // The bound keeps sums and differences finite.
    const auto counts = [&](double value) { return value > floor && std::abs(value) < 1e100; };
    double least = std::numeric_limits<double>::infinity();
    double most = -least;
    trace.for_each([&](const TracePoint& point) {
      if (!counts(point.value)) return;
      least = std::min(least, point.value);
      most = std::max(most, point.value);
    });
    const double scale = most - least > 1e-100 ? (kBins - 1) / (most - least) : 0;
    trace.for_each([&](const TracePoint& point) {
      if (!counts(point.value)) return;
      Band& bin = bins_[std::lround((point.value - least) * scale)];
      bin.count += 1;
      bin.sum += point.value;
    });
  }

  /// Both ends are included.
  [[nodiscard]] Band band(int first, int last) const {
    Band total;
    for (int i = first; i <= last; ++i)
      total = {total.count + bins_[i].count, total.sum + bins_[i].sum};
    return total;
  }

  /// The bin, counting from `start` by `step`, by which more than `count` points have passed.
  [[nodiscard]] int bin_past(double count, int start, int step) const {
    int bin = start;
    for (int i = 1; i < kBins && (count -= bins_[bin].count) >= 0; ++i) bin += step;
    return bin;
  }

 private:
  std::array<Band, kBins> bins_;
};

/// Noise between two codes of a converter looks like a signal, but for its many lone points.
bool flickers(Tape<TracePoint>& trace, const Levels& levels) {
  std::uint64_t runs = 0;
  std::uint64_t lone_points = 0;
  std::uint64_t length = 0;
  bool is_high = false;
  trace.for_each([&](const TracePoint& point) {
    const double excess = point.value - levels.threshold();
    if ((is_high ? -excess : excess) > levels.hysteresis()) {
      is_high = !is_high;
      ++runs;
      if (std::exchange(length, 0) == 1) ++lone_points;
    }
    ++length;
  });
  return runs > 0 && 4 * lone_points >= runs;
}

/// A signal dwells at the ends of its range, and noise thins out toward them. The very middle says
/// nothing: an idle differential pair rests there.
std::optional<Levels> two_levels(Tape<TracePoint>& trace, const LevelHistogram& histogram,
                                 double outlier_share, bool is_sampled) {
  constexpr int kLast = LevelHistogram::kBins - 1;
  const double outliers = std::floor(outlier_share * histogram.band(0, kLast).count);
  const int first = histogram.bin_past(outliers, 0, 1);
  const int last = histogram.bin_past(outliers, kLast, -1);
  if (last - first < 20) return std::nullopt;
  const auto band = [&](int from_percent, int to_percent) {
    return histogram.band(first + (last - first) * from_percent / 100,
                          first + (last - first) * to_percent / 100);
  };
  const Levels levels{band(0, 30).mean(), band(70, 100).mean()};
  if (levels.swing() < kMinSwingV || levels.low > kSurelyHighV) return std::nullopt;
  if (levels.swing() >= kLogicSwingV && levels.low < levels.high / 2) return levels;
  const bool dwells =
      band(0, 30).count + band(70, 100).count > band(31, 42).count + band(58, 69).count;
  if (!dwells || (is_sampled && levels.swing() <= kMaxCodeStepV && flickers(trace, levels))) {
    return std::nullopt;
  }
  return levels;
}

}  // namespace

Levels find_levels(Tape<TracePoint>& trace, bool is_sampled) {
  const LevelHistogram all(trace, -std::numeric_limits<double>::infinity());
  std::optional<Levels> levels = two_levels(trace, all, kOutlierShare, is_sampled);
  // What looked like outliers may be all that happens: one short pulse.
  if (!levels) levels = two_levels(trace, all, 0, is_sampled);
  if (!levels) {
    const double mean = all.band(0, LevelHistogram::kBins - 1).mean();
    return {mean, mean};
  }
  // One leg of a pair that was unpowered for a time has three levels: 0 V, and two about 1.2 V.
  if (std::abs(levels->low) < 0.3 && levels->high > 0.9 && levels->high < 1.6) {
    const auto leg = two_levels(trace, LevelHistogram(trace, 0.8), kOutlierShare, is_sampled);
    if (leg && leg->swing() > 0.15 && leg->low < 1.2 && leg->high > 1.2) return *leg;
  }
  return *levels;
}

}  // namespace vpanel
