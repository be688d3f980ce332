#pragma once

#include <optional>

#include "base/time.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// When something changed, and between which bounds the capture leaves that open.
struct PinEdge {
  Picoseconds time_ps = 0;
  Picoseconds earliest_ps = 0;
  Picoseconds latest_ps = 0;

  static PinEdge at(Picoseconds time_ps, const Doubt& doubt = {}) {
    return {time_ps, time_ps - doubt.early_ps, time_ps + doubt.late_ps};
  }
};

/// The time from one edge to another in milliseconds, which is negative if they came in the wrong
/// order.
Measurement time_between(const PinEdge& from, const PinEdge& to, Quantity quantity);

/// The supply as the power sequence sees it. Percentages are of the typical voltage.
struct Rail {
  /// How far it has come in a power cycle. The intervals are taken between phases.
  enum class Phase {
    off,        ///< It has been below 10 %.
    rising,     ///< Clearly above 10 %, but it has not reached 90 % yet.
    on,         ///< It has reached 90 %.
    collapsed,  ///< It has since fallen below half, but not to 10 %.
  };

  /// Where it stands now. An instrument's doubt counts toward the two ends.
  enum class Band {
    discharged,  ///< Below 10 %.
    residual,    ///< Below half: it hangs, or is fed backward through the lanes.
    low,         ///< Below the working range.
    working,
  };

  Phase phase = Phase::off;
  Band band = Band::discharged;
  bool runs_controller = false;       ///< Above the controller's reset voltage.
  bool in_volts = false;              ///< If false it is a logic level, and its edges take no time.
  std::optional<PinEdge> rise_start;  ///< When it last passed 10 % upward.
  std::optional<PinEdge> fall_start;  ///< When it last passed 90 % downward.
};

/// What the host does with the backlight's two inputs.
struct LightDrive {
  bool enabled = true;
  Picoseconds enabled_ps = -kMaxTime;  ///< When the lamps were told to strike.
  Picoseconds disabled_ps = -kMaxTime;
  double coldness = 1;  ///< At the later of those two times: 1 for a cold lamp, 0 for a warm one.
  double duty = 1;
  double pwm_hz = 0;  ///< 0 where `duty` is simply the present level of the PWM pin.

  bool operator==(const LightDrive&) const = default;
};

/// Everything that the host puts on the two connectors, at one moment. Unset is not observed.
struct Connector {
  std::optional<Rail> supply;
  std::optional<bool> signals;  ///< Something toggles on the lanes, if only the clock.
  std::optional<bool> video;
  std::optional<bool> floating;
  std::optional<bool> backlight_enabled;
  std::optional<bool> pwm_running;  ///< High or pulsing.
  LightDrive light;

  Doubt doubt;                  ///< About the time of what has changed at this moment.
  double time_doubt_ratio = 0;  ///< See `Channel`.
  bool in_gap = false;

  /// Whether the host is asking for light.
  [[nodiscard]] std::optional<bool> lit() const {
    if (!backlight_enabled && !pwm_running) return std::nullopt;
    return backlight_enabled.value_or(true) && pwm_running.value_or(true);
  }

  [[nodiscard]] bool supply_is(Rail::Phase phase) const { return supply && supply->phase == phase; }
  [[nodiscard]] bool supply_is(Rail::Band band) const { return supply && supply->band == band; }
};

}  // namespace vpanel
