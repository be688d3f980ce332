#pragma once

#include <optional>

#include "lvds/signal/capture.h"
#include "lvds/stream/stream.h"

namespace vpanel {

struct PowerRole {
  /// A rail is `Channel::supply_v` and its switch `Channel::supply_on`, though a rail's values may
  /// still show it to be a logic level.
  Channel channel;
  /// False if the name also has words that are not known, such as the prefix of a connector.
  bool is_plain = true;
};

/// What a signal's name says it is, going by what schematics and datasheets call these pins.
std::optional<PowerRole> power_role(const Signal& signal);

/// Whether the name is marked as schematics mark an active-low net: BL_EN_N, nBL_EN, BL_EN#.
bool is_named_active_low(const Signal& signal);

/// The factor from the unit of the signal, or in its name, to that of `channel`.
double unit_scale(const Signal& signal, Channel channel);

}  // namespace vpanel
