#include "emulator/host/cable.h"

#include <algorithm>
#include <utility>

#include "emulator/host/generator.h"
#include "lvds/findings/rule.h"
#include "lvds/stream/raster.h"
#include "lvds/video/pixels.h"

namespace vpanel {

Picoseconds Cable::now_ps() const {
  const std::size_t whole_clocks = words_.size() / link_.links;
  return now_ps_ +
         std::llround(period_ps_ * (whole_clocks + static_cast<double>(loose_bits_) / kSlots) +
                      fraction_ps_);
}

void Cable::advance_to(Picoseconds time_ps) {
  if (time_ps == now_ps()) return;
  pass_loose_bits();
  words_.clear();  // Half a clock's.
  while (frame_ && frame_end_ps_ <= time_ps) {
    announce_frame(*frame_);
    send_levels_before(frame_->start_ps + 1);
    if (frame_quirks_.inverts_de) {
      send_as_words(*frame_, kMaxTime);
    } else {
      sink_.on_frame(*frame_);
    }
    begin_frame(frame_end_ps_);
  }
  now_ps_ = time_ps;
  if (frame_) return;
  // A signal that is first set now was off an instant before, so that instant stays open.
  send_levels_before(time_ps - 1);
  if (link_sent_) sink_.on_idle(time_ps - 2);
}

void Cable::finish() {
  // Video in which the host let no time pass was never shown, and the ramp must not show it.
  if (frame_ && !words_sent_ && frame_->start_ps == now_ps_) frame_.reset();
  if (ramp_end_.time_ps > now_ps()) advance_to(ramp_end_.time_ps);
  // What was set last acts on the video too, even if that happened between two frames.
  if (frame_ && (frame_->start_ps < now_ps_ || (words_sent_ && !levels_.empty())))
    advance_to(frame_end_ps_);
  frame_.reset();
  pass_loose_bits();
  send_levels_before(now_ps_ + 1);
  if (link_sent_) sink_.on_idle(now_ps_);
}

void Cable::set_level(Channel channel, double value) {
  flush_words();
  const bool is_first = !std::exchange(values_[std::to_underlying(channel)], value);
  if (is_first && channel == Channel::supply_on && value != 0) warn_of_late_supply();
  const bool was_off =
      channel == Channel::backlight || (channel == Channel::supply_on && !video_sent_);
  if (is_first && was_off) queue({now_ps() - 1, channel, 0});
  queue({now_ps(), channel, value});
}

void Cable::ramp_supply(double volts, Picoseconds ramp_ps) {
  flush_words();
  const Picoseconds time_ps = now_ps();
  if (!std::exchange(values_[std::to_underlying(Channel::supply_v)], volts)) {
    if (volts != 0) warn_of_late_supply();
    ramp_start_ = ramp_end_ = {time_ps - 1, Channel::supply_v, video_sent_ ? volts : 0};
    queue(ramp_end_);
  }
  const Level start{time_ps, Channel::supply_v, supply_at(time_ps)};
  std::erase_if(levels_, [&](const Level& level) { return level.time_ps > time_ps; });
  ramp_start_ = start;
  ramp_end_ = {time_ps + ramp_ps, Channel::supply_v, volts};
  queue(ramp_start_);
  queue(ramp_end_);
}

void Cable::warn_of_late_supply() {
  if (!video_sent_) return;
  sink_.on_remark(Finding{
      .rule = "power.data_without_supply"_rule,
      .severity = Severity::warning,
      .time_ps = now_ps(),
      .message = "Video was sent before the supply was first set. The supply is taken to have been "
                 "on all along, so a host that starts its video too early is not caught.",
      .fix = "Set the supply before any video: to 0 if it is off."});
}

bool Cable::is_dark() const {
  const auto is_zero = [&](Channel channel) { return values_[std::to_underlying(channel)] == 0.0; };
  return video_stopped_ || is_zero(Channel::supply_v) || is_zero(Channel::supply_on) ||
         is_zero(Channel::backlight) || is_zero(Channel::pwm_duty);
}

double Cable::supply_at(Picoseconds time_ps) const {
  if (time_ps >= ramp_end_.time_ps) return ramp_end_.value;
  return supply_between(ramp_start_, ramp_end_, time_ps).value;
}

void Cable::queue(const Level& level) {
  levels_.insert(std::ranges::upper_bound(levels_, level.time_ps, {}, &Level::time_ps), level);
}

void Cable::send_levels_before(Picoseconds time_ps) {
  // The sink learns of a slope only from its next point, so one goes ahead of each other event.
  const auto send_slope = [this](Picoseconds at_ps) {
    const auto next = std::ranges::find(levels_, Channel::supply_v, &Level::channel);
    const auto point =
        supply_on_slope(supply_sent_, next == levels_.end() ? nullptr : &*next, at_ps);
    if (point) sink_.on_level(*(supply_sent_ = point));
  };
  while (!levels_.empty() && levels_.front().time_ps < time_ps) {
    const Level level = levels_.front();
    announce(link_);
    if (level.channel == Channel::supply_v) {
      supply_sent_ = level;
    } else {
      send_slope(level.time_ps);
    }
    levels_.pop_front();
    sink_.on_level(level);
  }
  send_slope(time_ps - 1);
}

void Cable::announce(LinkInfo link) {
  if (std::exchange(link_sent_, true) && link == link_) return;
  link_ = link;
  sink_.on_link(link);
}

void Cable::announce_frame(const FrameRun& frame) {
  announce({.links = frame.mode.links,
            .lanes = frame_quirks_.drops_fourth_lane ? 3 : lane_count(frame_mapping_),
            .declared_mapping = frame_mapping_});
  words_sent_ = true;
}

void Cable::declare_mapping() {
  if (link_.declared_mapping) return;
  flush_words();
  announce({.links = link_.links, .lanes = link_.lanes, .declared_mapping = mapping_});
}

void Cable::set_mode(const Mode& mode, Mapping mapping, Quirks quirks) {
  pass_loose_bits();
  period_ps_ = 0;
  if (mode.width() != mode_.width() || mode.height() != mode_.height() || mapping != mapping_)
    mapped_.reset();
  mode_ = mode;
  mapping_ = mapping;
  quirks_ = quirks;
  video_sent_ = true;
  video_stopped_ = false;
  if (!frame_ || frame_->start_ps == now_ps_) begin_frame(now_ps_);
}

void Cable::set_picture(std::span<const std::uint8_t> rgb, int width) {
  auto picture = std::make_shared<WordImage>(map_pixels(rgb, width, Mapping::vesa_24));
  if (width == picture_->width && picture->words == picture_->words) return;
  picture_ = std::move(picture);
  mapped_.reset();
  if (frame_ && frame_->start_ps == now_ps_) begin_frame(now_ps_);
}

void Cable::begin_frame(Picoseconds start_ps) {
  const bool fits = picture_->width == mode_.width() && picture_->height == mode_.height() &&
                    mapping_ == Mapping::vesa_24;
  if (!mapped_) {
    mapped_ =
        fits ? picture_
             : std::make_shared<WordImage>(map_to_size(unmap_image(*picture_, Mapping::vesa_24),
                                                       mode_.width(), mode_.height(), mapping_));
  }
  frame_ = {start_ps, mode_, mapped_};
  frame_mapping_ = mapping_;
  frame_quirks_ = quirks_;
  frame_end_ps_ = start_ps + mode_.frame_period_ps();
}

void Cable::stop_video() {
  const std::optional<FrameRun> frame = std::exchange(frame_, std::nullopt);
  video_stopped_ |= frame.has_value();
  if (!frame || frame->start_ps == now_ps_) return;
  announce_frame(*frame);
  send_as_words(*frame, now_ps_);
}

void Cable::send_as_words(const FrameRun& frame, Picoseconds end_ps) {
  std::vector<Word> words;
  expand(frame, [&](const WordRun& line) {
    const double clocks_left = static_cast<double>(end_ps - line.start_ps) / line.period_ps;
    if (clocks_left < 1) return;
    send_levels_before(line.start_ps + 1);
    const auto clocks = static_cast<int>(std::min<double>(clocks_left, frame.mode.h.total()));
    words.assign(line.words.begin(), line.words.begin() + clocks * link_.links);
    if (frame_quirks_.inverts_de) {
      for (Word& word : words) word ^= kDataEnable;
    }
    sink_.on_words({line.start_ps, line.period_ps, words});
  });
}

void Cable::set_link(int links, Mapping mapping, double clock_hz) {
  pass_loose_bits();
  words_.clear();
  announce({links, lane_count(mapping)});
  mapped_.reset();
  mapping_ = mapping;
  period_ps_ = 1e12 / clock_hz;
}

void Cable::end_serial_word() {
  // After a start or a slip of the clock, the bits before this word's seven belong to none.
  const bool is_whole = loose_bits_ >= kSlots;
  if (is_whole) loose_bits_ -= kSlots;
  if (loose_bits_ > 0) pass_loose_bits();
  if (!is_whole) return;
  const auto word_of = [](std::uint64_t lanes) {
    // The multiplication gathers the lowest bits of seven bytes in the highest byte.
    const auto slots = [&](int lane) {
      return static_cast<Word>((lanes >> lane & 0x01010101010101) * 0x0102040810204080 >> 56)
             << kSlots * lane;
    };
    return slots(0) | slots(1) | slots(2) | slots(3);
  };
  if (link_.links == kMaxLinks) words_.push_back(word_of(lanes_));
  send_word(word_of(link_.links == kMaxLinks ? lanes_ >> 4 : lanes_));
}

void Cable::pass_loose_bits() {
  flush_words();
  now_ps_ = now_ps();
  loose_bits_ = 0;
  fraction_ps_ = 0;
}

void Cable::flush_words() {
  const std::size_t clocks = words_.size() / link_.links;
  if (clocks == 0) return;
  video_sent_ = words_sent_ = true;
  video_stopped_ = false;
  send_levels_before(now_ps_ + 1);
  const Picoseconds start_ps = now_ps_;
  const double duration_ps = period_ps_ * clocks + fraction_ps_;
  now_ps_ += std::llround(duration_ps);
  fraction_ps_ = duration_ps - std::round(duration_ps);
  sink_.on_words({start_ps, period_ps_, std::span(words_).first(clocks * link_.links)});
  words_.erase(words_.begin(), words_.begin() + clocks * link_.links);
}

}  // namespace vpanel
