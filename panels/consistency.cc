#include "panels/consistency.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {
namespace {

Origin assumed_since(std::string reason) { return {.assumed = true, .source = std::move(reason)}; }

void assume_typical(Figure& figure, double value, std::string reason) {
  if (figure.empty()) figure = {.typ = value, .origin = assumed_since(std::move(reason))};
}

/// Some sheets give only the period.
void derive_rate(Figure& rate, const Figure& period) {
  if (!rate.empty() || period.empty()) return;
  const auto inverse = [](std::optional<double> time) {
    return time.transform([](double value) { return std::round(1e6 / value) / 1e3; });
  };
  rate = {inverse(period.max), inverse(period.typ), inverse(period.min), "", period.origin};
}

/// A panel takes exactly its own size, whether or not the file says so twice.
void pin_active(Figure& active, int count, const Origin& origin) {
  if (active.empty()) active.origin = origin;
  for (auto* value : {&active.min, &active.typ, &active.max}) *value = value->value_or(count);
}

void assume_links(Panel& panel) {
  const int width = panel.geometry.width.value;
  const Figure& total = panel.timing.h_total;
  const bool halved = panel.timing.h_active.nominal() * 2 == width ||
                      total.typ.value_or(total.max.value_or(width)) < width;
  panel.interface.links = {halved ? 2 : 1,
                           assumed_since(halved ? "a line has fewer clocks than pixels"
                                                : "the file names no second link")};
}

/// Positive if the three colours run counter-clockwise in the chromaticity diagram.
double winding(const Chromaticity& a, const Chromaticity& b, const Chromaticity& c) {
  return (b.x.nominal() - a.x.nominal()) * (c.y.nominal() - a.y.nominal()) -
         (b.y.nominal() - a.y.nominal()) * (c.x.nominal() - a.x.nominal());
}

std::optional<Contradiction> size_contradiction(const Panel& panel) {
  const int width = panel.geometry.width.value;
  const int height = panel.geometry.height.value;
  const int links = panel.interface.links.value;
  const TimingLimits& timing = panel.timing;
  if (width % links != 0) {
    return Contradiction{"geometry.width", fmt::format("two links cannot share {} pixels", width)};
  }
  const std::string line = fmt::format("{} pixels on {} take {} clocks", width,
                                       links == 1 ? "one link" : "two links", width / links);
  const std::string frame = fmt::format("the height is {}", height);
  const auto is_only = [](const Figure& active, int count) {
    return active.typ == count && active.allows(count);
  };
  const auto is_above = [](const Figure& total, int count) {
    return total.typ.value_or(total.max.value_or(count + 1)) > count;
  };
  if (!is_only(timing.h_active, width / links)) {
    return Contradiction{"timing.h_active", "it does not match the size: " + line};
  }
  if (!is_only(timing.v_active, height)) {
    return Contradiction{"timing.v_active", "it does not match the size: " + frame};
  }
  if (!is_above(timing.h_total, width / links)) {
    return Contradiction{"timing.h_total", "it leaves no blanking: " + line};
  }
  if (!is_above(timing.v_total, height)) {
    return Contradiction{"timing.v_total", "it leaves no blanking: " + frame};
  }
  return std::nullopt;
}

std::optional<Contradiction> measured_color_contradiction(const Optics& optics) {
  if (optics.black.x.empty() != optics.black.y.empty()) {
    return Contradiction{optics.black.x.empty() ? "optics.black_y" : "optics.black_x",
                         "give both black_x and black_y, or neither"};
  }
  if (!optics.hue_shift.value.empty() && optics.hue_shift.value.size() != 6) {
    return Contradiction{"optics.hue_shift", "it must be a list of six numbers"};
  }
  for (const auto& [path, curve] : {std::pair{"optics.red_curve", &optics.red_curve.value},
                                    {"optics.green_curve", &optics.green_curve.value},
                                    {"optics.blue_curve", &optics.blue_curve.value}}) {
    if (curve->empty() != optics.red_curve.value.empty()) {
      return Contradiction{"optics", "give the curves of all three channels, or of none"};
    }
    if (curve->empty()) continue;
    if (curve->size() < 3 || curve->size() > 256 || curve->front() != 0 || curve->back() != 1 ||
        !std::ranges::is_sorted(*curve)) {
      return Contradiction{path, "a curve is 3 to 256 numbers that go from 0 to 1 and never fall"};
    }
  }
  return std::nullopt;
}

}  // namespace

