#pragma once

#include "emulator/host/faults.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Does to any stream what a faulty transmitter or cable would. It passes over the faults of the
/// mode, the edges and the power cycle, and without any of its own it costs nothing.
/// Some faults move words in time, so a TimeOrder must follow it.
class FaultInjector final : public StreamFilter {
 public:
  /// Whether the stream is told of the faults. A file that stands for a faulty host is not.
  enum class Disclosure { as_findings, none };

  /// `mapping` is that of the incoming words. Each fault of the wiring or the picture is sent on as
  /// a finding, since it is a fact whether or not the picture shows it.
  FaultInjector(StreamSink& next, Mapping mapping, Faults faults,
                Disclosure disclosure = Disclosure::as_findings);

  /// Whether `fault` is one of its own.
  static bool injects(Fault fault) {
    return fault <= Fault::clock_lost && fault != Fault::clock_polarity;
  }

  /// Takes effect with the next run.
  void set_faults(Faults faults) { faults_ = std::move(faults); }

  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_level(const Level& level) override;
  void on_idle(Picoseconds time_ps) override;

 private:
  [[nodiscard]] bool has(Fault fault) const { return faults_.contains(fault); }
  [[nodiscard]] bool is_active() const;
  void spoil(const WordRun& run);
  void disclose(Picoseconds time_ps);
  void follow_raster();
  void spoil_pixels();
  void spoil_wires();
  void send(const WordRun& run);

  Mapping mapping_;
  Faults faults_;
  Disclosure disclosure_;
  Faults disclosed_;
  int links_ = 1;
  std::vector<Word> words_;
  std::vector<Word> frame_words_;

  std::uint64_t frame_ = 0;  // Counts from 1.
  std::uint64_t line_ = 0;
  std::uint64_t pixel_count_ = 0;
  std::int64_t high_clocks_ = 0;
  std::int64_t low_clocks_ = 1;
  std::array<Word, kMaxLinks> last_latched_{};
  std::array<Word, kMaxLinks> last_sent_{};
  Picoseconds delay_ps_ = 0;  // What stops of the clock have added.
};

}  // namespace vpanel
