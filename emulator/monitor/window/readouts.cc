#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>

#include "emulator/monitor/window/panes.h"
#include "emulator/monitor/window/theme.h"
#include "lvds/findings/rule.h"

namespace vpanel {

void draw_timing(const UiState& ui) {
  const Limits limits(ui.panel());
  const Measurements& whole = ui.status.results.measurements;
  std::optional<SentFrame> frame = ui.showing ? ui.showing->frame : std::nullopt;
  // Without any whole frame, there may still have been lines to measure.
  if (whole.link && whole.frame_count == 0) frame = {.link = *whole.link, .timing = whole.timing};
  const MeasuredTiming timing = frame ? frame->timing : MeasuredTiming{};
  const bool is_ours = frame && !frame->link.raster_known;

  // A finding stays for good, so it is this frame's values that say whether it holds now.
  const auto row = [&](const char* label, const std::string& text,
                       std::initializer_list<std::pair<Quantity, double>> values) {
    const bool is_wrong = std::ranges::any_of(values, [&](const auto& one) {
      return compare({one.first, one.second}, limits[one.first]) == Result::failed;
    });
    readout(label, text, is_wrong ? kErrorColor : is_ours ? kFaintColor : kTextColor);
  };
  const auto blank = [&](const char* label) {
    readout(label, !frame && whole.link ? "no frame" : "not observed", kFaintColor);
  };
  const auto axis = [&](const char* label, std::optional<int> active, std::optional<int> total,
                        const char* unit, const std::array<Quantity, 3>& parts) {
    if (!active) return blank(label);
    if (!total)
      return row(label, fmt::format("{} active {}", *active, unit), {{parts[0], *active}});
    row(label, fmt::format("{} of {} {}", *active, *total, unit),
        {{parts[0], *active}, {parts[1], *total}, {parts[2], *total - *active}});
  };
  frame ? row("Link",
              fmt::format("{} x {} lanes, {}", frame->link.links, frame->link.lanes,
                          to_string(whole.mapping)),
              {{"links"_quantity, frame->link.links}})
        : blank("Link");
  timing.clock_hz ? row("Clock", fmt::format("{:.3f} MHz", *timing.clock_hz / 1e6),
                        {{"clock_mhz"_quantity, *timing.clock_hz / 1e6}})
                  : blank("Clock");
  axis("Line", timing.h_active, timing.h_total, "clocks",
       {"h_active"_quantity, "h_total"_quantity, "h_blank"_quantity});
  axis("Frame", timing.v_active, timing.v_total, "lines",
       {"v_active"_quantity, "v_total"_quantity, "v_blank"_quantity});
  timing.frame_rate_hz ? row("Rate", fmt::format("{:.2f} Hz", *timing.frame_rate_hz),
                             {{"frame_rate_hz"_quantity, *timing.frame_rate_hz}})
                       : blank("Rate");
  if (is_ours)
    wrapped_text(kFaintColor, "The source has pixels only, so this timing is vpanel's own.");
}

void draw_probe(const UiState& ui) {
  const UiState::Probe probe = ui.probe.value_or(UiState::Probe{});
  const std::optional<Word> word =
      ui.showing ? sent_word(*ui.showing, probe.x, probe.y) : std::nullopt;
  const auto row = [&](const char* label, const std::string& value, bool is_known = true) {
    is_known = is_known && ui.probe;
    readout(label, is_known ? value : "-", is_known ? kTextColor : kFaintColor);
  };
  const auto triple = [](Rgb rgb) {
    return fmt::format("R {}   G {}   B {}", rgb[0], rgb[1], rgb[2]);
  };
  const auto lane = [&](int number) {
    if (!word || number >= ui.showing->frame->link.lanes) return std::string();
    return fmt::format("{:07b}   ", *word >> kSlots * number & 0x7F);
  };
  row("Pixel", fmt::format("{}, {}{}", probe.x, probe.y, probe.is_pinned ? "   (pinned)" : ""));
  row("Lanes 0, 1", lane(0) + lane(1), word.has_value());
  row("Lanes 2, 3", lane(2) + lane(3), word.has_value());
  row("Code", triple(probe.pixel.code));
  row("Drive", triple(probe.pixel.level));
  row("Light", fmt::format("{:.2f} cd/m²", probe.pixel.luminance_cd_m2), ui.view == View::glass);
}

}  // namespace vpanel
