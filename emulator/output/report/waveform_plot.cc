#include "emulator/output/report/waveform_plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/text.h"
#include "emulator/module/power/rail_tracker.h"
#include "emulator/output/report/markup.h"
#include "emulator/output/report/page.h"
#include "emulator/output/report/sequence_drawing.h"
#include "lvds/findings/rule.h"
#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

constexpr double kPlotLeft = 78;
constexpr double kPlotRightMargin = 50;
constexpr double kPlotTop = 24;
constexpr double kAnalogHeight = 110;
constexpr double kProbeHeight = 48;
constexpr double kSwitchHeight = 22;
constexpr double kLaneGap = 16;

bool is_analog(Channel channel) {
  return channel == Channel::supply_v || channel >= Channel::lamp_current_ma;
}

// 1, 2 or 5 times a power of ten, and no less than `least`.
double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

// The band of the plot in which one signal is drawn, and the values at its two borders.
struct PlotLane {
  double top = 0;
  double height = 0;
  double least = 0;
  double most = 1;

  void include(std::span<const TracePoint> points) {
    for (const TracePoint& point : points) {
      least = std::fmin(least, point.value);
      most = std::fmax(most, point.value);
    }
  }
  [[nodiscard]] double y_of(double value) const {
    return top + height * (most - value) / (most - least);
  }
};

class WaveformPlot {
 public:
  WaveformPlot(const Panel& panel, const Waveforms& waveforms, double width)
      : panel_(panel), waveforms_(waveforms), right_(width - kPlotRightMargin) {
    for (const auto& [channel, points] : waveforms.tracks) {
      // A PWM that may be aliased is read as its duty.
      const auto found =
          waveforms.recorded.find(channel == Channel::pwm_duty ? Channel::pwm : channel);
      const RecordedTrack recorded =
          found == waveforms.recorded.end() ? RecordedTrack{} : found->second;
      if (is_analog(channel)) {
        draw_analog(channel, points, recorded.points);
      } else {
        draw_switch(channel, points, recorded);
      }
    }
    draw_time_axis();
  }

  void mark(const Interval& interval, const Figure& limit, bool is_labelled) {
    const auto [left, right] = std::minmax({x_of(interval.start_ps), x_of(interval.end_ps)});
    const std::string label =
        fmt::format("{}{}{} ms", escape_markup(limit.symbol), limit.symbol.empty() ? "" : " = ",
                    format_number(interval.value));
    behind_ += fmt::format(
        R"(<g class="span {}"><title>{}: {}</title><rect x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)"
        R"(<text x="{:.1f}" y="14">{}</text></g>)",
        style_of(interval), to_string(rule_of(interval.quantity)), label, left, kPlotTop - 4,
        std::max(1.0, right - left), bottom_ - kPlotTop - 4, (left + right) / 2,
        is_labelled || right - left > 80 ? label : "");
  }

  void mark(const Finding& finding) {
    if (finding.time_ps < waveforms_.from_ps || finding.time_ps > waveforms_.to_ps) return;
    lanes_ += fmt::format(
        R"(<path class="mark {}" d="M{:.1f} {}V{}l-5 8h10l-5 -8"><title>{}: {}</title></path>)",
        to_string(finding.severity), x_of(finding.time_ps), kPlotTop - 4, bottom_ - 8,
        to_string(finding.rule), escape_markup(finding.message));
  }

  [[nodiscard]] std::string svg() const {
    return fmt::format(
        R"(<svg class="waveforms" role="img" aria-label="Power signals" viewBox="0 0 {} {}">{}{}</svg>)",
        right_ + kPlotRightMargin, bottom_ + 18, behind_, lanes_);
  }

 private:
  [[nodiscard]] double x_of(Picoseconds time_ps) const {
    const auto span_ps = static_cast<double>(waveforms_.to_ps - waveforms_.from_ps);
    const double part = static_cast<double>(time_ps - waveforms_.from_ps) / span_ps;
    return std::lerp(kPlotLeft, right_, std::clamp(part, 0.0, 1.0));
  }

