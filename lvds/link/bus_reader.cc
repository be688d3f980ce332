#include "lvds/link/bus_reader.h"

#include <algorithm>
#include <utility>

namespace vpanel {

BusReader::BusReader(ParallelBus bus, Serializer serializer, double tick_ps)
    : bus_(std::move(bus)), serializer_(serializer), tick_ps_(tick_ps) {
  const std::vector<Wire> wires = bus_.wires();
  const auto position_of = [&](Wire wire) {
    return static_cast<int>(std::ranges::find(wires, wire) - wires.begin());
  };
  for (const ParallelBus::Tap& tap : bus_.taps) tap_positions_.push_back(position_of(tap.wire));
  if (bus_.clock) clock_mask_ = std::uint64_t{1} << position_of(*bus_.clock);
}

LinkInfo BusReader::link() const {
  return bus_.is_rgb ? LinkInfo{serializer_.links, lane_count(serializer_.mapping)}
                     : LinkInfo{bus_.links, bus_.lanes};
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
  flush(sink);
}

Picoseconds BusReader::horizon_ps() const {
  return run_.empty() ? end_ps_ - kMaxClockPeriod : run_start_ps_;
}

void BusReader::latch_ticks_before(Picoseconds time_ps, StreamSink& sink) {
  // Longer than any vertical blanking. A bus that stands still beyond it has lost its clock.
  constexpr std::int64_t kMaxStillTicks = 1 << 20;
  if (bus_.clock || !row_) return;
  const auto due = static_cast<std::int64_t>(
      std::ceil(static_cast<double>(time_ps - first_ps_) / tick_ps_ - 0.5));
  for (const std::int64_t last = std::min(due, ticks_ + kMaxStillTicks); ticks_ < last; ++ticks_) {
    latch(first_ps_ + std::llround(ticks_ * tick_ps_), sink);
  }
  ticks_ = std::max(ticks_, due);
}

void BusReader::latch(Picoseconds time_ps, StreamSink& sink) {
  std::array<Word, kMaxLinks> words{};
  for (std::size_t i = 0; i < bus_.taps.size(); ++i)
    words[bus_.taps[i].link] |= (row_->high >> tap_positions_[i] & 1) << bus_.taps[i].bit;
  if (!bus_.is_rgb) return add_clock(time_ps, std::span(words).first(bus_.links), sink);

  const Word word =
      (words[0] & kControlBits) | map(unmap(words[0], Mapping::vesa_24), serializer_.mapping);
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
}

}  // namespace vpanel
