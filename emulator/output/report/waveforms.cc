#include "emulator/output/report/waveforms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

constexpr std::size_t kRecentPoints = 1 << 14;
constexpr int kPlotColumns = 1000;
constexpr std::size_t kMaxZooms = 24;

bool is_plotted(Channel channel) {
  return channel <= Channel::led_current_ma && channel != Channel::pwm_hz &&
         channel != Channel::lamp_frequency_khz && channel != Channel::strike_voltage_v;
}

// The first, lowest, highest and last point of each column draw the same picture as all of them.
class Envelope {
 public:
  explicit Envelope(Picoseconds column_ps) : column_ps_(column_ps) {}

  void add(const TracePoint& point) {
    if (count_ > 0 && point.time_ps - first_.point.time_ps > column_ps_) end_column();
    last_ = {count_, point};
    if (count_++ == 0) first_ = lowest_ = highest_ = last_;
    if (point.value < lowest_.point.value) lowest_ = last_;
    if (point.value > highest_.point.value) highest_ = last_;
  }

  std::vector<TracePoint> take() {
    if (count_ > 0) end_column();
    return std::move(kept_);
  }

 private:
  struct Pick {
    std::uint64_t index = 0;
    TracePoint point;
  };

  void end_column() {
    if (highest_.index < lowest_.index) std::swap(lowest_, highest_);
    const std::array picks{first_, lowest_, highest_, last_};
    for (std::size_t i = 0; i < picks.size(); ++i) {
      if (i == 0 || picks[i].index != picks[i - 1].index) kept_.push_back(picks[i].point);
    }
    count_ = 0;
  }

  Picoseconds column_ps_;
  std::uint64_t count_ = 0;  // In the open column, as are the picks.
  Pick first_;
  Pick lowest_;
  Pick highest_;
  Pick last_;
  std::vector<TracePoint> kept_;
};

std::vector<TracePoint> envelope(std::span<const TracePoint> points, Picoseconds column_ps) {
  Envelope columns(column_ps);
  for (const TracePoint& point : points) columns.add(point);
  return columns.take();
}

// With one more on each side, toward which the line leaves the window.
std::span<const TracePoint> points_between(std::span<const TracePoint> points, Picoseconds from_ps,
                                           Picoseconds to_ps) {
  auto first = std::ranges::lower_bound(points, from_ps, {}, &TracePoint::time_ps);
  auto end = std::ranges::upper_bound(points, to_ps, {}, &TracePoint::time_ps);
  if (first != points.begin()) --first;
  if (end != points.end()) ++end;
  return {first, end};
}

}  // namespace

void fill_windows(const RecordedChannel& channel, std::span<Waveforms* const> windows) {
  // Noise fills every column, so these cost more of the page than those of a level.
  constexpr int kRecordedColumns = 400;
  std::vector<Envelope> envelopes;
  for (const Waveforms* window : windows)
    envelopes.emplace_back((window->to_ps - window->from_ps) / kRecordedColumns);
  channel.for_each([&](const TracePoint& point) {
    for (std::size_t i = 0; i < windows.size(); ++i) {
      if (point.time_ps + channel.sample_ps > windows[i]->from_ps &&
          point.time_ps - channel.sample_ps < windows[i]->to_ps)
        envelopes[i].add(point);
    }
  });
  for (std::size_t i = 0; i < windows.size(); ++i)
    windows[i]->recorded[channel.channel] = {envelopes[i].take(), channel.threshold_v};
}

std::vector<Waveforms> edge_windows(const RecordedChannel& channel, const Waveforms& overview) {
  constexpr int kSamplesEachSide = 40;
  std::vector<Waveforms> windows;
  const auto track = overview.tracks.find(channel.channel);
  if (track == overview.tracks.end() || !is_switch(channel.channel)) return windows;
  for (const double to : {1, 0}) {
    const auto edge = std::ranges::adjacent_find(
        track->second, [&](const TracePoint& before, const TracePoint& after) {
          return before.value == 1 - to && after.value == to;
        });
    if (edge == track->second.end()) continue;
    const Picoseconds time_ps = edge[1].time_ps;
    const Picoseconds margin_ps = kSamplesEachSide * channel.sample_ps;
    Waveforms window{std::max(overview.from_ps, time_ps - margin_ps),
                     std::min(overview.to_ps, time_ps + margin_ps)};
    const auto points = points_between(track->second, window.from_ps, window.to_ps);
    window.tracks[channel.channel].assign(points.begin(), points.end());
    windows.push_back(std::move(window));
  }
  return windows;
}

