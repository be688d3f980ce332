#include "panels/fields.h"

#include <fmt/core.h>

#include "base/overloaded.h"
#include "base/text.h"

namespace vpanel {
namespace {

using namespace std::string_view_literals;

constexpr std::array kBacklightNames{"ccfl"sv, "led"sv};
constexpr std::array kCellNames{"normally-white"sv, "normally-black"sv};
constexpr std::array kDitherNames{"none"sv, "frc"sv, "hi-frc"sv};
constexpr std::array kInversionNames{"frame"sv, "row"sv, "column"sv, "dot"sv, "two-line-dot"sv};
constexpr std::array kNoVideoNames{"white"sv, "black"sv};

constexpr Domain kCount{0, kMaxTotal, true};
constexpr Domain kRatio{0, 1};
constexpr Domain kPercent{0, 100};
constexpr Domain kMillimetres{1, 5000};
constexpr Domain kPicoseconds{0, 1e6};
constexpr Domain kMilliseconds{0, 1e6};
constexpr Domain kResponse{0, 1e4};
constexpr Domain kMillivolts{0, 5000};
constexpr Domain kVolts{-100, 100};
constexpr Domain kLampVolts{0, 1e4};
constexpr Domain kAmperes{0, 50};
constexpr Domain kMilliamperes{0, 1e4};
constexpr Domain kWatts{0, 1000};
constexpr Domain kKilohertz{0, 1e4};
constexpr Domain kCoordinate{0.001, 0.9};
constexpr Domain kSideAngle{1, 90};
constexpr Domain kTotalAngle{2, 180};
constexpr Domain kCelsius{-100, 200};

template <class Enum>
Choice choice(Fact<Enum>& fact, std::span<const std::string_view> names) {
  return {names, [&fact] { return static_cast<int>(fact.value); },
          [&fact](int index) { fact.value = static_cast<Enum>(index); }, &fact.origin};
}

class FieldList {
 public:
  explicit FieldList(Panel& panel) {
    add(panel.geometry);
    add(panel.interface);
    add(panel.timing);
    add(panel.supply);
    add(panel.sequence);
    add(panel.backlight);
    add(panel.controller);
    add(panel.optics);
    add(panel.environment);
  }

  std::vector<Field> take() && { return std::move(fields_); }

 private:
  template <class Member>
  [[gnu::noinline]] void row(std::string_view key, Member& member, Domain domain) {
    fields_.push_back({table_, key, &member, domain});
  }

  void row(std::string_view key, Choice member) {
    fields_.push_back({table_, key, std::move(member)});
  }

  void add(Geometry& geometry) {
    table_ = "geometry";
    row("width", geometry.width, {1, kMaxWidth, true});
    row("height", geometry.height, {1, kMaxHeight, true});
    row("active_width_mm", geometry.active_width_mm, kMillimetres);
    row("active_height_mm", geometry.active_height_mm, kMillimetres);
  }

  void add(Interface& interface) {
    table_ = "interface";
    row("links", interface.links, {1, 2, true});
    row("mapping", choice(interface.mapping, kMappingNames));
    row("strap_mappings", interface.strap_mappings, {});
    row("sync", choice(interface.sync, kSyncNames));
    row("clock_high_ratio", interface.clock_high_ratio, kRatio);
    row("setup_ps", interface.setup_ps, kPicoseconds);
    row("hold_ps", interface.hold_ps, kPicoseconds);
    row("jitter_ratio", interface.jitter_ratio, kRatio);
    row("skew_ratio", interface.skew_ratio, kRatio);
    row("skew_ps", interface.skew_ps, kPicoseconds);
    row("spread_ratio", interface.spread_ratio, kRatio);
    row("spread_rate_khz", interface.spread_rate_khz, kKilohertz);
    row("swing_mv", interface.swing_mv, kMillivolts);
    row("threshold_mv", interface.threshold_mv, {-5000, 5000});
    row("common_mode_v", interface.common_mode_v, kVolts);
    row("logic_low_v", interface.logic_low_v, kVolts);
    row("absolute_logic_v", interface.absolute_logic_v, kVolts);
  }

