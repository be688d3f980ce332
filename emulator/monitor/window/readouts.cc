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
namespace {

// A finding stays for good, so it is the value against its limits that says whether it holds now.
bool breaks(const Findings& findings, Rule rule, double value) {
  return std::ranges::any_of(findings.all(), [&](const Finding& finding) {
    return finding.rule == rule &&
           (value < finding.min.value_or(value) || value > finding.max.value_or(value));
  });
}

}  // namespace

void draw_timing(const UiState& ui) {
  const Results& results = ui.status.results;
  const Measurements& whole = results.measurements;
  std::optional<SentFrame> frame = ui.showing ? ui.showing->frame : std::nullopt;
  // Without any whole frame, there may still have been lines to measure.
  if (whole.link && whole.frame_count == 0) frame = {.link = *whole.link, .timing = whole.timing};
  const MeasuredTiming timing = frame ? frame->timing : MeasuredTiming{};
  const bool is_ours = frame && !frame->link.raster_known;

  using Values = std::initializer_list<std::pair<Rule, double>>;
  const auto row = [&](const char* label, const std::string& text, Values values) {
    const bool is_wrong = std::ranges::any_of(values, [&](const auto& value) {
      return breaks(results.findings, value.first, value.second);
    });
    readout(label, text, is_wrong ? kErrorColor : is_ours ? kFaintColor : kTextColor);
  };
  const auto blank = [&](const char* label) {
    readout(label, !frame && whole.link ? "no frame" : "not observed", kFaintColor);
  };
  const auto axis = [&](const char* label, std::optional<int> active, std::optional<int> total,
                        const char* unit, const std::array<Rule, 3>& rules) {
    if (!active) return blank(label);
    if (!total)
      return row(label, fmt::format("{} active {}", *active, unit), {{rules[0], *active}});
    row(label, fmt::format("{} of {} {}", *active, *total, unit),
        {{rules[0], *active}, {rules[1], *total}, {rules[2], *total - *active}});
  };
  frame ? row("Link",
              fmt::format("{} x {} lanes, {}", frame->link.links, frame->link.lanes,
                          to_string(whole.mapping)),
              {{"link.count"_rule, frame->link.links}})
        : blank("Link");
  timing.clock_hz ? row("Clock", fmt::format("{:.3f} MHz", *timing.clock_hz / 1e6),
                        {{"timing.clock"_rule, std::round(*timing.clock_hz)}})
                  : blank("Clock");
  axis("Line", timing.h_active, timing.h_total, "clocks",
       {"timing.h_active"_rule, "timing.h_total"_rule, "timing.h_blank"_rule});
  axis("Frame", timing.v_active, timing.v_total, "lines",
       {"timing.v_active"_rule, "timing.v_total"_rule, "timing.v_blank"_rule});
  timing.frame_rate_hz ? row("Rate", fmt::format("{:.2f} Hz", *timing.frame_rate_hz),
                             {{"timing.frame_rate"_rule, *timing.frame_rate_hz}})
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