void complete(Panel& panel) {
  Geometry& geometry = panel.geometry;
  TimingLimits& timing = panel.timing;
  if (panel.interface.links.value == 0) assume_links(panel);
  pin_active(timing.h_active, geometry.width.value / panel.interface.links.value,
             geometry.width.origin);
  pin_active(timing.v_active, geometry.height.value, geometry.height.origin);
  derive_rate(timing.clock_mhz, timing.clock_period_ns);
  derive_rate(timing.frame_rate_hz, timing.frame_period_ms);

  if (const Figure& supply = panel.supply.voltage_v; !supply.empty()) {
    assume_typical(panel.controller.reset_v, std::round(supply.nominal() * 70) / 100,
                   "70 % of the supply");
  }
  if (Backlight& lamp = panel.backlight; lamp.kind.value == BacklightKind::ccfl) {
    assume_typical(lamp.ignition_ms, 10, "usual for a CCFL");
    assume_typical(lamp.warm_up_s, 60, "usual for a CCFL");
    assume_typical(lamp.cold_light_ratio, 0.5, "usual for a CCFL");
  }
  if (Optics& optics = panel.optics;
      !optics.response_ms.empty() && optics.to_black_ms.empty() && optics.to_white_ms.empty()) {
    const double both_ms = optics.response_ms.nominal();
    assume_typical(optics.to_black_ms, both_ms / 4, "a quarter of response_ms");
    assume_typical(optics.to_white_ms, both_ms * 3 / 4, "three quarters of response_ms");
  }
}

void assume_timing_limits(Panel& panel) {
  TimingLimits& timing = panel.timing;
  if (!timing.clock_mhz.typ || !timing.h_total.typ || !timing.v_total.typ) return;
  const Panel stated = panel;
  const auto limit = [](Figure& figure, double least, double most, const std::string& reason) {
    figure.min = least;
    figure.max = most;
    figure.origin.assumed = true;
    figure.origin.source = add_clause(figure.origin.source, reason);
  };
  if (Figure& clock = timing.clock_mhz; !clock.has_limit() && !timing.frame_rate_hz.has_limit()) {
    limit(clock, std::max(0.01, std::floor(*clock.typ * 75) / 100),
          std::min(1000.0, std::ceil(*clock.typ * 125) / 100),
          "the range is a quarter to either side");
  }
  const auto limit_total = [&](Figure& total, const Figure& active,
                               std::initializer_list<const Figure*> parts) {
    if (total.has_limit() || std::ranges::any_of(parts, &Figure::has_limit)) return;
    limit(total, *active.typ + std::ceil((*total.typ - *active.typ) / 4),
          std::min<double>(kMaxTotal, std::floor(*total.typ * 1.25)),
          "the range is from a quarter of the blanking to a quarter more than the total");
  };
  limit_total(timing.h_total, timing.h_active,
              {&timing.h_blank, &timing.h_front_porch, &timing.h_sync_width, &timing.h_back_porch});
  limit_total(timing.v_total, timing.v_active,
              {&timing.v_blank, &timing.v_front_porch, &timing.v_sync_width, &timing.v_back_porch});
  if (find_contradiction(panel)) panel = stated;  // Its typical values break its other limits.
}

bool encloses_white(const Optics& optics) {
  return winding(optics.red, optics.green, optics.white) > 0 &&
         winding(optics.green, optics.blue, optics.white) > 0 &&
         winding(optics.blue, optics.red, optics.white) > 0;
}

std::optional<Contradiction> find_contradiction(const Panel& panel) {
  if (auto contradiction = size_contradiction(panel)) return contradiction;
  try {
    typical_mode(panel);
  } catch (const Error& error) {
    return Contradiction{"timing", error.what()};
  }
  if (!encloses_white(panel.optics)) {
    return Contradiction{"optics", "white lies outside the triangle of red, green and blue"};
  }
  return measured_color_contradiction(panel.optics);
}

}  // namespace vpanel