void WaveformLog::add(const Level& level) {
  if (level.channel == Channel::gap && level.value != 0) {
    for (const auto& [channel, points] : tracks_) append(channel, {level.time_ps, NAN});
  }
  if (!is_plotted(level.channel)) return;
  start_ps_ = std::min(start_ps_.value_or(level.time_ps), level.time_ps);
  const bool is_unknown = level.channel == Channel::video && level.value == kVideoNotObserved;
  append(level.channel, {level.time_ps, is_unknown ? NAN : level.value});
}

void WaveformLog::append(Channel channel, const TracePoint& point) {
  std::vector<TracePoint>& points = tracks_[channel];
  if (!points.empty() && point.time_ps < points.back().time_ps) return;
  if (channel != Channel::supply_v && !points.empty()) {
    if (points.back().value == point.value) return;
    points.push_back({point.time_ps, points.back().value});
  }
  points.push_back(point);
  if (points.size() < 2 * kRecentPoints) return;
  const std::span<const TracePoint> all(points);
  std::vector<TracePoint> kept = envelope(all.first(all.size() - kRecentPoints),
                                          (point.time_ps - points.front().time_ps) / kPlotColumns);
  kept.append_range(all.last(kRecentPoints));
  points = std::move(kept);
}

void WaveformLog::zoom_on(const Interval& interval) {
  const bool has_one = std::ranges::any_of(zooms_, [&](const Zoom& zoom) {
    return zoom.rule == rule_of(interval.quantity) && zoom.interval &&
           zoom.interval->result == interval.result;
  });
  if (has_one) return;
  plan({rule_of(interval.quantity), interval.end_ps, interval},
       std::min(interval.start_ps, interval.end_ps), std::max(interval.start_ps, interval.end_ps));
}

void WaveformLog::zoom_on(const Finding& finding) {
  const std::string_view group = group_of(finding.rule);
  const bool has_one = std::ranges::any_of(zooms_, [&](const Zoom& zoom) {
    return zoom.rule == finding.rule && zoom.time_ps == finding.time_ps;
  });
  if (has_one || (group != "power" && group != "backlight")) return;
  constexpr double kUsualMs = 20;
  const double length_ms = finding.unit == "ms" ? finding.measured.value_or(kUsualMs) : kUsualMs;
  plan({finding.rule, finding.time_ps}, finding.time_ps,
       finding.time_ps + from_seconds(std::clamp(length_ms / 1e3, 0.0, 1e4)));
}

void WaveformLog::plan(Zoom zoom, Picoseconds from_ps, Picoseconds to_ps) {
  if (zooms_.size() == kMaxZooms) return;
  const Picoseconds margin_ps =
      std::clamp((to_ps - from_ps) / 2, 10 * kMicrosecond, 1000 * kSecond);
  zoom.waveforms = {from_ps - margin_ps, to_ps + margin_ps};
  zooms_.push_back(std::move(zoom));
}

void WaveformLog::reach(Picoseconds time_ps) {
  for (Zoom& zoom : zooms_) {
    Waveforms& window = zoom.waveforms;
    if (!window.tracks.empty() || window.to_ps >= time_ps) continue;
    // A slope needs the point after the window too.
    const auto supply = tracks_.find(Channel::supply_v);
    if (supply == tracks_.end() || supply->second.back().time_ps >= window.to_ps)
      window = cut(window.from_ps, window.to_ps);
  }
}

Waveforms WaveformLog::cut(Picoseconds from_ps, Picoseconds to_ps) const {
  Waveforms window{std::max(from_ps, start_ps_.value_or(from_ps)), to_ps};
  for (const auto& [channel, points] : tracks_) {
    std::vector<TracePoint>& kept = window.tracks[channel];
    kept =
        envelope(points_between(points, from_ps, to_ps), (to_ps - window.from_ps) / kPlotColumns);
    if (!kept.empty() && kept.back().time_ps < to_ps) kept.push_back({to_ps, kept.back().value});
  }
  return window;
}

Waveforms WaveformLog::overview(Picoseconds end_ps) const {
  return start_ps_ < end_ps && start_ps_ ? cut(*start_ps_, end_ps) : Waveforms{};
}

std::vector<Zoom> WaveformLog::zooms(Picoseconds end_ps) const {
  std::vector<Zoom> all = zooms_;
  for (Zoom& zoom : all) {
    Waveforms& window = zoom.waveforms;
    if (window.tracks.empty() && window.from_ps < end_ps)
      window = cut(window.from_ps, std::min(window.to_ps, end_ps));
  }
  std::erase_if(all, [](const Zoom& zoom) {
    return zoom.waveforms.tracks.empty() || zoom.waveforms.from_ps >= zoom.waveforms.to_ps;
  });
  return all;
}

}  // namespace vpanel
