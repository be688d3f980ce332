#pragma once

#include <optional>
#include <ranges>
#include <string>
#include <vector>

#include "lvds/signal/capture.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// What the user says about a power trace. Signals left empty are looked for by their usual names.
struct PowerChoice {
  std::string supply;
  std::string video;
  std::string backlight;
  std::string pwm;
  /// The enable is active low, as an open-collector or inverted control is.
  bool backlight_active_low = false;
  std::string supply_enable;  ///< The pin that switches the supply, in place of the rail itself.
  std::optional<double> sample_interval_s;  ///< For a table that has no times.
};

/// A signal of a capture, and what it is taken for.
struct PowerColumn {
  int signal = 0;
  Channel channel = Channel::supply_v;
  bool inverted = false;
  double scale = 1;  ///< To the channel's unit.
};

struct PowerColumns {
  std::vector<PowerColumn> used;       ///< In the order of their channels.
  std::vector<SignalUse> passed_over;  ///< Named like a power signal, but not the only such.
  bool with_lanes = false;

  [[nodiscard]] std::vector<int> signals() const {
    return used | std::views::transform(&PowerColumn::signal) | std::ranges::to<std::vector>();
  }
};

/// In a capture that has lanes, `with_lanes`, the lanes say when there is video, only plain names
/// count, and a role that several signals could have stays empty. Throws Error for a name that does
/// not fit, and for one signal in two roles.
PowerColumns choose_power_columns(const CaptureHeader& header, const PowerChoice& choice,
                                  bool with_lanes);

/// The column's entry in the report. `note` says how it was read, and may be empty.
SignalUse describe_use(const CaptureHeader& header, const PowerColumn& column, std::string note);

/// The sample in the channel's unit. Throws Error if no instrument could have measured that.
double scaled_value(const std::string& file, const PowerColumn& column, const Sample& sample);

}  // namespace vpanel
