#include "lvds/power/power_queue.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lvds/power/power_columns.h"

namespace vpanel {

void LevelQueue::add(Level level, bool steps) {
  // What a dump says at the very end of a gap is the state after it, and no edge.
  reach(level.time_ps - 1);
  if (!gap_edges_.empty() && gap_edges_.front() == GapEdge{level.time_ps, true}) pass_gap_edge();
  if (std::isnan(level.value)) {
    if (in_gap_ || !is_switch(level.channel)) return;
    level.value = 0;
  }
  const std::optional<double> before =
      std::exchange(values_[static_cast<std::size_t>(level.channel)], level.value);
  if (in_gap_) return;
  const bool is_supply = level.channel == Channel::supply_v;
  if (is_supply && steps && before) insert({level.time_ps, level.channel, *before});
  if (is_supply || level.channel == Channel::supply_ripple_v || before != level.value)
    insert(level);
}

void LevelQueue::reach(Picoseconds time_ps) {
  while (!gap_edges_.empty() && gap_edges_.front().time_ps <= time_ps) pass_gap_edge();
}

void LevelQueue::pass_gap_edge() {
  const GapEdge edge = gap_edges_.front();
  gap_edges_.pop_front();
  in_gap_ = edge.starts;
  // The supply's last value has lasted until here.
  const std::optional<double> supply_v = values_[static_cast<std::size_t>(Channel::supply_v)];
  if (in_gap_ && supply_v) insert({edge.time_ps, Channel::supply_v, *supply_v});
  insert({edge.time_ps, Channel::gap, in_gap_ ? 1.0 : 0.0});
  for (std::size_t i = 0; i < kChannelCount && !in_gap_; ++i) {
    if (values_[i]) insert({edge.time_ps, static_cast<Channel>(i), *values_[i]});
  }
}

void LevelQueue::insert(const Level& level) {
  if (levels_.empty() || levels_.back().time_ps <= level.time_ps) return levels_.push_back(level);
  levels_.insert(std::ranges::upper_bound(levels_, level.time_ps, {}, &Level::time_ps), level);
}

Level LevelQueue::take() {
  const Level level = levels_.front();
  levels_.pop_front();
  return level;
}

}  // namespace vpanel
