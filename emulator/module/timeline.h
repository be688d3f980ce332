#pragma once

#include <functional>
#include <map>

#include "emulator/module/power/rail_tracker.h"
#include "emulator/module/power/timing_controller.h"
#include "lvds/video/frame.h"

namespace vpanel {

/// Brings the events on the two connectors into one order of time.
///
/// Much is known only after the fact: that a frame was complete, that video has stopped, that a low
/// PWM pin is off and not between pulses. So events wait here until the caller says that nothing
/// earlier can turn up, and those of one instant come out together.
class Timeline {
 public:
  struct Moment {
    Picoseconds time_ps = 0;
    Connector connector;
    std::optional<PanelFrame> frame;

    struct ClockEdge {
      bool running;
      bool inside_frame;
    };
    std::optional<ClockEdge> clock;
  };

  /// `measurements` takes those of the supply.
  Timeline(const Panel& panel, std::function<void(const Moment&)> handler,
           StreamSink& measurements);

  /// The lanes are captured, so they say when there is video unless a level does.
  void add_link();
  void add_level(const Level& level);
  void add_activity(Picoseconds time_ps, Activity activity);
  void add_clock(Picoseconds time_ps, Moment::ClockEdge edge);
  void add_frame(const PanelFrame& frame);

  /// The stream has reached `now_ps`, and the lanes are accounted for up to `lanes_ps`. Returns the
  /// time before which every moment has been handled.
  Picoseconds advance(Picoseconds now_ps, Picoseconds lanes_ps);

  void finish(Picoseconds now_ps);

  [[nodiscard]] const Connector& connector() const { return moment_.connector; }
  [[nodiscard]] const RailTracker& supply() const { return supply_; }
  [[nodiscard]] bool video_is_a_level() const { return video_is_a_level_; }

 private:
  void at(Picoseconds time_ps, std::function<void(Moment&)> change);
  void change_pins(Picoseconds time_ps, const Doubt& doubt,
                   const std::function<void(Connector&)>& change);
  void begin_gap(Picoseconds time_ps);
  void end_gap(Picoseconds time_ps);
  void update_light(std::optional<bool> was_lit, Picoseconds time_ps);
  void add_pwm_pin(const Level& level);
  void begin_lanes(bool were_running);
  void release(Picoseconds before_ps);

  const Backlight& backlight_;
  std::function<void(const Moment&)> handler_;
  RailTracker supply_;
  std::multimap<Picoseconds, std::function<void(Moment&)>> pending_;
  Moment moment_{.time_ps = -kMaxTime};

  std::optional<Picoseconds> start_ps_;
  bool began_unpowered_ = false;
  bool lanes_undecided_ = false;  // Whether they were already running when the capture began.
  bool has_link_ = false;
  bool in_gap_ = false;
  std::optional<Picoseconds> first_clock_ps_;
  bool video_is_a_level_ = false;
  std::optional<Picoseconds> pwm_low_ps_;  // Not yet known to be a pause or an end.
};

}  // namespace vpanel
