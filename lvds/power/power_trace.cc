#include "lvds/power/power_trace.h"

#include <algorithm>
#include <utility>

#include "base/error.h"

namespace vpanel {
namespace {

double time_scale_of(const CaptureHeader& header, std::optional<double> sample_interval_s) {
  if (header.has_time_base && !sample_interval_s) return 1;
  if (header.has_time_base)
    throw Error(header.file, "has times of its own, so --sample-interval does not apply");
  if (!sample_interval_s) {
    throw Error(header.file,
                "has no time base, so no interval of a power sequence can be measured. Name its "
                "time column time_s or time_ms, or give --sample-interval");
  }
  if (!is_valid_time(1e3 * *sample_interval_s) || *sample_interval_s < 1e-12)
    throw Error("--sample-interval must be in seconds, from 1e-12 to 4000");
  return static_cast<double>(from_seconds(*sample_interval_s)) / kNominalTickPs;
}

}  // namespace

PowerTrace::PowerTrace(std::unique_ptr<Capture> capture, const PowerChoice& choice)
    : PowerTrace(capture->header(),
                 choose_power_columns(capture->header(), choice, /*with_lanes=*/false)) {
  read(*capture, time_scale_of(capture->header(), choice.sample_interval_s));
}

PowerTrace::PowerTrace(const CaptureHeader& header, PowerColumns columns)
    : file_(header.file), columns_(std::move(columns)) {
  if (columns_.with_lanes && are_exact(header, columns_)) {
    for (const PowerColumn& column : columns_.used)
      survey_.remarks.emplace_back(describe_use(header, column, ""));
  }
  for (const SignalUse& use : columns_.passed_over) survey_.remarks.emplace_back(use);
}

// An enable in volts has levels to find, and the video may be a wire that toggles.
bool PowerTrace::are_exact(const CaptureHeader& header, const PowerColumns& columns) {
  return std::ranges::all_of(columns.used, [&](const PowerColumn& column) {
    const Signal& signal = header.signals[column.signal];
    const bool is_plain = is_switch(column.channel)
                              ? signal.kind == Signal::Kind::logic && signal.width == 1
                              : signal.kind != Signal::Kind::analog;
    return is_plain && !header.sampled && column.channel != Channel::video;
  });
}

void PowerTrace::add(const Block& block) {
  if (!survey_.tracks.empty() || columns_.used.empty()) return;
  for (const GapEdge& edge : block.gap_edges) queue_.add_gap(edge);
  for (const Sample& sample : block.samples) {
    if (sample.channel >= std::ssize(columns_.used)) continue;
    const PowerColumn& column = columns_.used[sample.channel];
    const double value = scaled_value(file_, column, sample);
    queue_.add({sample.time_ps, column.channel, column.inverted ? 1 - value : value},
               /*steps=*/true);
  }
}

bool PowerTrace::has(Channel channel) const {
  return std::ranges::contains(survey_.tracks, channel, &PowerSurvey::Track::channel);
}

bool PowerTrace::queue_next() {
  PowerSurvey::Track* first = nullptr;
  Level level;
  for (PowerSurvey::Track& track : survey_.tracks) {
    const Level* next = track.levels.peek();
    if (next == nullptr || (first != nullptr && next->time_ps >= level.time_ps)) continue;
    first = &track;
    level = *next;
  }
  const Picoseconds time_ps = first != nullptr ? level.time_ps : kMaxTime;
  if (const GapEdge* edge = survey_.gap_edges.peek(); edge != nullptr && edge->time_ps <= time_ps) {
    queue_.reach(edge->time_ps - 1);
    queue_.add_gap(*edge);
    survey_.gap_edges.pop();
    return true;
  }
  if (first == nullptr) {
    queue_.reach(kMaxTime);
    return false;
  }
  first->levels.pop();
  queued_ps_ = time_ps;
  if (const auto supply =
          supply_on_slope(supply_queued_, survey_.tracks[0].levels.peek(), time_ps)) {
    if (level.channel != Channel::supply_v) queue_.add(*(supply_queued_ = supply), false);
  }
  if (level.channel == Channel::supply_v && !first->steps) supply_queued_ = level;
  queue_.add(level, first->steps);
  return true;
}

const Level* PowerTrace::peek() {
  while ((queue_.next() == nullptr || queue_.next()->time_ps > queued_ps_) && queue_next()) {
  }
  if (queue_.next() == nullptr && survey_.damage) std::rethrow_exception(survey_.damage);
  return queue_.next();
}

void PowerTrace::send_remarks(StreamSink& sink) {
  for (const Remark& remark : std::exchange(survey_.remarks, {})) sink.on_remark(remark);
  for (const RecordedChannel& one : std::exchange(survey_.recorded, {})) sink.on_exhibit(one);
}

void PowerTrace::send_next(StreamSink& sink) {
  send_remarks(sink);
  const Level level = queue_.take();
  if (level.channel == Channel::supply_v) supply_sent_ = level;
  sink.on_level(level);
}

void PowerTrace::send_until(Picoseconds time_ps, StreamSink& sink) {
  while (peek() != nullptr && peek()->time_ps <= time_ps) send_next(sink);
  if (const auto supply = supply_on_slope(supply_sent_, peek(), time_ps)) sink.on_level(*supply);
}

bool PowerTrace::pump(StreamSink& sink) {
  if (peek() == nullptr) {
    send_remarks(sink);
    sink.on_idle(end_ps());
    return false;
  }
  send_next(sink);
  return true;
}

}  // namespace vpanel
