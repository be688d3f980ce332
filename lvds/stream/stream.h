#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>

#include "base/time.h"
#include "lvds/findings/finding.h"
#include "lvds/findings/measurement.h"
#include "lvds/stream/mode.h"
#include "lvds/stream/word.h"

// The one stream that every source feeds and the emulator consumes: link words, the levels on
// the supply and backlight connectors, and what the source has measured, in virtual time.

namespace vpanel {

/// What is known about the link before its first word.
struct LinkInfo {
  int links = 1;
  int lanes = 4;
  /// If false the words are timed by a stand-in clock, and rates are not observed.
  bool clock_known = true;
  /// If false the source had pixels only, and the timing and syncs are ours: not observed.
  bool raster_known = true;
  /// If false the source had a parallel bus, and the mapping, the links and the lanes are ours.
  bool wiring_known = true;
  /// The mapping that the host says it sends, which is then a fact and needs no picture.
  std::optional<Mapping> declared_mapping;
  /// Bit `kMaxLanes * link + lane` is set for a lane that exists but was not captured. It reads 0.
  unsigned unprobed_lanes = 0;

  bool operator==(const LinkInfo&) const = default;
};

/// Words of consecutive clocks. A run that starts later than the one before ended means that the
/// clock stopped in between.
struct WordRun {
  Picoseconds start_ps = 0;
  double period_ps = 0;         ///< The mean over this run.
  std::span<const Word> words;  ///< A word a link a clock, first link first.

  [[nodiscard]] Picoseconds time_of(std::size_t clock) const {
    return start_ps + std::llround(period_ps * static_cast<double>(clock));
  }
};

/// One frame period from a faultless timing generator, in place of its words: a still picture then
/// costs next to nothing. It starts at the first active pixel and ends with the vertical blanking.
struct FrameRun {
  Picoseconds start_ps = 0;
  Mode mode;
  std::shared_ptr<const WordImage> picture;  ///< Of the mode's size. Never changed once sent.
};

/// The recording format stores these numbers: append, and never reorder.
enum class Channel : std::uint8_t {
  supply_v,   ///< Linear between levels; a step is two levels at one time.
  supply_on,  ///< The supply as a logic level, in place of `supply_v`. This and all below hold.
  video,      ///< 1 while the host sends valid video, where the lanes themselves were not captured.
  floating,   ///< 1 while the inputs are at high impedance.
  backlight,  ///< The enable.
  pwm,        ///< The dimming input, edge by edge.
  pwm_hz,     ///< With `pwm_duty` (0 to 1), a steady PWM in place of its edges.
  pwm_duty,
  lamp_current_ma,
  lamp_frequency_khz,
  strike_voltage_v,
  led_current_ma,
  /// Peak to peak, from a source that averages `supply_v` and so has to measure this itself.
  supply_ripple_v,
  gap,               ///< 1 while nothing is recorded. Afterwards every level is stated anew.
  time_doubt_ratio,  ///< The source's time base may be fast or slow by this part.
};
inline constexpr std::size_t kChannelCount = 15;

/// Whether the channel is only ever on or off.
constexpr bool is_switch(Channel channel) {
  return channel >= Channel::supply_on && channel <= Channel::pwm;
}

/// The value of `Channel::video` where frames keep coming that say nothing about the host.
inline constexpr double kVideoNotObserved = -1;

/// No channel's value is further from zero.
inline constexpr double kMaxLevel = 1e9;

/// What an instrument leaves open about a level. All zero for a simulation or a written table.
struct Doubt {
  double value = 0;          ///< The true value may be this far off, either way.
  Picoseconds early_ps = 0;  ///< The change may have come this much sooner: a sample interval.
  Picoseconds late_ps = 0;   ///< Or this much later. For the supply, see `Level`.

  bool operator==(const Doubt&) const = default;
};

struct Level {
  Picoseconds time_ps = 0;
  Channel channel = Channel::supply_v;
  double value = 0;
  Doubt doubt{};

