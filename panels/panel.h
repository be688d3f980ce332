#pragma once

#include <string>
#include <vector>

#include "lvds/link/mapping.h"
#include "lvds/stream/mode.h"
#include "panels/figure.h"

// A TFT module as its datasheet describes it. The members mirror the tables and keys of a panel
// file; docs/panels.md is the reference for both.

namespace vpanel {

struct Geometry {
  Fact<int> width;  ///< Pixels. Both are 0 on the ideal panel, which takes the size it is sent.
  Fact<int> height;
  Fact<double> active_width_mm;
  Fact<double> active_height_mm;
};

/// What the module does with HS and VS.
enum class SyncRule {
  ignored,
  low,    ///< They must be held low.
  timed,  ///< They must pulse, in either polarity, within the porch and width limits.
};

struct Interface {
  Fact<int> links;  ///< 0 on the ideal panel.
  Fact<Mapping> mapping;
  /// The others that the module takes instead, depending on how a pin of its connector is tied.
  Fact<std::vector<Mapping>> strap_mappings;
  Fact<SyncRule> sync;
  Figure clock_high_ratio;  ///< Of the period.
  Figure setup_ps;
  Figure hold_ps;
  Figure jitter_ratio;  ///< Cycle to cycle, of the period. Only `max` counts, here and for skew.
  Figure skew_ratio;    ///< Clock to data, of the period.
  Figure skew_ps;
  Figure spread_ratio;  ///< The furthest that the clock may stray from its mean, either way.
  Figure spread_rate_khz;
  Figure swing_mv;  ///< The magnitude of the differential voltage.
  Figure common_mode_v;
  Figure threshold_mv;  ///< The receiver may read a differential voltage in this range either way.
  Figure logic_low_v;
  Figure absolute_logic_v;
};

/// Horizontal figures count link clocks, vertical ones lines.
struct TimingLimits {
  Figure clock_mhz;
  Figure frame_rate_hz;
  Figure h_active, h_total, h_blank, h_front_porch, h_sync_width, h_back_porch;
  Figure v_active, v_total, v_blank, v_front_porch, v_sync_width, v_back_porch;
  /// These restate the figures above, rounded or even wrongly. They are shown, and never judged.
  Figure clock_period_ns, line_rate_khz, frame_period_ms;
};

struct Supply {
  Figure voltage_v;
  Figure absolute_voltage_v;
  Figure ripple_mv;  ///< Peak to peak.
  Figure dip_v;      ///< `min`: how far the supply may sag below its range, for `dip_ms.max`.
  Figure dip_ms;
  Figure rush_current_a;
  Figure current_white_a;
  Figure current_black_a;
  Figure current_stripe_a;
  Figure current_worst_a;  ///< Black, at the highest frame rate and the lowest voltage.
  Figure power_w;

