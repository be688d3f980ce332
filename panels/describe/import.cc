#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/error.h"
#include "base/text.h"
#include "panels/catalog.h"
#include "panels/consistency.h"
#include "panels/describe/convert.h"
#include "panels/describe/pixel_mode.h"
#include "panels/limits.h"

namespace vpanel {
namespace {

/// Few receivers take more on one link.
constexpr double kFastestSingleLinkHz = 100e6;

Fact<int> imported_links(const Description& description, std::optional<int> given,
                         const Origin& stated) {
  if (given) return {*given};
  if (description.links && description.links->certain) return {description.links->count, stated};
  if (description.pixels.clock_hz > kFastestSingleLinkHz && description.pixels.width() % 2 == 0) {
    return {2, {.assumed = true, .source = "the pixel clock is above 100 MHz"}};
  }
  return {1, {.assumed = true, .source = "nothing points to a second link"}};
}

/// A panel that runs on DE sees only the total, so that is what the ranges of its parts limit.
Figure total_range(const Axis& axis, const Figure& front_porch, const Figure& sync,
                   const Figure& back_porch) {
  if (!front_porch.has_limit() && !sync.has_limit() && !back_porch.has_limit()) return {};
  const auto sum = [&](std::optional<double> Figure::* end) {
    return std::min<double>(kMaxTotal, axis.active + (front_porch.*end).value_or(axis.front_porch) +
                                           (sync.*end).value_or(axis.sync_width) +
                                           (back_porch.*end).value_or(axis.back_porch));
  };
  return {.min = sum(&Figure::min), .max = sum(&Figure::max)};
}

/// A driver waits at least as long as the panel needs, but for video it may have to be quick.
void import_delays(const Description& description, Panel& panel) {
  constexpr double kLongestMs = 1e6;
  for (const StatedDelay& delay : description.delays) {
    Figure& interval = interval_limit(panel, delay.interval);
    (delay.interval == "supply_to_data_ms"_quantity ? interval.typ : interval.min) =
        std::min(delay.wait_ms, kLongestMs);
    interval.origin = {.assumed = true, .source = "a wait in the device tree"};
  }
}

TimingLimits imported_timing(const Description& description, int links, const Origin& stated) {
  const Mode mode = per_link(description.pixels, links);
  // A range that leaves out the file's own mode is stretched to it.
  const auto figure = [&](double typical, const Figure& range = {}, int divisor = 1) {
    Figure result{.typ = typical, .origin = stated};
    if (range.min) result.min = std::min(typical, *range.min / divisor);
    if (range.max) result.max = std::max(typical, *range.max / divisor);
    return result;
  };
  const auto clocks = [&](int typical, const Figure& range) {
    Figure result = figure(typical, range, links);
    if (result.min) result.min = std::ceil(*result.min);
    if (result.max) result.max = std::floor(*result.max);
    return result;
  };
  const TimingLimits& ranges = description.ranges;
  const Mode& pixels = description.pixels;
  return {
      .clock_mhz = figure(mode.clock_hz / 1e6, ranges.clock_mhz, links),
      .frame_rate_hz = figure(std::round(mode.frame_rate_hz() * 100) / 100, ranges.frame_rate_hz),
      .h_total = clocks(mode.h.total(), total_range(pixels.h, ranges.h_front_porch,
                                                    ranges.h_sync_width, ranges.h_back_porch)),
      .h_front_porch = clocks(mode.h.front_porch, ranges.h_front_porch),
      .h_sync_width = clocks(mode.h.sync_width, ranges.h_sync_width),
      .h_back_porch = clocks(mode.h.back_porch, ranges.h_back_porch),
      .v_total = figure(mode.v.total(), total_range(pixels.v, ranges.v_front_porch,
                                                    ranges.v_sync_width, ranges.v_back_porch)),
      .v_front_porch = figure(mode.v.front_porch, ranges.v_front_porch),
      .v_sync_width = figure(mode.v.sync_width, ranges.v_sync_width),
      .v_back_porch = figure(mode.v.back_porch, ranges.v_back_porch),
  };
}

}  // namespace

std::optional<Panel> panel_named_by(const Description& description) {
  for (const std::string& compatible : description.compatible) {
    if (std::optional<Panel> panel = find_panel(compatible)) return panel;
  }
  return description.compatible.empty() ? std::nullopt : find_panel(description.name);
}

Error unknown_panel_error(const Description& description) {
  const std::string closest = description.name.empty() ? "" : closest_panel(description.name);
  return {description.place,
          fmt::format("the panel's node has no timing, and '{}' is not a built-in panel{} Give a "
                      "panel file with --panel",
                      join(description.compatible, "', '"),
                      closest.empty() ? "." : "; did you mean " + closest + "?")};
}

Panel panel_from(const Description& description, std::optional<int> links) {
  if (description.from_driver) {
    Panel entry = *panel_simple_entry(description.compatible);
    if (links.value_or(entry.interface.links.value) == entry.interface.links.value) return entry;
  }
  if (!description.has_mode()) throw unknown_panel_error(description);
  if (!description.progressive) {
    throw Error(description.place,
                "the mode is interlaced or double-scanned, which no panel takes");
  }
  const Origin stated{.source = std::string(to_string(description.format))};
  Panel panel = ideal_panel();
  panel.name = description.name;
  std::ranges::copy_if(description.compatible, std::back_inserter(panel.compatible),
                       [](const std::string& one) { return one.contains(','); });
  panel.geometry = {{description.pixels.width(), stated},
                    {description.pixels.height(), stated},
                    {description.width_mm, stated},
                    {description.height_mm, stated}};
  panel.interface.links = imported_links(description, links, stated);
  if (!description.mappings.empty()) {
    panel.interface.mapping = {description.mappings.front().mapping, stated};
  }
  panel.timing = imported_timing(description, panel.interface.links.value, stated);
  import_delays(description, panel);
  if (description.gamma) panel.controller.gamma = {.typ = description.gamma, .origin = stated};
  if (description.colors) {
    for (const auto color : {&Optics::red, &Optics::green, &Optics::blue, &Optics::white}) {
      Chromaticity& imported = panel.optics.*color = *description.colors.*color;
      imported.x.origin = imported.y.origin = stated;
    }
  }
  complete(panel);
  if (const auto contradiction = find_contradiction(panel)) {
    throw Error(description.place, contradiction->cause);
  }
  return panel;
}

}  // namespace vpanel
