#pragma once

#include <vector>

#include "lvds/stream/time_order.h"

namespace vpanel {

/// Passes on a stretch of a stream, as a capture that began and ended there would have shown it.
/// Times stay as they are. A finding or a measurement is left out only if all of it lies outside.
class StretchFilter final : public StreamFilter {
 public:
  StretchFilter(Stretch stretch, StreamSink& next);

  /// How far the stream has come, in the stretch or outside it.
  [[nodiscard]] Picoseconds now_ps() const { return now_ps_; }
  [[nodiscard]] bool has_begun() const { return phase_ != Phase::before; }
  [[nodiscard]] bool has_ended() const { return phase_ == Phase::after; }

  /// Whether nothing more is to come. A source measures the end of the stretch some lines later.
  [[nodiscard]] bool is_over() const { return now_ps_ - 100 * kMillisecond > stretch_.to_ps; }

  /// The stream has ended.
  void finish();

  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_level(const Level& level) override;
  void on_idle(Picoseconds time_ps) override;
  void on_measurement(const Measurement& measurement) override;
  void on_remark(const Remark& remark) override;

 private:
  enum class Phase { before, inside, after };

  bool reach(Picoseconds time_ps, const Level* level = nullptr);
  void note_video();

  Stretch stretch_;
  Phase phase_;
  Picoseconds now_ps_ = -kMaxTime;
  StreamState state_;

  // The part of a run that reaches into the stretch. It waits, since earlier levels may follow it.
  WordRun first_run_;
  std::vector<Word> first_words_;

  // What the source has seen of its video counts only once the stretch has some too.
  Findings held_;
  bool has_video_;
};

}  // namespace vpanel
