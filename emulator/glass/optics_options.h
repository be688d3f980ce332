#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "lvds/findings/finding.h"
#include "panels/panel.h"

namespace vpanel {

/// Which of the modules that a maker may ship.
enum class Corner {
  typical,
  worst,  ///< Every figure that has a limit is just inside it.
};

/// How the glass is used and looked at. The defaults are the datasheet's test conditions, with only
/// FRC, gamma, colour, response and the backlight's state modelled. What is off costs nothing.
struct OpticsOptions {
  Corner corner = Corner::typical;

  // Faults that every module has, at the panel's own figures.
  bool scan_out = false;  ///< A row starts to change only when it is written.
  bool flicker = false;   ///< Polarity inversion about a Vcom that is slightly off.
  bool crosstalk = false;
  bool sticking = false;    ///< DC, and a picture left standing, leave a ghost.
  bool uniformity = false;  ///< The backlight is dimmer toward the edges.

  std::optional<double> vcom_error_mv;  ///< In place of the panel's own. Implies `flicker`.
  /// The picture that comes next has already stood this long. Implies `sticking`.
  double standing_h = 0;
  std::optional<double> temperature_c;  ///< Without it the glass is at 25 C, and no rule applies.

  double view_right_deg = 0;  ///< Where the eye is, seen from the centre; negative is left.
  double view_up_deg = 0;
  std::optional<double> eye_distance_mm;  ///< Without it, all pixels are seen at one angle.

  std::optional<double> backlight_current_ma;  ///< Of each lamp or string.
  double age_h = 0;                            ///< Hours that the backlight has burned.
  std::set<int> dead_lamps;                    ///< Lamps or strings, counted from 1.

  /// Switches on the five faults that every module has.
  void enable_all_effects();

  bool operator==(const OpticsOptions&) const = default;
};

inline constexpr double kRoomC = 25;
inline constexpr double kMinTemperatureC = -60;
inline constexpr double kMaxTemperatureC = 150;
inline constexpr double kMaxViewDeg = 89;
inline constexpr double kMinEyeDistanceMm = 50;
inline constexpr double kMaxEyeDistanceMm = 100'000;
inline constexpr double kMaxVcomErrorMv = 1000;
inline constexpr double kMaxBacklightCurrentMa = 10'000;
inline constexpr double kMaxHours = 1e6;

/// Throws Error for a value beyond the limits above, or one that needs a figure that `panel` lacks.
void validate(const OpticsOptions& options, const Panel& panel);

/// What the glass has to assume about `panel` for want of a figure, a sentence each.
std::vector<std::string> optical_assumptions(const Panel& panel);

}  // namespace vpanel