  // A point outside the plot is moved along its line to the border.
  [[nodiscard]] double value_inside(const std::vector<TracePoint>& points,
                                    std::size_t index) const {
    const TracePoint& point = points[index];
    const Picoseconds time_ps = std::clamp(point.time_ps, waveforms_.from_ps, waveforms_.to_ps);
    const std::size_t other = time_ps > point.time_ps ? index + 1 : index - 1;
    if (time_ps == point.time_ps || other >= points.size() ||
        points[other].time_ps == point.time_ps)
      return point.value;
    const double part = static_cast<double>(time_ps - point.time_ps) /
                        static_cast<double>(points[other].time_ps - point.time_ps);
    return std::lerp(point.value, points[other].value, std::min(part, 1.0));
  }

  PlotLane add_lane(std::string_view name, double height, double most) {
    lanes_ += fmt::format(R"(<text class="lane" x="0" y="{:.0f}">{}</text>)",
                          bottom_ + height / 2 + 4, name);
    return {std::exchange(bottom_, bottom_ + height + kLaneGap), height, 0, most};
  }

  void draw_trace(const PlotLane& lane, const std::vector<TracePoint>& points, const char* style) {
    std::string path;
    bool is_drawing = false;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double value = value_inside(points, i);
      if (!std::isnan(value))
        path += fmt::format("{}{:.1f} {:.1f}", is_drawing ? 'L' : 'M', x_of(points[i].time_ps),
                            lane.y_of(value));
      is_drawing = !std::isnan(value);
    }
    if (!path.empty()) lanes_ += fmt::format(R"(<path class="{}" d="{}"/>)", style, path);
  }

  void draw_threshold(const PlotLane& lane, double value, const char* unit) {
    lanes_ += fmt::format(
        R"(<path class="threshold" d="M{} {:.1f}H{}"/><text class="level" x="{}" y="{:.1f}">{:.3g} {}</text>)",
        kPlotLeft, lane.y_of(value), right_, right_ + 4, lane.y_of(value) + 4, value, unit);
  }

  void draw_analog(Channel channel, const std::vector<TracePoint>& points,
                   const std::vector<TracePoint>& recorded) {
    const bool is_supply = channel == Channel::supply_v;
    const char* unit = is_supply ? "V" : "mA";
    const Figure& range = is_supply ? panel_.supply.voltage_v : panel_.backlight.current_ma;
    const RailThresholds rail(panel_);
    PlotLane lane = add_lane(is_supply ? "vcc" : "current", kAnalogHeight,
                             1.05 * range.max.value_or(is_supply ? rail.nominal_v : 1));
    lane.include(points);
    lane.include(recorded);
    if (range.max) {
      const double top = lane.y_of(*range.max);
      lanes_ +=
          fmt::format(R"(<rect class="range" x="{}" y="{:.1f}" width="{}" height="{:.1f}"/>)",
                      kPlotLeft, top, right_ - kPlotLeft, lane.y_of(range.min.value_or(0)) - top);
      draw_threshold(lane, *range.max, unit);
    }
    if (is_supply) {
      draw_threshold(lane, rail.off_v, unit);
      draw_threshold(lane, rail.on_v, unit);
    } else if (range.min) {
      draw_threshold(lane, *range.min, unit);
    }
    draw_trace(lane, recorded, "recorded");
    draw_trace(lane, points, "trace");
  }

  // The volts stand above the state that was read from them, which may be their inverse.
  void draw_switch(Channel channel, const std::vector<TracePoint>& points,
                   const RecordedTrack& recorded) {
    const bool has_volts = !recorded.points.empty();
    if (has_volts) {
      constexpr double kLaneSwingV = 0.2;
      PlotLane lane = add_lane(to_string(channel), kProbeHeight,
                               std::max(kLaneSwingV, 2 * recorded.threshold_v.value_or(0)));
      lane.include(recorded.points);
      if (recorded.threshold_v) draw_threshold(lane, *recorded.threshold_v, "V");
      draw_trace(lane, recorded.points, "recorded");
      bottom_ -= kLaneGap * 3 / 4;
    }
    PlotLane lane = add_lane(has_volts ? "" : to_string(channel),
                             has_volts ? kSwitchHeight / 2 : kSwitchHeight, 1);
    lane.include(points);
    draw_trace(lane, points, "trace");
  }

  void draw_time_axis() {
    constexpr double kLabelPitch = 85;
    const double span_ms = to_milliseconds(waveforms_.to_ps - waveforms_.from_ps);
    const double step_ms = round_step(span_ms * kLabelPitch / (right_ - kPlotLeft));
    const double first = std::ceil(to_milliseconds(waveforms_.from_ps) / step_ms);
    for (int i = 0; i <= span_ms / step_ms; ++i) {
      const double time_ms = (first + i) * step_ms + 0.0;
      if (time_ms > to_milliseconds(waveforms_.to_ps)) break;
      const bool in_seconds = step_ms >= 500;
      behind_ += fmt::format(
          R"(<path class="guide" d="M{0:.1f} {1}V{2}"/><text class="time" x="{0:.1f}" y="{3}">{4:.10g} {5}</text>)",
          x_of(from_seconds(time_ms / 1e3)), kPlotTop - 4, bottom_ - 4, bottom_ + 12,
          in_seconds ? time_ms / 1e3 : time_ms, in_seconds ? "s" : "ms");
    }
  }

  const Panel& panel_;
  const Waveforms& waveforms_;
  double right_;
  double bottom_ = kPlotTop;
  std::string behind_;
  std::string lanes_;
};