  void add(TimingLimits& timing) {
    table_ = "timing";
    row("clock_mhz", timing.clock_mhz, {0.01, 1000});
    row("clock_period_ns", timing.clock_period_ns, {1, 1e5});
    row("frame_rate_hz", timing.frame_rate_hz, {0.1, 1e5});
    row("frame_period_ms", timing.frame_period_ms, {0.01, 1e4});
    row("line_rate_khz", timing.line_rate_khz, kKilohertz);
    row("h_active", timing.h_active, kCount);
    row("h_total", timing.h_total, kCount);
    row("h_blank", timing.h_blank, kCount);
    row("h_front_porch", timing.h_front_porch, kCount);
    row("h_sync_width", timing.h_sync_width, kCount);
    row("h_back_porch", timing.h_back_porch, kCount);
    row("v_active", timing.v_active, kCount);
    row("v_total", timing.v_total, kCount);
    row("v_blank", timing.v_blank, kCount);
    row("v_front_porch", timing.v_front_porch, kCount);
    row("v_sync_width", timing.v_sync_width, kCount);
    row("v_back_porch", timing.v_back_porch, kCount);
  }

  void add(Supply& supply) {
    table_ = "supply";
    row("voltage_v", supply.voltage_v, {0, 100});
    row("absolute_voltage_v", supply.absolute_voltage_v, kVolts);
    row("ripple_mv", supply.ripple_mv, kMillivolts);
    row("dip_v", supply.dip_v, kVolts);
    row("dip_ms", supply.dip_ms, kMilliseconds);
    row("rush_current_a", supply.rush_current_a, kAmperes);
    row("current_white_a", supply.current_white_a, kAmperes);
    row("current_black_a", supply.current_black_a, kAmperes);
    row("current_stripe_a", supply.current_stripe_a, kAmperes);
    row("current_worst_a", supply.current_worst_a, kAmperes);
    row("power_w", supply.power_w, kWatts);
  }

  void add(Sequence& sequence) {
    table_ = "sequence";
    row("rise_ms", sequence.rise_ms, kMilliseconds);
    row("supply_to_data_ms", sequence.supply_to_data_ms, kMilliseconds);
    row("data_to_backlight_ms", sequence.data_to_backlight_ms, kMilliseconds);
    row("backlight_off_to_data_off_ms", sequence.backlight_off_to_data_off_ms, kMilliseconds);
    row("data_off_to_supply_off_ms", sequence.data_off_to_supply_off_ms, kMilliseconds);
    row("fall_ms", sequence.fall_ms, kMilliseconds);
    row("off_time_ms", sequence.off_time_ms, kMilliseconds);
  }

  void add(Backlight& backlight) {
    table_ = "backlight";
    row("kind", choice(backlight.kind, kBacklightNames));
    row("count", backlight.count, {1, 1000, true});
    row("current_ma", backlight.current_ma, kMilliamperes);
    row("absolute_current_ma", backlight.absolute_current_ma, kMilliamperes);
    row("absolute_pulse_current_ma", backlight.absolute_pulse_current_ma, kMilliamperes);
    row("voltage_v", backlight.voltage_v, kLampVolts);
    row("absolute_voltage_v", backlight.absolute_voltage_v, kLampVolts);
    row("frequency_khz", backlight.frequency_khz, kKilohertz);
    row("strike_voltage_v", backlight.strike_voltage_v, kLampVolts);
    row("strike_voltage_cold_v", backlight.strike_voltage_cold_v, kLampVolts);
    row("strike_time_s", backlight.strike_time_s, {0, 100});
    row("power_w", backlight.power_w, kWatts);
    row("life_h", backlight.life_h, {1, 1e7});
    row("pwm_hz", backlight.pwm_hz, {1, 1e7});
    row("pwm_duty_percent", backlight.pwm_duty_percent, kPercent);
    row("ignition_ms", backlight.ignition_ms, kMilliseconds);
    row("warm_up_s", backlight.warm_up_s, {0, 1e4});
    row("cold_light_ratio", backlight.cold_light_ratio, kRatio);
  }

  void add(Controller& controller) {
    table_ = "controller";
    row("cell", choice(controller.cell, kCellNames));
    row("dither", choice(controller.dither, kDitherNames));
    row("inversion", choice(controller.inversion, kInversionNames));
    row("no_video", choice(controller.no_video, kNoVideoNames));
    row("gamma", controller.gamma, {1, 4});
    row("reset_v", controller.reset_v, kVolts);
  }

