#include "lvds/source/quality_probe.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

constexpr std::size_t kStretchRows = 1 << 17;

// A stretch takes up the end of the one before, so that no cycle falls between the two.
constexpr std::size_t kOverlapRows = 1 << 10;

constexpr std::size_t kLevelSamples = 1 << 13;
constexpr std::size_t kDrawnClocks = 6;

}  // namespace

QualityProbe::QualityProbe(std::vector<LinkWires> links, const LinkInfo& link, double tick_ps,
                           const std::vector<AnalogPair>& pairs)
    : links_(std::move(links)), tick_ps_(tick_ps), view_{.link = link} {
  for (const AnalogPair& pair : pairs) {
    scopes_.push_back({pair});
    view_.eyes.push_back({pair.label, pair.is_clock});
  }
}

void QualityProbe::add(const Sample& sample) {
  for (Scope& scope : scopes_) {
    if (scope.pair.channel != sample.channel) continue;
    scope.recent.push_back(sample);
    if (scope.recent.size() == kLevelSamples) measure_recent(scope);
  }
}

void QualityProbe::measure_recent(Scope& scope) {
  const std::optional<PairLevels> levels = measure_pair(scope.recent);
  if (levels) levels_.push_back(*levels);
  if (levels && levels->switches > scope.most_switches) {
    scope.most_switches = levels->switches;
    scope.busiest.swap(scope.recent);
  }
  scope.recent.clear();
}

void QualityProbe::add(const WordRun& run) {
  constexpr std::size_t kClocksBefore = 2;
  const std::size_t links = links_.size();
  const std::size_t clocks = run.words.size() / links;
  for (std::size_t clock = kClocksBefore;
       !view_has_line_ && clock - kClocksBefore + kDrawnClocks <= clocks; ++clock) {
    const Word word = run.words[clock * links];
    const Word before = run.words[(clock - 1) * links];
    view_has_line_ = (word & ~before & kDataEnable) != 0;
    if (!view_has_line_ && (word == before || !view_.words.empty())) continue;
    const auto drawn = run.words.subspan((clock - kClocksBefore) * links, kDrawnClocks * links);
    view_.words.assign(drawn.begin(), drawn.end());
    view_.words_ps = run.time_of(clock - kClocksBefore);
    view_is_new_ = true;
  }
}

void QualityProbe::add(std::span<const Row> rows, StreamSink& sink) {
  rows_.insert(rows_.end(), rows.begin(), rows.end());
  if (rows_.size() < kStretchRows) return;
  measure(sink);
  rows_.erase(rows_.begin(), rows_.end() - kOverlapRows);
}

void QualityProbe::flush(StreamSink& sink) {
  for (Scope& scope : scopes_) measure_recent(scope);
  measure(sink);
  rows_.clear();
}

void QualityProbe::measure(StreamSink& sink) {
  const std::optional<LinkQuality> quality = measure_edges(rows_, links_, tick_ps_);
  if (!quality) return;
  const Picoseconds end_ps = rows_.back().time_ps;
  send_measurements(*quality, end_ps, sink);
  const auto send = [&](Quantity quantity, double value) {
    value = std::round(value * 1e3) / 1e3;
    sink.on_measurement({quantity, value, value, value, quality->time_ps, end_ps});
  };
  for (const PairLevels& levels : std::exchange(levels_, {})) {
    send("swing_mv"_quantity, levels.swing_mv);
    if (levels.common_mode_v) send("common_mode_v"_quantity, *levels.common_mode_v);
  }
  if (view_.period_ps == 0) view_.period_ps = quality->period_ps;
  for (std::size_t i = 0; i < scopes_.size(); ++i) {
    if (scopes_[i].busiest.empty()) continue;
    draw_eye(scopes_[i], view_.eyes[i]);
    view_is_new_ = true;
  }
  if (std::exchange(view_is_new_, false)) sink.on_exhibit(view_);
}

void QualityProbe::draw_eye(Scope& scope, Eye& eye) const {
  const std::vector<Sample> samples = std::exchange(scope.busiest, {});
  const std::vector<Picoseconds> rises_ps = rises_of(rows_, links_[scope.pair.link].clock);
  const auto first = std::ranges::upper_bound(rises_ps, samples.front().time_ps);
  std::vector<Eye::Point> points;
  auto next = first;
  for (const Sample& sample : samples) {
    while (next != rises_ps.end() && *next <= sample.time_ps) ++next;
    if (next == rises_ps.begin() || next == rises_ps.end() || !std::isfinite(sample.value))
      continue;
    const double cycles = static_cast<double>(next - first) +
                          static_cast<double>(sample.time_ps - next[-1]) / (next[0] - next[-1]);
    points.push_back({static_cast<float>(kSlots * cycles), static_cast<float>(sample.value)});
  }
  if (2 * points.size() < eye.points.size()) return;
  const std::optional<double> middle_v = measure_pair(samples).value().common_mode_v;
  eye.is_differential = !middle_v;
  eye.middle_v = middle_v.value_or(0);
  eye.points = std::move(points);
}

}  // namespace vpanel
