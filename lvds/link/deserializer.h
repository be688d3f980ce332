#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lvds/link/receiver.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Turns the rows of a capture into runs of words.
class WordDecoder {
 public:
  virtual ~WordDecoder() = default;

  /// Takes the rows up to `end_ps`.
  virtual void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) = 0;
  virtual void finish(StreamSink& sink) = 0;

  /// No run that is still to come starts before this.
  [[nodiscard]] virtual Picoseconds horizon_ps() const = 0;
};

/// The clocks in which something was amiss.
struct Spell {
  std::uint64_t clocks = 0;
  Picoseconds start_ps = 0;
  Picoseconds end_ps = 0;

  void extend(Picoseconds time_ps) {
    start_ps = clocks++ == 0 ? time_ps : start_ps;
    end_ps = time_ps;
  }
};

/// The finding for active pixels with bits that are x or z.
Finding unknown_pixels(const Spell& spell);

/// The receiving end of one or two serial links. Each link is sampled on its own clock, and the
/// words of the second join those of the first that are nearest in time. If one clock is silent
/// while the other link sends lines, that is a finding, and a silent second link reads 0.
class Deserializer final : public WordDecoder {
 public:
  explicit Deserializer(const std::vector<LinkWires>& links);

  void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) override;
  void finish(StreamSink& sink) override;
  [[nodiscard]] Picoseconds horizon_ps() const override;

 private:
  struct Link {
    Receiver receiver;
    std::vector<ReceivedWord> words;
  };

  void watch_second_clock(const ReceivedWord& first, bool is_paired);
  void watch_first_clock(std::span<const ReceivedWord> unpaired);
  void send_words(StreamSink& sink);
  void send_run(std::span<const ReceivedWord> first, StreamSink& sink);

  std::vector<Link> links_;
  std::size_t second_used_ = 0;
  std::vector<Word> run_;

  bool has_seen_line_ = false;
  std::uint64_t clocks_since_start_ = 0;  // Of the first link, since its clock last started.
  Picoseconds last_start_ps_ = -kMaxTime;
  Spell second_outage_;
  bool second_outage_counts_ = false;
  Spell first_outage_;
};

}  // namespace vpanel
