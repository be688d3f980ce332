#include "lvds/link/bus_reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace vpanel {

BusReader::BusReader(const ParallelBus& bus, const std::function<int(Wire)>& position_of,
                     Serializer serializer, double tick_ps)
    : word_links_(bus.lane_words.size()),
      inverted_(bus.is_active_low ? kDataEnable : 0),
      serializer_(std::move(serializer)),
      tick_ps_(tick_ps) {
  for (const ParallelBus::Tap& tap : bus.taps())
    taps_.push_back({position_of(tap.wire), tap.link, tap.bit});
  if (bus.clock) clock_mask_ = std::uint64_t{1} << position_of(*bus.clock);
  if (bus.is_rgb() && !bus.data_enable) de_maker_.emplace(serializer_.known_modes);
}

void BusReader::feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) {
  for (const Row& row : rows) {
    if (!row_) first_ps_ = row.time_ps;
    if (row_ && (row.high & ~row_->high & clock_mask_) != 0) latch(row.time_ps, sink);
    latch_ticks_before(row.time_ps, sink);
    row_ = row;
  }
  latch_ticks_before(end_ps, sink);
  end_ps_ = end_ps;
  if (end_ps - last_ps_ > kMaxClockPeriod) flush(sink);
}

void BusReader::finish(StreamSink& sink) {
  latch_ticks_before(end_ps_ + static_cast<Picoseconds>(tick_ps_), sink);
  if (de_maker_) de_maker_->finish(marked_);
  add_marked_pixels(sink);
  flush(sink);
}

Picoseconds BusReader::horizon_ps() const {
  if (!run_.empty()) return run_start_ps_;
  const std::optional<Picoseconds> held_ps = de_maker_ ? de_maker_->held_since_ps() : std::nullopt;
  return held_ps.value_or(end_ps_ - kMaxClockPeriod);
}

void BusReader::latch_ticks_before(Picoseconds time_ps, StreamSink& sink) {
  // Longer than any vertical blanking. A bus that stands still beyond it has lost its clock.
  constexpr std::int64_t kMaxStillTicks = 1 << 20;
  if (clock_mask_ != 0 || !row_) return;
  const auto due = static_cast<std::int64_t>(
      std::ceil(static_cast<double>(time_ps - first_ps_) / tick_ps_ - 0.5));
  for (const std::int64_t last = std::min(due, ticks_ + kMaxStillTicks); ticks_ < last; ++ticks_) {
    latch(first_ps_ + std::llround(ticks_ * tick_ps_), sink);
  }
  ticks_ = std::max(ticks_, due);
}

void BusReader::latch(Picoseconds time_ps, StreamSink& sink) {
  const auto gather = [&](std::uint64_t bits) {
    std::array<Word, kMaxLinks> words{};
    for (const Tap& tap : taps_) words[tap.link] |= (bits >> tap.position & 1) << tap.bit;
    return words;
  };
  const std::array<Word, kMaxLinks> words = gather(row_->high);
  const auto unknown = row_->unknown != 0 ? gather(row_->unknown) : std::array<Word, kMaxLinks>{};
  if (word_links_ > 0) {
    count_unknown(time_ps, words[0], unknown[0] | unknown[1]);
    return add_clock(time_ps, std::span(words).first(word_links_), sink);
  }
  const ReceivedWord pixel{time_ps, words[0] ^ (inverted_ & ~unknown[0]), unknown[0]};
  if (!de_maker_) return add_pixel(pixel, sink);
  de_maker_->add(pixel, marked_);
  add_marked_pixels(sink);
}

void BusReader::add_marked_pixels(StreamSink& sink) {
  for (const ReceivedWord& pixel : marked_) add_pixel(pixel, sink);
  marked_.clear();
}

void BusReader::count_unknown(Picoseconds time_ps, Word first_word, Word unknown) {
  if ((unknown & kColorBits) != 0 && (first_word & kDataEnable) != 0) unknowns_.extend(time_ps);
}

void BusReader::add_pixel(const ReceivedWord& pixel, StreamSink& sink) {
  const Picoseconds time_ps = pixel.start_ps;
  count_unknown(time_ps, pixel.word, pixel.unknown);
  const Word word =
      (pixel.word & kControlBits) | map(unmap(pixel.word, Mapping::vesa_24), serializer_.mapping);
  if (serializer_.links == 1) return add_clock(time_ps, {&word, 1}, sink);
  // A line's first pixel goes on the first link, whichever clock it comes in.
  if (!first_of_pair_ || (word & ~first_of_pair_->word & kDataEnable) != 0) {
    first_of_pair_ = {time_ps, word};
    return;
  }
  const ReceivedWord first = *std::exchange(first_of_pair_, std::nullopt);
  add_clock(first.start_ps, std::array{first.word, word}, sink);
}

void BusReader::add_clock(Picoseconds time_ps, std::span<const Word> words, StreamSink& sink) {
  constexpr std::size_t kLongestRunClocks = 2048;
  const std::size_t clocks = run_.size() / words.size();
  const auto step_ps = static_cast<double>(time_ps - last_ps_);
  // An analyser that barely resolves the clock is off by half a period.
  const bool is_steady = step_ps <= kMaxClockPeriod &&
                         (clocks < 2 || std::abs(step_ps - period_ps_) < 0.7 * period_ps_);
  if (!is_steady || clocks == kLongestRunClocks) flush(sink);
  if (run_.empty()) {
    run_start_ps_ = time_ps;
  } else {
    period_ps_ = static_cast<double>(time_ps - run_start_ps_) / clocks;
  }
  last_ps_ = time_ps;
  run_.insert(run_.end(), words.begin(), words.end());
}

void BusReader::flush(StreamSink& sink) {
  if (!run_.empty() && period_ps_ > 0) sink.on_words({run_start_ps_, period_ps_, run_});
  run_.clear();
  if (unknowns_.clocks > 0) sink.on_remark(unknown_pixels(std::exchange(unknowns_, {})));
}

}  // namespace vpanel
