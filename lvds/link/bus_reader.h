#pragma once

#include "lvds/link/deserializer.h"
#include "lvds/link/mapping.h"
#include "lvds/link/parallel_bus.h"

namespace vpanel {

/// How pixels from a parallel bus go on to the panel.
struct Serializer {
  int links = 1;
  Mapping mapping = Mapping::vesa_24;
};

/// Latches a parallel bus just before each rising edge of its clock. The rows have `bus.wires()`.
class BusReader final : public WordDecoder {
 public:
  /// A bus without a clock is latched once in `tick_ps`.
  BusReader(ParallelBus bus, Serializer serializer, double tick_ps);

  [[nodiscard]] LinkInfo link() const;

  void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) override;
  void finish(StreamSink& sink) override;
  [[nodiscard]] Picoseconds horizon_ps() const override;

 private:
  void latch_ticks_before(Picoseconds time_ps, StreamSink& sink);
  void latch(Picoseconds time_ps, StreamSink& sink);
  void add_clock(Picoseconds time_ps, std::span<const Word> words, StreamSink& sink);
  void flush(StreamSink& sink);

  ParallelBus bus_;
  Serializer serializer_;
  double tick_ps_;
  std::vector<int> tap_positions_;  // In a Row.
  std::uint64_t clock_mask_ = 0;

  std::optional<Row> row_;
  Picoseconds first_ps_ = 0;
  std::int64_t ticks_ = 0;
  Picoseconds end_ps_ = -kMaxTime;
  std::optional<ReceivedWord> first_of_pair_;

  std::vector<Word> run_;
  Picoseconds run_start_ps_ = 0;
  Picoseconds last_ps_ = 0;
  double period_ps_ = 0;
};

}  // namespace vpanel
