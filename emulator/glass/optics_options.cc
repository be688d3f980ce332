#include "emulator/glass/optics_options.h"

#include <fmt/core.h>

#include "base/error.h"

namespace vpanel {
namespace {

void require_range(std::string_view what, std::optional<double> value, double min, double max,
                   std::string_view unit) {
  if (!value || (*value >= min && *value <= max)) return;
  throw Error(fmt::format("{} of {:g} {} is beyond the model; use {} to {} {}", what, *value, unit,
                          min, max, unit));
}

bool has_all_angles(const Optics& optics) {
  const auto has_both = [](const Figure& total, const Figure& one, const Figure& other) {
    return !total.empty() || (!one.empty() && !other.empty());
  };
  return has_both(optics.angle_horizontal_deg, optics.angle_left_deg, optics.angle_right_deg) &&
         has_both(optics.angle_vertical_deg, optics.angle_up_deg, optics.angle_down_deg);
}

}  // namespace

void OpticsOptions::enable_all_effects() {
  scan_out = flicker = crosstalk = sticking = uniformity = true;
}

void validate(const OpticsOptions& options, const Panel& panel) {
  require_range("a temperature", options.temperature_c, kMinTemperatureC, kMaxTemperatureC, "C");
  require_range("a view angle", options.view_right_deg, -kMaxViewDeg, kMaxViewDeg, "degrees");
  require_range("a view angle", options.view_up_deg, -kMaxViewDeg, kMaxViewDeg, "degrees");
  require_range("an eye distance", options.eye_distance_mm, kMinEyeDistanceMm, kMaxEyeDistanceMm,
                "mm");
  require_range("a Vcom error", options.vcom_error_mv, -kMaxVcomErrorMv, kMaxVcomErrorMv, "mV");
  require_range("a standing time", options.standing_h, 0, kMaxHours, "hours");
  require_range("an age", options.age_h, 0, kMaxHours, "hours");
  require_range("a backlight current", options.backlight_current_ma, 0, kMaxBacklightCurrentMa,
                "mA");

  const auto require_figure = [&](bool needed, bool present, std::string_view what) {
    if (!needed || present) return;
    throw Error(fmt::format("{} has no {}; name a panel that has, with --panel",
                            panel.is_ideal() ? "the ideal panel" : panel.name, what));
  };
  const Backlight& backlight = panel.backlight;
  require_figure(options.backlight_current_ma.has_value(), backlight.current_ma.nominal() > 0,
                 "backlight current to compare with");
  require_figure(options.age_h > 0, backlight.life_h.nominal() > 0, "backlight life to age by");
  require_figure(!options.dead_lamps.empty(), backlight.count.value > 0, "lamps or strings");
  for (const int lamp : options.dead_lamps) {
    if (lamp >= 1 && lamp <= backlight.count.value) continue;
    throw Error(fmt::format("{} has no {} {}; use 1 to {}", panel.name,
                            backlight.kind.value == BacklightKind::ccfl ? "lamp" : "string", lamp,
                            backlight.count.value));
  }
}

std::vector<std::string> optical_assumptions(const Panel& panel) {
  if (panel.is_ideal()) return {};
  const Optics& optics = panel.optics;
  std::vector<std::string> sentences;
  if (panel.controller.cell.origin.assumed) {
    sentences.push_back(fmt::format(
        "The cell of {} is not known, and is taken to be {}.", panel.name,
        panel.controller.cell.value == CellKind::normally_white ? "normally white (TN)"
                                                                : "normally black (IPS)"));
  }
  if (!has_all_angles(optics)) {
    sentences.push_back(fmt::format(
        "The viewing angles of {} are not all known, so the view off the axis is that of a usual "
        "{} cell.",
        panel.name, panel.controller.cell.value == CellKind::normally_white ? "TN" : "IPS"));
  }
  if (optics.to_black_ms.empty() && optics.to_white_ms.empty() && optics.response_ms.empty()) {
    sentences.push_back(panel.name + " has no response time, so its cells change at once.");
  }
  if (optics.contrast_ratio.empty()) {
    sentences.push_back(panel.name + " has no contrast ratio, so its black gives no light.");
  }
  return sentences;
}

}  // namespace vpanel
