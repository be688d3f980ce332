#include "emulator/output/report/link_drawing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text.h"
#include "emulator/output/report/markup.h"
#include "emulator/output/report/page.h"
#include "lvds/link/mapping.h"
#include "lvds/link/slots.h"

namespace vpanel {
namespace {

// An eye diagram as an SVG element: two bits wide, with the panel's limits on the swing, and a
// mask from its setup and hold times that no trace may enter.
class EyeDrawing {
 public:
  EyeDrawing(const Eye& eye, const Interface& limits, double bit_ps)
      : eye_(eye),
        limits_(limits),
        bit_ps_(bit_ps),
        volts_per_mv_(eye.is_differential ? 1e-3 : 5e-4) {
    reach_v_ = limits.swing_mv.max.value_or(0) * volts_per_mv_;
    for (const Eye::Point& point : eye.points)
      reach_v_ = std::max(reach_v_, std::abs(point.volts - eye.middle_v));
    reach_v_ *= 1.1;
  }

  [[nodiscard]] std::string draw() const {
    return fmt::format(
        R"(<svg role="img" aria-label="Eye diagram of {}" viewBox="0 0 {} {}">{}{}{}{}</svg>)",
        escape_markup(eye_.label), kRight + 78, kBottom + 24, axes(), traces(), swing_limits(),
        mask());
  }

 private:
  static constexpr double kLeftEdge = 58;
  static constexpr double kRight = 418;
  static constexpr double kTop = 6;
  static constexpr double kBottom = 246;

  // The middle of a bit is at 0, and the drawing reaches from -1 to 1.
  static double x_of(double bits) { return std::lerp(kLeftEdge, kRight, (bits + 1) / 2); }
  [[nodiscard]] double y_of(double from_middle_v) const {
    return std::lerp(kBottom, kTop, (from_middle_v / reach_v_ + 1) / 2);
  }

  [[nodiscard]] std::string axes() const {
    std::string svg;
    for (const double bits : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
      svg += fmt::format(
          R"(<path class="guide" d="M{0:.0f} {1}V{2}"/><text class="time" x="{0:.0f}" y="{3}">{4:.0f} ps</text>)",
          x_of(bits), kTop, kBottom, kBottom + 16, bits * bit_ps_);
    }
    const double step_v = 0.1 * std::ceil(reach_v_ / 0.4);
    for (auto tick = std::llround(std::ceil((eye_.middle_v - reach_v_) / step_v));
         tick * step_v < eye_.middle_v + reach_v_; ++tick) {
      svg += fmt::format(
          R"(<path class="guide" d="M{0} {2:.0f}H{1}"/><text class="time tick" x="{3}" y="{2:.0f}" dy="4">{4:.1f} V</text>)",
          kLeftEdge, kRight, y_of(tick * step_v - eye_.middle_v), kLeftEdge - 6, tick * step_v);
    }
    return svg;
  }

  // A path for each bit, so that they add up to a density as on a scope's screen.
  [[nodiscard]] std::string traces() const {
    constexpr double kMostTraces = 400;
    const std::vector<Eye::Point>& points = eye_.points;
    const double span_bits = points.back().bits - points.front().bits;
    // A step that is no multiple of seven visits every slot.
    int step_bits = static_cast<int>(std::ceil(span_bits / kMostTraces + 1e-9));
    step_bits += step_bits % kSlots == 0 ? 1 : 0;
    std::string svg;
    for (int bit = static_cast<int>(points.front().bits) + 2; bit + 2 < points.back().bits;
         bit += step_bits) {
      const double middle = bit + 0.5;
      auto point = std::ranges::lower_bound(points, middle - 1, {}, &Eye::Point::bits) - 1;
      std::string path;
      for (bool is_last = false; !is_last; ++point) {
        is_last = point->bits > middle + 1;
        path += fmt::format("{}{:.0f} {:.0f}", path.empty() ? 'M' : ' ', x_of(point->bits - middle),
                            y_of(point->volts - eye_.middle_v));
      }
      svg += "<path d=\"" + path + "\"/>";
    }
    // An inner SVG clips what reaches beyond it.
    return fmt::format(
        R"(<svg class="eye" x="{0}" width="{1}" height="{2}" viewBox="{0} 0 {1} {2}">{3}</svg>)",
        kLeftEdge, kRight - kLeftEdge, kBottom, svg);
  }

  [[nodiscard]] std::string swing_limits() const {
    std::string svg;
    const Figure& swing = limits_.swing_mv;
    for (const auto& [limit_mv, word] :
         {std::pair(swing.min, "min"), std::pair(swing.max, "max")}) {
      if (!limit_mv) continue;
      const double volts = *limit_mv * volts_per_mv_;
      svg += fmt::format(
          R"(<path class="bound" d="M{0} {2:.0f}H{1}M{0} {3:.0f}H{1}"/><text class="bound" x="{4}" y="{2:.0f}" dy="4">{5} {6} mV</text>)",
          kLeftEdge, kRight, y_of(volts), y_of(-volts), kRight + 5, word, format_number(*limit_mv));
    }
    return svg;
  }

