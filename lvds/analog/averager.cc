#include "lvds/analog/averager.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

namespace vpanel {
namespace {

// Noise passes this many of its standard deviations once in some 150,000 samples.
constexpr double kSureSigmas = 4.5;

// Merges neighbouring runs of 1, 2, 4 ... samples while their means agree within the noise.
class Averager {
 public:
  Averager(const Instrument& instrument, const ReadingVisitor& visit)
      : instrument_(instrument), visit_(visit) {}

  void add(const TracePoint& point) {
    constexpr int kLongestRun = 4096;
    if (!open_.empty() && point.time_ps - open_.back().last_ps > 2 * instrument_.sample_ps)
      finish();
    Run run{point.time_ps, point.time_ps, point.value, 1};
    while (!open_.empty() && open_.back().count == run.count) {
      const Run before = open_.back();
      if (run.count == kLongestRun || std::abs(run.mean - before.mean) > tolerance(run)) {
        close_all();
        break;
      }
      run = {before.first_ps, run.last_ps, std::midpoint(before.mean, run.mean), 2 * run.count};
      open_.pop_back();
    }
    open_.push_back(run);
  }

  void finish() {
    close_all();
    if (closed_ && closed_->count > 1) write(closed_->last_ps, *closed_);
    closed_.reset();
  }

 private:
  struct Run {
    Picoseconds first_ps;
    Picoseconds last_ps;
    double mean;
    int count;
  };

  // Between the means of two runs of this length.
  [[nodiscard]] double tolerance(const Run& run) const {
    return kSureSigmas * instrument_.noise * std::sqrt(2.0 / run.count);
  }

  // The readings are the middles of the runs. But next to a jump that no gentle slope explains, a
  // run is flat to its very end.
  void close_all() {
    for (const Run& run : open_) {
      const auto is_flat = [&](const Run& one) {
        return one.count > 1 &&
               (!closed_ || std::abs(run.mean - closed_->mean) > 4 * tolerance(one));
      };
      if (closed_ && is_flat(*closed_)) write(closed_->last_ps, *closed_);
      if (is_flat(run)) write(run.first_ps, run);
      write(std::midpoint(run.first_ps, run.last_ps), run);
      closed_ = run;
    }
    open_.clear();
  }

  void write(Picoseconds time_ps, const Run& run) {
    // A rail that rests above zero may be a real one or an offset, so the truth lies between.
    const double offset_doubt = std::max(0.0, instrument_.rest / 2);
    // Averaging removes neither the converter's error nor the slow part of the noise.
    const double floor = std::max(instrument_.noise / 4, instrument_.step / 2);
    const double doubt =
        kSureSigmas * instrument_.noise / std::sqrt(run.count) + floor + offset_doubt;
    visit_({time_ps, run.mean - instrument_.rest + offset_doubt}, doubt);
  }

  const Instrument& instrument_;
  const ReadingVisitor& visit_;
  std::vector<Run> open_;  // Each is shorter than the one before.
  std::optional<Run> closed_;
};

}  // namespace

Spikes read_averaged(Probe& probe, const ReadingVisitor& visit) {
  Averager averager(probe.instrument(), visit);
  const bool is_sampled = probe.instrument().sample_ps > 0;
  const Spikes spikes = probe.for_each_without_spikes([&](const TracePoint& point) {
    averager.add(point);
    if (!is_sampled) averager.finish();
  });
  averager.finish();
  return spikes;
}

}  // namespace vpanel
