#pragma once

#include <random>
#include <string>
#include <vector>

// A board and an 8-bit oscilloscope, which share no code with the product's generator.

namespace vpanel {

/// One power cycle. The times are in ms, between the events that the datasheets name, and legal on
/// all five panels. The supply's edges are those of an RC circuit.
struct BoardCycle {
  double rise = 3;
  double supply_to_video = 25;
  double video_to_light = 500;
  double lit = 400;
  double light_off_to_video_off = 250;
  double video_off_to_supply_off = 25;
  double fall = 3;
  double off_time = 1100;

  double supply_v = 5;
  double ripple_v = 0;  ///< Peak to peak.
  double rest_v = 0;    ///< Where the rail hangs after the cycle.
  bool has_video = true;
  bool has_light = true;

  /// What happens for `length` ms, from `after` ms after the light comes on.
  struct Upset {
    double after = 0;
    double length = 0;
    double value = 0;
  };
  Upset supply_upset;
  Upset video_upset;
  Upset light_upset;
};

class Board {
 public:
  /// When each thing happens in a cycle, in ms.
  struct Events {
    double switch_on, supply_up, video_on, light_on, light_off, video_off, switch_off, end;
    double rise_tau, fall_tau;
  };

  struct Pins {
    double supply_v = 0;
    bool video = false;
    bool light = false;
  };

  /// With `backfeed_v`, the lanes are driven from the start and lift the rail that far.
  explicit Board(std::vector<BoardCycle> cycles, double backfeed_v = 0);

  [[nodiscard]] const std::vector<Events>& events() const { return events_; }
  [[nodiscard]] Pins at(double time_ms) const;

 private:
  std::vector<BoardCycle> cycles_;
  std::vector<Events> events_;
  double backfeed_v_;
};

struct Scope {
  enum class VideoProbe { enable, one_leg, differential, logic_analyser };

  double from_ms = 0;
  double to_ms = 0;
  double rate_hz = 10e3;
  double noise_v = 0;
  double offset_v = 0;
  double step_v = 0.04;
  double logic_v = 3.3;
  VideoProbe video_probe = VideoProbe::enable;
  bool has_crosstalk = false;  ///< One sample of it on each channel.

  /// Sets everything but the times and the rate.
  void vary(std::mt19937& random);

  [[nodiscard]] std::string record_csv(const Board& board, std::mt19937& random) const;
  [[nodiscard]] std::string describe() const;
};

/// Evenly between the two, with the same sequence from every standard library.
double draw(std::mt19937& random, double least, double most);

/// With a mean of 0 and a standard deviation of 1.
double gaussian(std::mt19937& random);

}  // namespace vpanel
