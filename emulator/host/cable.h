#pragma once

#include <array>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "base/image.h"
#include "lvds/link/mapping.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// How a transmitter departs from its mode and its mapping.
struct Quirks {
  bool drops_fourth_lane = false;
  bool inverts_de = false;
};

/// Turns a host's calls, each of which happens "now", into a stream.
///
/// A frame is sent only once time has passed its end, since the host may yet cut it short. The
/// levels from inside it wait until then, and so do words until a run is full.
class Cable {
 public:
  Cable(StreamSink& sink, LinkInfo usual_link) : sink_(sink), link_(usual_link) {}

  [[nodiscard]] Picoseconds now_ps() const;
  [[nodiscard]] bool is_untouched() const { return !link_sent_ && levels_.empty(); }
  [[nodiscard]] bool has_set(Channel channel) const {
    return values_[std::to_underlying(channel)].has_value();
  }
  [[nodiscard]] bool has_mode() const { return frame_.has_value(); }
  /// When the frame in progress ends. Requires `has_mode`.
  [[nodiscard]] Picoseconds frame_end_ps() const { return frame_end_ps_; }
  [[nodiscard]] bool has_link_clock() const { return period_ps_ > 0; }
  [[nodiscard]] Mapping mapping() const { return mapping_; }

  [[nodiscard]] bool has_sent_video() const { return words_sent_; }

  /// Whether the host has switched off the video, the supply or the light.
  [[nodiscard]] bool is_dark() const;

  void advance_to(Picoseconds time_ps);
  void finish();

  void set_level(Channel channel, double value);
  void ramp_supply(double volts, Picoseconds ramp_ps);

  void remark(const Remark& remark) { sink_.on_remark(remark); }

  void set_mode(const Mode& mode, Mapping mapping, Quirks quirks = {});
  void stop_video();
  void set_picture(std::span<const std::uint8_t> rgb, int width);

  void set_link(int links, Mapping mapping, double clock_hz);

  /// The words that follow are mapped here, so their mapping is a fact.
  void declare_mapping();

  void send_word(Word word) {
    words_.push_back(word);
    if (words_.size() >= kRunWords) flush_words();
  }

  /// True if that ends a word: then call `end_serial_word`.
  bool shift_in(bool clock, unsigned first_link, unsigned second_link) {
    lanes_ = lanes_ << 8 | (first_link & 0xF) | (second_link & 0xF) << 4;
    clock_history_ = clock_history_ << 1 | (clock ? 1 : 0);
    ++loose_bits_;
    return (clock_history_ & 0b111) == 0b011;
  }
  void end_serial_word();

  /// Lets the sink catch up with the words sent so far.
  void flush_words();

 private:
  static constexpr std::size_t kRunWords = 8192;

  void pass_loose_bits();
  void begin_frame(Picoseconds start_ps);
  void announce(LinkInfo link);
  void announce_frame(const FrameRun& frame);
  void send_as_words(const FrameRun& frame, Picoseconds end_ps);
  void warn_of_late_supply();
  void queue(const Level& level);
  void send_levels_before(Picoseconds time_ps);
  [[nodiscard]] double supply_at(Picoseconds time_ps) const;

  StreamSink& sink_;
  LinkInfo link_;
  bool link_sent_ = false;
  bool video_sent_ = false;  // The host has started it, though the sink may have had none yet.
  bool words_sent_ = false;
  bool video_stopped_ = false;
  Picoseconds now_ps_ = 0;  // Before `words_` and `loose_bits_`.

  std::deque<Level> levels_;
  std::array<std::optional<double>, kChannelCount> values_;  // As last set.
  Level ramp_start_;
  Level ramp_end_;
  std::optional<Level> supply_sent_;

  Mode mode_;
  Mapping mapping_ = Mapping::vesa_24;
  Quirks quirks_;
  std::shared_ptr<const WordImage> picture_ = std::make_shared<WordImage>();  // As vesa-24.
  std::shared_ptr<const WordImage> mapped_;  // The same for the mode and the mapping.
  std::optional<FrameRun> frame_;            // In progress.
  Mapping frame_mapping_ = Mapping::vesa_24;
  Quirks frame_quirks_;
  Picoseconds frame_end_ps_ = 0;

  double period_ps_ = 0;
  double fraction_ps_ = 0;  // What rounding has taken from `now_ps_`.
  std::vector<Word> words_;
  std::uint64_t lanes_ = 0;  // A byte for each of the last bits, with a bit for each lane.
  unsigned clock_history_ = ~0U;
  std::uint64_t loose_bits_ = 0;  // Since the last word.
};

}  // namespace vpanel
