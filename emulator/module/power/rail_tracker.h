#pragma once

#include <functional>
#include <optional>

#include "emulator/module/power/connector.h"
#include "lvds/analog/ripple.h"
#include "lvds/stream/stream.h"
#include "panels/panel.h"

namespace vpanel {

/// What lasts longer is no dip, but a supply that is too low or a power cycle.
inline constexpr Picoseconds kLongestDipPs = 100 * kMillisecond;

/// The voltages at which a supply passes from one band or phase of a Rail to the next.
struct RailThresholds {
  explicit RailThresholds(const Panel& panel);

  double nominal_v;
  double off_v;  ///< 10 %.
  double half_v;
  double on_v;          ///< 90 %, or the bottom of the working range if that is lower.
  double working_v;     ///< The bottom of the working range; half on a panel that names none.
  double hysteresis_v;  ///< Noise on a slope crosses a limit many times, but does not get this far.
};

inline double least_v(const Level& level) { return level.value - level.doubt.value; }
inline double most_v(const Level& level) { return level.value + level.doubt.value; }

/// Follows the supply, and turns it into edges for the power sequence and into measurements: its
/// extremes, its dips and its ripple.
///
/// A phase ends only at a threshold far from the one that began it, so noise and ripple make no
/// false cycles. Every power-down leaves the working range, so a stay below it is measured only
/// once it proves to be something else: the supply comes back, or comes to rest.
class RailTracker {
 public:
  using Handler = std::function<void(const PinEdge& edge, const Rail& rail)>;

  RailTracker(const Panel& panel, Handler on_change, StreamSink& measurements);
  RailTracker(const RailTracker&) = delete;
  RailTracker& operator=(const RailTracker&) = delete;

  /// Takes `Channel::supply_v`, `Channel::supply_on` and `Channel::supply_ripple_v`.
  void add(const Level& level);

  /// The next level is a state that is found, and no edge leads to it.
  void forget();

  /// Sends what has been measured of the run as a whole, and of an excursion that has not ended.
  /// With `has_video`, a supply that stays below its range is not on its way down.
  void measure_so_far(Picoseconds now_ps, bool has_video, StreamSink& sink) const;

 private:
  enum class Mark { discharged, off, present, half, reset, on, working };

  // A stay outside the working range.
  struct Excursion {
    Picoseconds start_ps = 0;
    Picoseconds end_ps = 0;
    Level extreme;
  };

  // One below the range.
  struct Shortfall : Excursion {
    bool is_sag = false;              // It began in the range, and so is no ramp from below.
    std::optional<Excursion> proven;  // The part of it that is a fault whatever follows.
    Level rest_start;
    bool may_have_rested = false;  // The noise leaves it open.
    bool is_measured = false;
  };

  // The edges, in rail_tracker.cc.
  void begin(const Level& level);
  void follow_slope(const Level& from, const Level& to);
  [[nodiscard]] PinEdge edge_at(const Level& from, const Level& to, double volts) const;
  bool rise_past(Mark mark, PinEdge& edge);
  bool fall_past(Mark mark, PinEdge& edge);
  bool enter(Rail::Band band, const PinEdge& edge);
  void follow_first_edge(const Level& level);
  void measure_first_edge(bool rises, const PinEdge& edge, StreamSink& sink) const;

  // The measurements, in rail_excursions.cc.
  void follow_volts(const Level& from, const Level& to);
  void follow_peaks(const Level& level);
  void follow_in_range(const Level& from, const Level& to);
  void follow_ramp(const Level& from, const Level& to);
  void follow_sag(const Level& from, const Level& to);
  void follow_ripple(const Level& from, const Level& to);
  void take_ripple(const Level& ripple) const;
  bool has_come_to_rest(const Level& level);
  void settle();
  void switch_off();
  static void measure_voltage(const Excursion& excursion, StreamSink& sink);
  void measure_sag(const Excursion& sag, StreamSink& sink) const;
  void measure_unfinished(StreamSink& sink) const;

  const Panel& panel_;
  Handler on_change_;
  StreamSink& sink_;
  RailThresholds thresholds_;
  double reset_v_;
  Rail rail_;
  Picoseconds band_since_ps_ = 0;
  Picoseconds left_range_ps_ = 0;
  std::optional<Level> last_;
  std::optional<Level> measured_;  // The last that was not interpolated.

  // Of a rail that has been between 10 % and 90 % since the capture began: its lowest and its
  // highest value, each at the last time that it stood there.
  std::optional<Level> foot_;
  std::optional<Level> top_;

  std::optional<Shortfall> low_;
  std::optional<Excursion> high_;               // Above the range, or negative.
  std::optional<Picoseconds> back_ps_;          // Just in range, where noise may take it out again.
  std::optional<Picoseconds> steady_since_ps_;  // In range for good.
  std::optional<Level> crest_, trough_;         // Since then.
  std::optional<Level> lowest_, highest_;       // Of all that it has held while in range.
  bool could_show_dips_ = false;

  std::optional<RippleMeter> ripple_meter_;  // While the rail is on, and known exactly.
  Ripple worst_ripple_;
  int fine_steps_ = 0;  // Between levels that are close enough to show ripple.
};

}  // namespace vpanel