std::string zoom_card(const Panel& panel, const Limits& limits, const Zoom& zoom,
                      std::span<const Finding> findings) {
  WaveformPlot plot(panel, zoom.waveforms, 540);
  std::string caption;
  if (zoom.interval) {
    const Figure& limit = limits[zoom.interval->quantity];
    plot.mark(*zoom.interval, limit, /*is_labelled=*/true);
    caption = zoom.interval->result == Result::not_observed ? "too coarse to judge"
                                                            : describe_limit(limit, "ms");
  }
  for (const Finding& finding : findings) {
    if (finding.rule == zoom.rule) plot.mark(finding);
  }
  return fmt::format(R"(<div class="card"><h3>{} <span class="faint">{}</span></h3>{}</div>)",
                     to_string(zoom.rule), caption, plot.svg());
}

std::string edge_card(const Panel& panel, const Waveforms& edge) {
  const auto& [channel, points] = *edge.tracks.begin();
  return fmt::format(
      R"(<div class="card"><h3>{} <span class="faint">switches {}</span></h3>{}</div>)",
      to_string(channel), points.front().value == 0 ? "on" : "off",
      WaveformPlot(panel, edge, 540).svg());
}

}  // namespace

std::string plot_waveforms(const Panel& panel, const Evidence& evidence,
                           std::span<const Finding> findings) {
  const auto& tracks = evidence.waveforms.tracks;
  if (tracks.size() == tracks.count(Channel::video)) return "";
  const Limits limits(panel);
  WaveformPlot overview(panel, evidence.waveforms, 1080);
  std::string cards;
  for (const Zoom& zoom : evidence.zooms) {
    if (zoom.interval)
      overview.mark(*zoom.interval, limits[zoom.interval->quantity], /*is_labelled=*/false);
    cards += zoom_card(panel, limits, zoom, findings);
  }
  for (const Finding& finding : findings) overview.mark(finding);
  std::string edges;
  for (const Waveforms& edge : evidence.edges) edges += edge_card(panel, edge);
  std::string caption = "The whole run, to scale.";
  if (!evidence.waveforms.recorded.empty())
    caption += " Grey is what the instrument recorded, and blue how it was read.";
  return html_card(caption, overview.svg()) +
         fmt::format("<div class=\"zooms\">{}</div>\n<div class=\"zooms\">{}</div>\n", cards,
                     edges);
}

}  // namespace vpanel
