#include "lvds/analog/levels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <utility>

namespace vpanel {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kMaxCodeStepV = 0.25;    // An 8-bit oscilloscope at 5 V a division.
constexpr double kLogicSwingV = 1.0;      // No noise is this large.
constexpr double kOutlierShare = 0.0001;  // Of the points, at each end of the range.

struct Bin {
  double count = 0;
  double sum = 0;
};
using Bins = std::span<const Bin>;
using Histogram = std::array<Bin, 1024>;

Histogram histogram_of(const Points& points) {
  double least = kInfinity;
  double most = -kInfinity;
  points([&](const TracePoint& point) {
    if (!std::isfinite(point.value)) return;
    least = std::min(least, point.value);
    most = std::max(most, point.value);
  });
  Histogram bins;
  const double span = most / 2 - least / 2;  // Halved, so that it is finite.
  points([&](const TracePoint& point) {
    if (!std::isfinite(point.value)) return;
    const double share = span > 0 ? (point.value / 2 - least / 2) / span : 0;
    Bin& bin = bins[std::lround(share * (bins.size() - 1))];
    bin = {bin.count + 1, bin.sum + point.value};
  });
  return bins;
}

double count_of(Bins bins) {
  return std::transform_reduce(bins.begin(), bins.end(), 0.0, std::plus(),
                               std::mem_fn(&Bin::count));
}

// The mean of the points in `bins`, less `share` of them at each end.
double trimmed_mean(Bins bins, double share) {
  const double count = count_of(bins);
  const double first = share * count;
  const double last = count - first;
  double passed = 0;
  double sum = 0;
  for (const Bin& bin : bins) {
    const double taken = std::min(last, passed + bin.count) - std::max(first, passed);
    if (taken > 0) sum += bin.sum / bin.count * taken;
    passed += bin.count;
  }
  return count > 0 ? sum / (last - first) : 0;
}

Bins without_outliers(Bins bins, double share) {
  const double outliers = std::floor(share * count_of(bins));
  for (double left = outliers; bins.size() > 1 && (left -= bins.front().count) >= 0;)
    bins = bins.subspan(1);
  for (double left = outliers; bins.size() > 1 && (left -= bins.back().count) >= 0;)
    bins = bins.first(bins.size() - 1);
  return bins;
}

// Noise between two codes of a converter looks like a signal, but for its many lone points.
bool flickers(const Points& points, const Levels& levels) {
  Comparator comparator(levels);
  std::uint64_t runs = 0;
  std::uint64_t lone_points = 0;
  std::uint64_t length = 0;
  points([&](const TracePoint& point) {
    if (comparator.add(point)) {
      ++runs;
      if (std::exchange(length, 0) == 1) ++lone_points;
    }
    ++length;
  });
  return 4 * lone_points >= runs;
}

bool is_same_side(double side, double other) {
  return side == other || (std::isnan(side) && std::isnan(other));
}

}  // namespace

Levels find_levels(const Points& points, bool is_sampled, double least_swing_v) {
  const Histogram histogram = histogram_of(points);
  // What looks like outliers at first may be all that happens: one short pulse.
  for (const double outlier_share : {kOutlierShare, 0.0}) {
    const Bins bins = without_outliers(histogram, outlier_share);
    const auto band = [&](std::size_t from_percent, std::size_t to_percent) {
      const std::size_t first = (bins.size() - 1) * from_percent / 100;
      return bins.subspan(first, (bins.size() - 1) * to_percent / 100 - first + 1);
    };
    // The trimming passes over the edges and the overshoot.
    const Levels levels{trimmed_mean(band(0, 30), 0.25), trimmed_mean(band(70, 100), 0.25)};
    if (bins.size() <= 20 || levels.swing() < least_swing_v) continue;
    if (levels.swing() >= kLogicSwingV && levels.low < levels.high / 2) return levels;

    // A signal dwells at the ends of its range, and noise thins out toward them. The very middle
    // says nothing: an idle differential pair rests there.
    const bool dwells = count_of(band(0, 30)) + count_of(band(70, 100)) >
                        count_of(band(31, 42)) + count_of(band(58, 69));
    const bool may_be_one_code = is_sampled && levels.swing() <= kMaxCodeStepV;
    if (dwells && !(may_be_one_code && flickers(points, levels))) return levels;
  }
  const double mean = trimmed_mean(histogram, 0);
  return {mean, mean};
}

Levels find_wire_levels(const Points& points, bool is_sampled, double least_swing_v) {
  constexpr double kSurelyHighV = 2;
  constexpr double kCommonModeV = 1.2;
  const Levels outer = find_levels(points, is_sampled, least_swing_v);
  if (outer.low > kSurelyHighV) return {outer.threshold(), outer.threshold()};
  if (std::abs(outer.low) >= 0.3 || outer.high <= 0.9 || outer.high >= 1.6) return outer;

  const Points powered = [&](const PointVisitor& visit) {
    points([&](const TracePoint& point) {
      if (point.value > kLeastHighV) visit(point);
    });
  };
  const Levels leg = find_levels(powered, is_sampled, 2 * kLeastSwingV);
  return leg.low < kCommonModeV && leg.high > kCommonModeV ? leg : outer;
}

Comparator::Comparator(const Levels& levels, double noise, double flat_high_v)
    : threshold_(levels.threshold()),
      hysteresis_(std::clamp(4 * noise, 0.15 * levels.swing(), 0.3 * levels.swing())) {
  if (levels.swing() == 0) threshold_ = levels.low >= flat_high_v ? -kInfinity : kInfinity;
}

std::optional<Crossing> Comparator::add(const TracePoint& point) {
  const double excess = point.value - threshold_;
  const double side = std::isnan(excess) ? excess : excess > 0 ? 1 : 0;
  const std::optional<TracePoint> before = std::exchange(last_, point);
  if (!before || !is_same_side(side, latest_.side)) {
    latest_ = {side, point.time_ps, point.time_ps};
    if (const double late = before ? excess / (point.value - before->value) : 0;
        late > 0 && late <= 1) {
      const Picoseconds step_ps = point.time_ps - before->time_ps;
      latest_.interpolated_ps -= std::min<Picoseconds>(step_ps, std::llround(late * step_ps));
    }
  }
  const bool is_within_noise = side_ && !std::isnan(*side_) && std::abs(excess) <= hysteresis_;
  if (is_within_noise || (side_ && is_same_side(side, *side_))) return std::nullopt;
  side_ = side;
  latest_.confirmed_ps = point.time_ps;
  return latest_;
}

}  // namespace vpanel
