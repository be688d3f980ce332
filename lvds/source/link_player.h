#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "lvds/link/bus_reader.h"
#include "lvds/link/discovery/plan.h"
#include "lvds/power/power_trace.h"
#include "lvds/source/observed_parts.h"
#include "lvds/source/quality_probe.h"
#include "lvds/source/time_base.h"

namespace vpanel {

/// Turns the blocks of a capture into the stream, once it is known which wires are the link.
///
/// A gap in the capture ends the words before it and starts the link anew, as a splice does, so
/// that nothing is judged across it.
class LinkPlayer {
 public:
  struct Setup {
    Plan plan;
    TimeBase time_base;
    Serializer serializer;
    Stretch stretch;
    bool may_have_unknown_bits = false;  ///< It is a simulator's dump.
  };

  /// The blocks will be those of `watch`. `power` has the signals beside the link, and may be null.
  /// `header` is needed only here.
  LinkPlayer(const CaptureHeader& header, const Watch& watch, Setup setup, PowerTrace* power);

  /// The bits of a Row that it looks at.
  [[nodiscard]] std::uint64_t wire_mask() const { return wire_mask_; }

  void start(StreamSink& sink);
  void play(Block& block, StreamSink& sink);
  void flush(StreamSink& sink);
  void finish(StreamSink& sink);

 private:
  class Outlet;

  void set_up_serial(const CaptureHeader& header, const Watch& watch,
                     const std::function<int(Wire)>& position_of);
  void remark_on_bus(const CaptureHeader& header);
  void play_part(const BlockPart& part, StreamSink& sink);
  void measure(const BlockPart& part, StreamSink& sink);
  void stop(StreamSink& sink);
  void note_floating(std::span<const Row> rows);
  void count_unclocked_rows(std::span<const Row> rows);

  Setup setup_;
  PowerTrace* power_;
  LinkInfo link_;
  std::vector<Remark> first_remarks_;
  std::uint64_t wire_mask_ = 0;
  std::uint64_t clock_mask_ = 0;  // Of the first serial link.

  std::function<std::unique_ptr<WordDecoder>()> make_decoder_;
  std::unique_ptr<WordDecoder> decoder_;  // Null in a gap.
  std::optional<QualityProbe> probe_;
  ObservedParts parts_;
  std::optional<Picoseconds> start_ps_;
  Picoseconds end_ps_ = 0;
  std::optional<bool> is_floating_;
  std::uint64_t clock_level_ = 0;
  Picoseconds clock_edge_ps_ = 0;
  std::size_t unclocked_rows_ = 0;  // In which lanes have changed since that edge.
  bool has_words_ = false;
  bool awaits_pixels_;
};

}  // namespace vpanel
