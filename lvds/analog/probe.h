#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "lvds/analog/levels.h"
#include "lvds/signal/tape.h"

namespace vpanel {

/// What the values of one channel tell about the instrument that recorded them.
struct Instrument {
  Picoseconds sample_ps = 0;  ///< 0 for a list of corners or of changes, which is exact.
  double noise = 0;           ///< Root mean square, and at least half a `step`.
  double step = 0;            ///< Of the converter, or 0 if none shows.
  /// What a rail reads while it is off, if that is near enough to zero to be an offset.
  double rest = 0;
};

/// The lone samples that were taken for crosstalk.
struct Spikes {
  std::uint64_t count = 0;
  std::uint64_t large_count = 0;  ///< Those that could have taken a supply out of its range.
};

/// One channel of a capture, kept whole, since how to read its start depends on the rest. Lanes,
/// enables and rails all begin here. A simulator's trace is the case without noise.
class Probe {
 public:
  /// `is_analog` as in Signal::Kind.
  Probe(const std::string& file, bool is_analog) : points_(file), is_analog_(is_analog) {}

  void add(const TracePoint& point);

  /// Finds the `instrument`, after the last `add`. Only a rail is known to be at zero while it is
  /// off, and so shows an offset. A lane changes too fast to tell its noise, and goes without.
  void measure(bool is_rail);

  /// A channel of changes has no sample interval of its own, but may share that of its table.
  void assume_sample_interval(Picoseconds sample_ps) { instrument_.sample_ps = sample_ps; }

  /// Whether it is a logic level that changes at each such step, from its start to `end_ps`.
  [[nodiscard]] bool flips_every(Picoseconds step_ps, Picoseconds end_ps);

  /// A value beyond the instrument's range comes as the furthest one that it did record.
  void for_each(const PointVisitor& visit);

  /// The same without unknown values, and with each lone sample that leaps out of a quiet stretch
  /// put back in line.
  Spikes for_each_without_spikes(const PointVisitor& visit);

  /// The second of those, as the level finder takes it.
  [[nodiscard]] Points points() {
    return [this](const PointVisitor& visit) { for_each_without_spikes(visit); };
  }

  /// Whether one sample is too short for an event, and so taken for crosstalk.
  [[nodiscard]] bool may_have_crosstalk() const;

  [[nodiscard]] const Instrument& instrument() const { return instrument_; }
  [[nodiscard]] bool is_analog() const { return is_analog_; }
  [[nodiscard]] bool is_only_0_and_1() const { return is_only_0_and_1_; }
  [[nodiscard]] bool changes() const { return least_ < most_; }
  [[nodiscard]] Picoseconds first_ps() const { return first_ps_; }
  [[nodiscard]] Picoseconds last_ps() const { return last_ps_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t over_range_count() const { return over_range_count_; }

 private:
  void measure_sample_interval();
  void measure_step();
  void measure_noise(bool is_rail);
  void measure_rest_of_corners();

  Tape<TracePoint> points_;
  bool is_analog_;
  Picoseconds first_ps_ = 0;
  Picoseconds last_ps_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t over_range_count_ = 0;
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
  bool is_only_0_and_1_ = true;
  Instrument instrument_;
};

/// "10 kS/s, noise 35 mV rms, steps of 40 mV", as far as each is known. `unit` is that of the
/// values, in which volts are shown as millivolts.
std::string describe(const Instrument& instrument, std::string_view unit);

/// "2 lone samples taken for crosstalk", or nothing if there were none.
std::string describe_spikes(std::uint64_t count);

}  // namespace vpanel
