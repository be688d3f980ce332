#include "emulator/monitor/switchboard.h"

#include <utility>

namespace vpanel {

bool Switchboard::passes(Channel channel) const {
  if (channel == Channel::supply_v || channel == Channel::supply_on) return now_.supply;
  return channel == Channel::video ? now_.video : channel != Channel::backlight || now_.backlight;
}

void Switchboard::throw_switch(Channel channel, bool on) {
  // Inside the rise and the fall time of every datasheet.
  constexpr Picoseconds kRampPs = 2 * kMillisecond;
  std::optional<double>& level = source_level(channel);
  if (!level) StreamFilter::on_level({now_ps_ - 1, channel, *(level = 1)});
  if (channel != Channel::supply_v)
    return StreamFilter::on_level({now_ps_, channel, on ? *level : 0});
  StreamFilter::on_level({now_ps_, channel, on ? 0 : *level});
  ramp_end_ = {now_ps_ + kRampPs, channel, on ? *level : 0};
}

void Switchboard::reach(Picoseconds time_ps) {
  now_ps_ = time_ps;
  if (ramp_end_ && ramp_end_->time_ps > time_ps) return;
  if (ramp_end_) StreamFilter::on_level(*std::exchange(ramp_end_, std::nullopt));
  const Switches before = std::exchange(now_, wanted_);
  if (before.backlight != now_.backlight) throw_switch(Channel::backlight, now_.backlight);
  if (before.video != now_.video && source_level(Channel::video))
    throw_switch(Channel::video, now_.video);
  if (before.supply != now_.supply)
    throw_switch(source_level(Channel::supply_v) ? Channel::supply_v : Channel::supply_on,
                 now_.supply);
}

void Switchboard::on_words(const WordRun& run) {
  reach(run.start_ps);
  now_.video ? StreamFilter::on_words(run) : StreamFilter::on_idle(run.start_ps);
}

void Switchboard::on_frame(const FrameRun& run) {
  reach(run.start_ps);
  now_.video ? StreamFilter::on_frame(run) : StreamFilter::on_idle(run.start_ps);
}

void Switchboard::on_level(const Level& level) {
  source_level(level.channel) = level.value;
  reach(level.time_ps);
  if (passes(level.channel) && !(ramp_end_ && level.channel == Channel::supply_v))
    StreamFilter::on_level(level);
}

void Switchboard::on_idle(Picoseconds time_ps) {
  reach(time_ps);
  StreamFilter::on_idle(time_ps);
}

}  // namespace vpanel
