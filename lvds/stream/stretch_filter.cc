#include "lvds/stream/stretch_filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/overloaded.h"
#include "lvds/stream/raster.h"

namespace vpanel {

StretchFilter::StretchFilter(Stretch stretch, StreamSink& next)
    : StreamFilter(next),
      stretch_(stretch),
      phase_(stretch.has_start() ? Phase::before : Phase::inside),
      has_video_(!stretch.has_start() && !stretch.has_end()) {}

// Passes the ends of the stretch that lie before an event, which may be `level`. Returns whether
// that event is inside.
bool StretchFilter::reach(Picoseconds time_ps, const Level* level) {
  now_ps_ = std::max(now_ps_, time_ps);
  std::optional<Level>& supply = state_.level(Channel::supply_v);
  const auto move_supply_to = [&](Picoseconds end_ps) {
    if (!supply || supply->time_ps >= end_ps) return false;
    if (level != nullptr && level->channel == Channel::supply_v)
      supply = supply_between(*supply, *level, end_ps);
    supply->time_ps = end_ps;
    supply->doubt.late_ps = 0;
    return true;
  };

  if (phase_ == Phase::before && time_ps >= stretch_.from_ps) {
    phase_ = Phase::inside;
    move_supply_to(stretch_.from_ps);
    state_.restate(stretch_.from_ps, next());
    if (!first_words_.empty()) {
      next().on_words({first_run_.start_ps, first_run_.period_ps, first_words_});
      note_video();
    }
  }
  if (phase_ == Phase::inside && time_ps > stretch_.to_ps) {
    const std::optional<Level>& gap = state_.level(Channel::gap);
    if (move_supply_to(stretch_.to_ps) && (!gap || gap->value == 0)) next().on_level(*supply);
    next().on_idle(stretch_.to_ps);
    phase_ = Phase::after;
  }
  return phase_ == Phase::inside;
}

void StretchFilter::note_video() {
  if (std::exchange(has_video_, true)) return;
  for (const Remark& remark : held_.remarks()) next().on_remark(remark);
}

void StretchFilter::finish() {
  if (!first_words_.empty()) reach(stretch_.from_ps);
}

void StretchFilter::on_link(const LinkInfo& link) {
  state_.link = link;
  if (phase_ == Phase::before) first_words_.clear();
  if (phase_ == Phase::inside) next().on_link(link);
}

void StretchFilter::on_words(const WordRun& run) {
  const bool starts_inside = reach(run.start_ps);
  const std::size_t links = state_.link.value_or(LinkInfo{}).links;
  const std::size_t clocks = run.words.size() / links;
  const auto clock_at = [&](Picoseconds time_ps) {
    const double clock = std::ceil(static_cast<double>(time_ps - run.start_ps) / run.period_ps);
    return static_cast<std::size_t>(std::clamp<double>(clock, 0, clocks));
  };
  const std::size_t first = clock_at(stretch_.from_ps);
  const std::size_t end = clock_at(stretch_.to_ps);
  if (first >= end) return;

  const WordRun part{run.time_of(first), run.period_ps,
                     run.words.subspan(first * links, (end - first) * links)};
  if (starts_inside) {
    next().on_words(part);
    note_video();
  } else if (phase_ == Phase::before) {
    first_run_ = {part.start_ps, part.period_ps};
    first_words_.assign_range(part.words);
  }
}

void StretchFilter::on_frame(const FrameRun& run) {
  const Picoseconds end_ps = run.start_ps + run.mode.frame_period_ps();
  if (reach(run.start_ps) && end_ps <= stretch_.to_ps) {
    next().on_frame(run);
    note_video();
  } else if (stretch_.overlaps(run.start_ps, end_ps)) {
    std::vector<Word> words;
    expand(run, [&](const WordRun& line) { words.append_range(line.words); });
    on_words({run.start_ps, run.mode.clock_period_ps(), words});
  }
}

void StretchFilter::on_level(const Level& level) {
  const bool is_inside = reach(level.time_ps, &level);
  state_.level(level.channel) = level;
  if (is_inside) next().on_level(level);
}

void StretchFilter::on_idle(Picoseconds time_ps) {
  if (reach(time_ps)) next().on_idle(time_ps);
}

void StretchFilter::on_measurement(const Measurement& measurement) {
  if (stretch_.overlaps(measurement.start_ps, measurement.end_ps))
    next().on_measurement(measurement);
}

void StretchFilter::on_remark(const Remark& remark) {
  const Overloaded is_inside{
      [&](const Finding& one) {
        return stretch_.overlaps(one.time_ps, one.end_ps.value_or(kMaxTime));
      },
      [&](const Outage& one) { return stretch_.overlaps(one.start_ps, one.end_ps); },
      [&](const Observation& one) {
        if (!has_video_) held_.observe(one);
        return has_video_;
      },
      [](const auto& /*timeless*/) { return true; }};
  if (std::visit(is_inside, remark)) next().on_remark(remark);
}

}  // namespace vpanel