  /// A sink learns of the supply's slope only from its next point, so a source puts a point on the
  /// slope ahead of any other event. Its `late_ps` is the time to the next one that was measured.
  [[nodiscard]] bool is_interpolated() const {
    return channel == Channel::supply_v && doubt.late_ps > 0;
  }
};

/// The point at `time_ps` on the supply's slope. Requires that it lies inside.
inline Level supply_between(const Level& from, const Level& to, Picoseconds time_ps) {
  const double part =
      static_cast<double>(time_ps - from.time_ps) / static_cast<double>(to.time_ps - from.time_ps);
  return {time_ps,
          Channel::supply_v,
          std::lerp(from.value, to.value, part),
          {std::lerp(from.doubt.value, to.doubt.value, part), to.doubt.early_ps,
           to.time_ps + to.doubt.late_ps - time_ps}};
}

/// The same where `to` is the supply's next level, and the two make a slope around `time_ps`.
inline std::optional<Level> supply_on_slope(const std::optional<Level>& from, const Level* to,
                                            Picoseconds time_ps) {
  const bool is_on_slope = from && to != nullptr && to->channel == Channel::supply_v &&
                           from->value != to->value && time_ps > from->time_ps &&
                           time_ps < to->time_ps;
  return is_on_slope ? std::optional(supply_between(*from, *to, time_ps)) : std::nullopt;
}

/// The part of a stream that is to be judged.
struct Stretch {
  Picoseconds from_ps = -kMaxTime;
  Picoseconds to_ps = kMaxTime;

  [[nodiscard]] bool has_start() const { return from_ps > -kMaxTime; }
  [[nodiscard]] bool has_end() const { return to_ps < kMaxTime; }
  [[nodiscard]] bool overlaps(Picoseconds start_ps, Picoseconds end_ps) const {
    return end_ps >= from_ps && start_ps <= to_ps;
  }
};

struct Exhibit;

/// Takes events in order of their starting time.
class StreamSink {
 public:
  virtual ~StreamSink() = default;

  /// Precedes the first word. It comes again where the number of links or lanes changes or another
  /// capture is spliced on; a frame that it interrupts is dropped without a finding.
  virtual void on_link(const LinkInfo& link) = 0;
  virtual void on_words(const WordRun& run) = 0;
  virtual void on_frame(const FrameRun& run) = 0;
  virtual void on_level(const Level& level) = 0;

  /// Nothing has happened on any wire, the link clock included, up to `time_ps`.
  virtual void on_idle(Picoseconds time_ps) = 0;

  /// Something that only the source can measure, such as the jitter of the edges. It comes once its
  /// span has passed, and like a remark it does not move the stream's time.
  virtual void on_measurement(const Measurement& measurement) = 0;

  /// Anything else that only the source can tell, such as which signals it took for the link.
  virtual void on_remark(const Remark& remark) = 0;

  virtual void on_exhibit(const Exhibit& /*exhibit*/) {}
};

/// Passes everything on. A filter overrides the events that it changes.
class StreamFilter : public StreamSink {
 public:
  explicit StreamFilter(StreamSink& next) : next_(&next) {}

  /// For a filter that is given its next sink later.
  StreamFilter() = default;
  void lead_to(StreamSink& next) { next_ = &next; }

  void on_link(const LinkInfo& link) override { next_->on_link(link); }
  void on_words(const WordRun& run) override { next_->on_words(run); }
  void on_frame(const FrameRun& run) override { next_->on_frame(run); }
  void on_level(const Level& level) override { next_->on_level(level); }
  void on_idle(Picoseconds time_ps) override { next_->on_idle(time_ps); }
  void on_measurement(const Measurement& one) override { next_->on_measurement(one); }
  void on_remark(const Remark& remark) override { next_->on_remark(remark); }
  void on_exhibit(const Exhibit& exhibit) override { next_->on_exhibit(exhibit); }

 protected:
  [[nodiscard]] StreamSink& next() const { return *next_; }

 private:
  StreamSink* next_ = nullptr;
};

/// Drops everything. A sink that wants few of the events overrides those.
class NullSink : public StreamSink {
 public:
  void on_link(const LinkInfo& /*link*/) override {}
  void on_words(const WordRun& /*run*/) override {}
  void on_frame(const FrameRun& /*run*/) override {}
  void on_level(const Level& /*level*/) override {}
  void on_idle(Picoseconds /*time_ps*/) override {}
  void on_measurement(const Measurement& /*measurement*/) override {}
  void on_remark(const Remark& /*remark*/) override {}
};

class Source {
 public:
  virtual ~Source() = default;

  /// Sends the next piece of the stream, about a frame at most; false once there is no more.
  /// Damaged input gives all that precedes the damage and then throws Error.
  virtual bool pump(StreamSink& sink) = 0;

  /// The reader stops early. Sends what has been measured so far, and is still held back.
  virtual void flush(StreamSink& /*sink*/) {}

  /// How much of the input has been read, 0 to 1, where that can be known.
  [[nodiscard]] virtual std::optional<double> progress() const { return std::nullopt; }

  /// A live source paces itself, its `pump` returns within about a frame even if nothing comes, and
  /// Ctrl-C is how it ends. Any other is a file, which is opened again to loop or to go back.
  [[nodiscard]] virtual bool is_live() const { return false; }
};

}  // namespace vpanel