  [[nodiscard]] std::string mask() const {
    const double skew_ps =
        limits_.skew_ps.max.value_or(limits_.skew_ratio.max.value_or(-1) * kSlots * bit_ps_);
    const std::optional<double> by_skew_ps =
        skew_ps > 0 ? std::optional(bit_ps_ / 2 - skew_ps) : std::nullopt;
    const std::optional<double> setup_ps = limits_.setup_ps.min ? limits_.setup_ps.min : by_skew_ps;
    const std::optional<double> hold_ps = limits_.hold_ps.min ? limits_.hold_ps.min : by_skew_ps;
    if (eye_.is_clock || !setup_ps || !hold_ps) return "";
    // The times are those of the crossings, and the swing is that in mid-bit.
    const double volts = limits_.swing_mv.min.value_or(0) * volts_per_mv_;
    return fmt::format(
        R"(<path class="mask" d="M{0:.0f} {3:.0f}L{1:.0f} {4:.0f}L{2:.0f} {3:.0f}L{1:.0f} {5:.0f}Z"/>)"
        R"(<text class="bound middle" x="{1:.0f}" y="{3:.0f}" dy="4">{6:.0f} + {7:.0f} ps</text>)",
        x_of(-*setup_ps / bit_ps_), x_of(0), x_of(*hold_ps / bit_ps_), y_of(0), y_of(volts),
        y_of(-volts), *setup_ps, *hold_ps);
  }

  const Eye& eye_;
  const Interface& limits_;
  double bit_ps_;
  // Of differential swing. One leg has half of it on each side of its middle.
  double volts_per_mv_;
  double reach_v_;
};

constexpr double kLanesLeft = 110;
constexpr double kSlotWidth = 23;
constexpr double kLanePitch = 38;
constexpr double kLaneHeight = 26;

// One wire through `slots` slots, with a label in each.
std::string draw_wire(std::string_view name, double top, int slots,
                      const std::function<std::pair<bool, std::string_view>(int)>& slot_at) {
  std::string path;
  std::string labels;
  for (int slot = 0; slot < slots; ++slot) {
    const auto [is_high, label] = slot_at(slot);
    const double x = kLanesLeft + slot * kSlotWidth;
    path += fmt::format("{}{} {}h{}", slot == 0 ? 'M' : 'L', x, is_high ? top : top + kLaneHeight,
                        kSlotWidth);
    if (label.empty()) continue;
    labels += fmt::format(R"(<text class="slot{}" x="{}" y="{}">{}</text>)", is_high ? " high" : "",
                          x + kSlotWidth / 2, top + kLaneHeight / 2 + 4, label);
  }
  return fmt::format(
      R"(<text class="name" x="0" y="{0}">{1}</text><path class="area" d="{2}V{3}H{4}Z"/><path class="trace" d="{2}"/>{5})",
      top + 18, name, path, top + kLaneHeight, kLanesLeft, labels);
}

// The clock and the lanes of a few words as an SVG element, with each slot's name in `mapping`.
std::string draw_lanes(const LinkView& view, Mapping mapping) {
  const LinkInfo& info = view.link;
  const int slots = kSlots * static_cast<int>(view.words.size()) / info.links;
  double top = 8;
  std::string svg = draw_wire("clock", top, slots, [](int slot) {
    return std::pair("1100011"[slot % kSlots] == '1', std::string_view());
  });
  for (int link = 0; link < info.links; ++link) {
    for (int lane = 0; lane < info.lanes; ++lane) {
      top += kLanePitch;
      const std::string name = fmt::format("{}lane {}",
                                           info.links == 1 ? ""
                                           : link == 0     ? "1st, "
                                                           : "2nd, ",
                                           lane);
      if ((info.unprobed_lanes >> (kMaxLanes * link + lane) & 1) != 0) {
        svg += fmt::format(
            R"(<text class="name" x="0" y="{0}">{1}</text><text class="time" x="{2}" y="{0}">not probed</text>)",
            top + 18, name, kLanesLeft + kSlots * kSlotWidth / 2);
        continue;
      }
      svg += draw_wire(name, top, slots, [&](int slot) {
        const Word word = view.words[slot / kSlots * info.links + link];
        return std::pair((word >> bit_of(lane, slot % kSlots) & 1) != 0,
                         slot_name(mapping, lane, slot % kSlots));
      });
    }
  }
  std::string guides;
  for (int slot = 0; slot <= slots; slot += kSlots)
    guides += fmt::format(R"(<path class="guide" d="M{} 0V{}"/>)", kLanesLeft + slot * kSlotWidth,
                          top + kLanePitch);
  return fmt::format(R"(<svg role="img" aria-label="Decoded lanes" viewBox="0 0 {} {}">{}{}</svg>)",
                     kLanesLeft + slots * kSlotWidth + 4, top + kLanePitch, guides, svg);
}

}  // namespace

std::string draw_link(const LinkView& view, const Interface& limits, Mapping mapping) {
  std::string html;
  for (const Eye& eye : view.eyes) {
    if (eye.points.empty()) continue;
    html += html_card(eye.label + (eye.is_differential ? ", differential" : ", one leg"),
                      EyeDrawing(eye, limits, view.period_ps / kSlots).draw());
  }
  if (!html.empty()) html = "<div class=\"plots eyes\">" + html + "</div>\n";
  if (view.words.empty()) return html;
  return html + html_card(fmt::format("The words from {} on, with the slots named as in {}",
                                      format_time(view.words_ps), to_string(mapping)),
                          draw_lanes(view, mapping));
}

}  // namespace vpanel
