#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "lvds/link/de_maker.h"
#include "lvds/link/deserializer.h"
#include "lvds/link/mapping.h"
#include "lvds/link/parallel_bus.h"

namespace vpanel {

/// How pixels from a parallel bus go on to the panel.
struct Serializer {
  int links = 1;
  Mapping mapping = Mapping::vesa_24;
  std::vector<Mode> known_modes;  ///< For a bus without DE: see DeMaker.
};

/// Latches a parallel bus just before each rising edge of its clock.
class BusReader final : public WordDecoder {
 public:
  /// `position_of` gives a wire's bit in a Row. A bus without a clock is latched once in `tick_ps`.
  BusReader(const ParallelBus& bus, const std::function<int(Wire)>& position_of,
            Serializer serializer, double tick_ps);

  void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) override;
  void finish(StreamSink& sink) override;
  [[nodiscard]] Picoseconds horizon_ps() const override;

 private:
  void latch_ticks_before(Picoseconds time_ps, StreamSink& sink);
  void latch(Picoseconds time_ps, StreamSink& sink);
  void add_marked_pixels(StreamSink& sink);
  void add_pixel(const ReceivedWord& pixel, StreamSink& sink);
  void count_unknown(Picoseconds time_ps, Word first_word, Word unknown);
  void add_clock(Picoseconds time_ps, std::span<const Word> words, StreamSink& sink);
  void flush(StreamSink& sink);

  struct Tap {
    int position;  // In a Row.
    int link;
    int bit;
  };

  std::vector<Tap> taps_;
  std::size_t word_links_;  // 0 for pixels.
  Word inverted_;
  Serializer serializer_;
  double tick_ps_;
  std::uint64_t clock_mask_ = 0;
  std::optional<DeMaker> de_maker_;
  std::vector<ReceivedWord> marked_;

  std::optional<Row> row_;
  Picoseconds first_ps_ = 0;
  std::int64_t ticks_ = 0;
  Picoseconds end_ps_ = -kMaxTime;
  std::optional<ReceivedWord> first_of_pair_;

  std::vector<Word> run_;
  Picoseconds run_start_ps_ = 0;
  Picoseconds last_ps_ = 0;
  double period_ps_ = 0;
  Spell unknowns_;
};

}  // namespace vpanel