  void add(Optics& optics) {
    table_ = "optics";
    row("luminance_cd_m2", optics.luminance_cd_m2, {1, 1e5});
    row("contrast_ratio", optics.contrast_ratio, {2, 1e7});
    row("to_black_ms", optics.to_black_ms, kResponse);
    row("to_white_ms", optics.to_white_ms, kResponse);
    row("response_ms", optics.response_ms, kResponse);
    row("red_x", optics.red.x, kCoordinate);
    row("red_y", optics.red.y, kCoordinate);
    row("green_x", optics.green.x, kCoordinate);
    row("green_y", optics.green.y, kCoordinate);
    row("blue_x", optics.blue.x, kCoordinate);
    row("blue_y", optics.blue.y, kCoordinate);
    row("white_x", optics.white.x, kCoordinate);
    row("white_y", optics.white.y, kCoordinate);
    row("black_x", optics.black.x, kCoordinate);
    row("black_y", optics.black.y, kCoordinate);
    row("red_curve", optics.red_curve, kRatio);
    row("green_curve", optics.green_curve, kRatio);
    row("blue_curve", optics.blue_curve, kRatio);
    row("hue_shift", optics.hue_shift, {-2, 2});
    row("gamut_ntsc_percent", optics.gamut_ntsc_percent, {1, 200});
    row("uniformity_points", optics.uniformity_points, {2, 100, true});
    row("uniformity_ratio", optics.uniformity_ratio, {1, 10});
    row("uniformity_percent", optics.uniformity_percent, {10, 100});
    row("crosstalk_percent", optics.crosstalk_percent, kPercent);
    row("flicker_db", optics.flicker_db, {-200, 0});
    row("angle_left_deg", optics.angle_left_deg, kSideAngle);
    row("angle_right_deg", optics.angle_right_deg, kSideAngle);
    row("angle_up_deg", optics.angle_up_deg, kSideAngle);
    row("angle_down_deg", optics.angle_down_deg, kSideAngle);
    row("angle_horizontal_deg", optics.angle_horizontal_deg, kTotalAngle);
    row("angle_vertical_deg", optics.angle_vertical_deg, kTotalAngle);
    row("angular_uniformity_ratio", optics.angular_uniformity_ratio, {1, 100});
    row("angular_contrast", optics.angular_contrast, kRatio);
    row("angular_color_shift", optics.angular_color_shift, kRatio);
  }

  void add(Environment& environment) {
    table_ = "environment";
    row("operating_c", environment.operating_c, kCelsius);
    row("storage_c", environment.storage_c, kCelsius);
    row("surface_c", environment.surface_c, kCelsius);
    row("humidity_percent", environment.humidity_percent, kPercent);
    row("power_cycles", environment.power_cycles, {1, 1e9, true});
  }

  std::string_view table_;
  std::vector<Field> fields_;
};

}  // namespace

Origin& Field::origin() const {
  return *std::visit(Overloaded{[](const Choice& chosen) { return chosen.origin; },
                                [](auto* value) { return &value->origin; }},
                     member);
}

bool Field::has_value() const {
  return std::visit(Overloaded{[](const Choice&) { return true; },
                               [](Figure* figure) { return !figure->empty(); },
                               [](auto* fact) { return fact->value != decltype(fact->value){}; }},
                    member);
}

std::string Field::fact() const {
  if (const auto* count = std::get_if<Fact<int>*>(&member)) return std::to_string((*count)->value);
  if (const auto* size = std::get_if<Fact<double>*>(&member))
    return fmt::format("{}", (*size)->value);
  if (const auto* chosen = std::get_if<Choice>(&member))
    return std::string(chosen->names[chosen->get()]);
  std::vector<std::string> items;
  if (const auto* curve = std::get_if<Curve*>(&member)) {
    for (const double light : (*curve)->value) items.push_back(fmt::format("{:.6g}", light));
  } else {
    for (const Mapping mapping : std::get<MappingList*>(member)->value) {
      items.push_back(fmt::format("\"{}\"", to_string(mapping)));
    }
  }
  return "[" + join(items, ", ") + "]";
}

std::array<std::string, 3> printed_values(const Figure& figure) {
  const auto printed = [](std::optional<double> value, bool has_point) -> std::string {
    if (!value) return "";
    const std::string text = fmt::format("{}", *value);
    return has_point && text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
  };
  return {printed(figure.min, figure.min_has_point), printed(figure.typ, false),
          printed(figure.max, figure.max_has_point)};
}

std::vector<Field> fields_of(Panel& panel) { return FieldList(panel).take(); }

}  // namespace vpanel
