#include "emulator/output/report/sequence_drawing.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "emulator/output/report/markup.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

constexpr double kLeft = 150;
constexpr double kDrawingWidth = 1080;
constexpr double kTraceHeight = 34;
constexpr double kTracePitch = 58;
constexpr double kDimensionPitch = 42;
constexpr double kLabelWidth = 150;

struct Corner {
  Picoseconds time_ps;
  double level;  // 0 to 1.
};

std::vector<Corner> switch_corners(
    const PowerCycle& cycle, const std::function<std::optional<bool>(const Connector&)>& state) {
  std::vector<Corner> corners;
  for (const auto& [time_ps, connector] : cycle.steps) {
    const std::optional<bool> on = state(connector);
    if (!on || (!corners.empty() && corners.back().level == *on)) continue;
    if (!corners.empty()) corners.push_back({time_ps, corners.back().level});
    corners.push_back({time_ps, *on ? 1.0 : 0.0});
  }
  return corners;
}

// Each slope runs between its 10 % and 90 % points, since those are what the intervals refer to.
std::vector<Corner> supply_corners(const PowerCycle& cycle) {
  using enum Rail::Phase;
  std::vector<Corner> corners;
  std::optional<Rail::Phase> before;
  for (const auto& [time_ps, connector] : cycle.steps) {
    if (!connector.supply || connector.supply->phase == before) continue;
    const Rail& rail = *connector.supply;
    if (before == off) corners.push_back({rail.rise_start.value_or(PinEdge{time_ps}).time_ps, 0});
    if (before == on) corners.push_back({rail.fall_start.value_or(PinEdge{time_ps}).time_ps, 1});
    if (before == collapsed && rail.phase == on) corners.push_back({time_ps, 0.4});
    if (rail.phase == on || rail.phase == off)
      corners.push_back({time_ps, rail.phase == on ? 1.0 : 0.0});
    before = rail.phase;
  }
  return corners;
}

class SequenceDrawing {
 public:
  SequenceDrawing(const Panel& panel, const PowerCycle& cycle) : limits_(panel), cycle_(cycle) {
    add_trace("Supply", supply_corners(cycle));
    add_trace("Video", switch_corners(cycle, [](const Connector& pins) { return pins.video; }));
    add_trace("Backlight", switch_corners(cycle, [](const Connector& pins) { return pins.lit(); }));
    for (const Interval& interval : cycle.intervals)
      edges_ps_.insert({interval.start_ps, interval.end_ps});
  }

  std::string draw() {
    if (edges_ps_.empty()) return "";
    double y = 30;
    for (const auto& [name, corners] : traces_) {
      draw_trace(name, corners, y);
      y += kTracePitch;
    }
    std::vector<double> row_ends;
    for (const Interval& interval : cycle_.intervals) draw_dimension(interval, y + 16, row_ends);
    const double height = y + kDimensionPitch * row_ends.size() + 10;

    std::string guides;
    for (const Picoseconds time_ps : edges_ps_) {
      guides += fmt::format(
          R"(<path class="guide" d="M{0:.0f} 20V{1:.0f}"/><text class="time" x="{0:.0f}" y="13">{2}</text>)",
          x_of(time_ps), height - 10, edges_ps_.size() <= 14 ? format_time(time_ps) : "");
    }
    return fmt::format(
        R"(<svg class="sequence" role="img" aria-label="Power sequence" viewBox="0 0 {} {:.0f}">{}{}</svg>)",
        kDrawingWidth, height, guides, shapes_);
  }

 private:
  void add_trace(const char* name, std::vector<Corner> corners) {
    if (corners.empty()) return;
    for (const Corner& corner : std::span(corners).subspan(1)) edges_ps_.insert(corner.time_ps);
    traces_.emplace_back(name, std::move(corners));
  }

  [[nodiscard]] double x_of(Picoseconds time_ps) const {
    const auto rank = std::distance(edges_ps_.begin(), edges_ps_.lower_bound(time_ps));
    return kLeft + (kDrawingWidth - kLeft - 20) * (rank + 0.5) / edges_ps_.size();
  }

  void draw_trace(const char* name, std::span<const Corner> corners, double top) {
    const auto y_of = [&](const Corner& corner) { return top + kTraceHeight * (1 - corner.level); };
    std::string path = fmt::format("M{} {:.0f}", kLeft - 50, y_of(corners.front()));
    for (const Corner& corner : corners.subspan(1))
      path += fmt::format("L{:.0f} {:.0f}", x_of(corner.time_ps), y_of(corner));
    shapes_ += fmt::format(
        R"(<text class="name" x="0" y="{0:.0f}">{1}</text>)"
        R"(<path class="area" d="{2}H{3}V{4:.0f}H{5}Z"/><path class="trace" d="{2}H{3}"/>)",
        top + 22, name, path, kDrawingWidth, top + kTraceHeight, kLeft - 50);
  }

  // On the first row that has room for its label.
  void draw_dimension(const Interval& interval, double top, std::vector<double>& row_ends) {
    const auto [left, right] = std::minmax({x_of(interval.start_ps), x_of(interval.end_ps)});
    const double middle = (left + right) / 2;
    auto row = std::ranges::find_if(row_ends, [&, start = std::min(left, middle - kLabelWidth / 2)](
                                                  double end) { return end <= start; });
    if (row == row_ends.end()) row = row_ends.insert(row, 0);
    *row = std::max(right, middle + kLabelWidth / 2);

    const Figure& limit = limits_[interval.quantity];
    const std::string_view rule = to_string(rule_of(interval.quantity));
    shapes_ += fmt::format(
        R"(<g class="dimension {0}"><title>{1}</title><path d="M{2:.0f} {4:.0f}H{3:.0f}m-7 -4l7 4l-7 4M{2:.0f} {4:.0f}m7 -4l-7 4l7 4"/>)"
        R"(<text x="{5:.0f}" y="{4:.0f}" dy="-7">{6} = {7} ms</text><text class="limit" x="{5:.0f}" y="{4:.0f}" dy="15">{8}</text></g>)",
        style_of(interval), rule, left, right, top + kDimensionPitch * (row - row_ends.begin()),
        middle,
        escape_markup(limit.symbol.empty() ? rule.substr(rule.find('.') + 1) : limit.symbol),
        format_number(interval.value), describe_limit(limit, "ms"));
  }

  const Limits limits_;
  const PowerCycle& cycle_;
  std::vector<std::pair<const char*, std::vector<Corner>>> traces_;
  std::set<Picoseconds> edges_ps_;
  std::string shapes_;
};

}  // namespace

const char* style_of(const Interval& interval) {
  if (interval.result == Result::not_observed) return "skipped";
  return interval.result == Result::passed ? "pass" : "fail";
}

std::string draw_sequence(const Panel& panel, const PowerCycle& cycle) {
  return SequenceDrawing(panel, cycle).draw();
}

}  // namespace vpanel
