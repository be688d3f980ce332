#include "lvds/source/quality_probe.h"

#include <algorithm>

namespace vpanel {
namespace {

constexpr std::size_t kStretchRows = 1 << 17;
constexpr Picoseconds kStretchIntervalPs = 16 * kMillisecond;
constexpr std::size_t kMaxVoltSamples = 1 << 16;

}  // namespace

QualityProbe::QualityProbe(const CaptureHeader& header, std::span<const Wire> wires,
                           int first_channel)
    : tick_ps_(header.tick_s * 1e12) {
  for (int wire = 0; wire < std::ssize(wires); ++wire) {
    const Signal& signal = header.signals[wires[wire].signal];
    if (signal.kind != Signal::Kind::analog) continue;
    channel_of_wire_[wire] = first_channel + static_cast<int>(signals_.size());
    signals_.push_back(wires[wire].signal);
    // Crossings are interpolated between the samples.
    tick_ps_ = header.tick_s * 1e12 / 4;
  }
}

void QualityProbe::add(const Sample& sample) {
  std::vector<double>& volts = volts_[sample.channel];
  if (volts.size() == kMaxVoltSamples)
    volts.erase(volts.begin(), volts.begin() + kMaxVoltSamples / 2);
  volts.push_back(sample.value);
}

std::optional<LinkQuality> QualityProbe::add(std::span<const Row> rows,
                                             std::span<const LinkWires> links, bool is_last) {
  rows_.insert(rows_.end(), std::ranges::lower_bound(rows, next_ps_, {}, &Row::time_ps),
               rows.end());
  if (rows_.empty() || (rows_.size() < kStretchRows && !is_last)) return std::nullopt;
  std::optional<LinkQuality> quality = measure_edges(rows_, links, tick_ps_);
  next_ps_ = rows_.front().time_ps + kStretchIntervalPs;
  rows_.clear();
  if (!quality) return std::nullopt;
  for (const LinkWires& link : links) {
    std::vector<int> wires = link.lanes;
    wires.push_back(link.clock);
    for (const int wire : wires) {
      if (channel_of_wire_.contains(wire)) measure_levels(volts_[channel_of_wire_[wire]], *quality);
    }
  }
  return quality;
}

}  // namespace vpanel