  /// What a host supplies, and the voltage against which the edges of the supply are taken.
  [[nodiscard]] double nominal_v() const { return voltage_v.nominal(5); }
};

/// Named by their events, since the makers number them differently. The supply's edges are taken at
/// 10 % and 90 % of its typical voltage.
struct Sequence {
  Figure rise_ms;
  Figure supply_to_data_ms;
  Figure data_to_backlight_ms;
  Figure backlight_off_to_data_off_ms;
  Figure data_off_to_supply_off_ms;
  Figure fall_ms;
  Figure off_time_ms;
};

enum class BacklightKind { ccfl, led };

struct Backlight {
  Fact<BacklightKind> kind{BacklightKind::led};
  Fact<int> count;    ///< Lamps, or strings of LEDs.
  Figure current_ma;  ///< Of one lamp or string, here and below.
  Figure absolute_current_ma;
  Figure voltage_v;
  Figure frequency_khz;
  Figure strike_voltage_v;  ///< `min`: what the inverter must reach to start every lamp, at 25 C.
  Figure strike_voltage_cold_v;  ///< The same at 0 C.
  Figure power_w;
  Figure life_h;
  Figure pwm_hz;
  Figure pwm_duty_percent;
  Figure ignition_ms;       ///< From the enable to the first light.
  Figure warm_up_s;         ///< The time constant with which a lamp gains the rest of its light.
  Figure cold_light_ratio;  ///< The light at ignition, of that of a warm lamp.
  Figure strike_time_s;     ///< `min`: how long the inverter must hold the strike voltage.
  Figure absolute_voltage_v;
  Figure absolute_pulse_current_ma;
};

/// How eight-bit codes reach the source drivers.
enum class Dither {
  none,    ///< Eight-bit drivers.
  frc,     ///< Six bits and two of frame rate control: 253 levels.
  hi_frc,  ///< Six bits and three of frame rate control: 256 levels.
};

enum class Inversion { frame, row, column, dot, two_line_dot };

/// What a powered controller shows while it has no video.
enum class NoVideo { white, black };

/// What the cell does with no voltage across it: TN is clear, and IPS and VA are dark.
enum class CellKind { normally_white, normally_black };

struct Controller {
  Fact<CellKind> cell;  ///< Its origin is assumed wherever the kind is not known.
  Fact<Dither> dither;
  Fact<Inversion> inversion{Inversion::dot};
  Fact<NoVideo> no_video;
  Figure gamma;
  Figure reset_v;  ///< `typ`: below this supply the controller resets.
};

struct Chromaticity {
  Figure x;
  Figure y;
};

struct Optics {
  Figure luminance_cd_m2;
  Figure contrast_ratio;
  Figure to_black_ms;  ///< 10 to 90 %, whichever edge the sheet calls "rise".
  Figure to_white_ms;
  Chromaticity red, green, blue, white;
  Chromaticity black;  ///< Empty unless it was measured.
  /// A channel's light above black, as a part of that at code 255, at equally spaced codes from 0
  /// to 255. All three are empty unless they were measured.
  Fact<std::vector<double>> red_curve, green_curve, blue_curve;
  /// Empty, or six numbers. A channel at light t also gives t(1 - t) times these parts of the other
  /// two primaries: red's green and blue, green's red and blue, and blue's red and green.
  Fact<std::vector<double>> hue_shift;
  Fact<int> uniformity_points;
  Figure uniformity_ratio;    ///< Brightest over darkest point. A sheet gives this or the next.
  Figure uniformity_percent;  ///< Darkest over brightest.
  Figure crosstalk_percent;
  Figure flicker_db;
  /// Where the contrast falls to 10. A sheet gives the four sides or the two totals.
  Figure angle_left_deg, angle_right_deg, angle_up_deg, angle_down_deg;
  Figure angle_horizontal_deg, angle_vertical_deg;
  Figure response_ms;  ///< Both edges together.
  Figure gamut_ntsc_percent;
  /// The TCO label's figures, taken 30 degrees to either side.
  Figure angular_uniformity_ratio, angular_contrast, angular_color_shift;
};

struct Environment {
  Figure operating_c;
  Figure storage_c;
  Figure surface_c;
  Figure humidity_percent;
  Figure power_cycles;  ///< `min`: how often the module can be switched on and off.
};

struct Panel {
  std::string name;
  std::string maker;
  std::vector<std::string> compatible;  ///< What device trees call it: "innolux,g121x1-l03".
  Geometry geometry;
  Interface interface;
  TimingLimits timing;
  Supply supply;
  Sequence sequence;
  Backlight backlight;
  Controller controller;
  Optics optics;
  Environment environment;

  [[nodiscard]] bool is_ideal() const { return geometry.width.value == 0; }
};

/// A panel with no limits and no optical faults: sRGB primaries, gamma 2.2, instant response.
Panel ideal_panel();

/// A mode inside all of the panel's limits, at the sheet's typical values where it has them, with
/// the syncs that the panel wants. Requires a panel that is not the ideal one. Throws Error if the
/// limits leave no mode, which cannot happen to a panel that was read from a file.
Mode typical_mode(const Panel& panel);

}  // namespace vpanel
