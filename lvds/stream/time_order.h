#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "lvds/stream/stream.h"

namespace vpanel {

/// What a stream has said that still holds: its link, and the level of each channel.
struct StreamState {
  std::optional<LinkInfo> link;
  std::array<std::optional<Level>, kChannelCount> levels;

  std::optional<Level>& level(Channel channel) { return levels[std::to_underlying(channel)]; }

  /// Sends it to a sink that joins the stream at `time_ps`, as the state in which a capture begins.
  void restate(Picoseconds time_ps, StreamSink& sink) const {
    if (link) sink.on_link(*link);
    const std::optional<Level>& gap = levels[std::to_underlying(Channel::gap)];
    if (gap && gap->value != 0) return sink.on_level({time_ps, Channel::gap, 1});
    for (const std::optional<Level>& one : levels) {
      if (!one || one->channel == Channel::gap || one->channel == Channel::supply_ripple_v)
        continue;
      const bool is_supply = one->channel == Channel::supply_v;
      sink.on_level({time_ps,
                     one->channel,
                     one->value,
                     {one->doubt.value, is_supply ? one->doubt.early_ps : 0}});
    }
  }
};

/// Keeps a stream in order of time: an event that would precede the one before takes its time. A
/// decoder may finish its last word after the capture has ended, for example.
class TimeOrder final : public StreamFilter {
 public:
  using StreamFilter::StreamFilter;

  void restate(StreamSink& sink) const { state_.restate(now_ps_, sink); }

  void on_link(const LinkInfo& link) override { StreamFilter::on_link(*(state_.link = link)); }
  void on_words(const WordRun& run) override {
    StreamFilter::on_words({reach(run.start_ps), run.period_ps, run.words});
  }
  void on_frame(const FrameRun& run) override {
    StreamFilter::on_frame({reach(run.start_ps), run.mode, run.picture});
  }
  void on_level(const Level& level) override {
    StreamFilter::on_level(
        state_.level(level.channel)
            .emplace(reach(level.time_ps), level.channel, level.value, level.doubt));
  }
  void on_idle(Picoseconds time_ps) override { StreamFilter::on_idle(reach(time_ps)); }

 private:
  Picoseconds reach(Picoseconds time_ps) { return now_ps_ = std::max(now_ps_, time_ps); }

  StreamState state_;
  Picoseconds now_ps_ = -kMaxTime;
};

}  // namespace vpanel
