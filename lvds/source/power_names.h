#pragma once

#include <optional>

#include "lvds/signal/capture.h"
#include "lvds/stream/stream.h"

namespace vpanel {

struct PowerRole {
  Channel channel;
  bool active_low = false;  ///< The name ends in "_n".
};

/// What a signal's name says it is, going by what schematics and datasheets call these pins.
/// The supply is always `Channel::supply_v`; its values tell whether it is a logic level.
std::optional<PowerRole> power_role(const Signal& signal);

/// The factor from the unit of the signal, or in its name, to that of `channel`.
double unit_scale(const Signal& signal, Channel channel);

}  // namespace vpanel
