#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <optional>
#include <ranges>
#include <string>
#include <vector>

#include "base/unicode.h"
#include "emulator/monitor/window/panes.h"
#include "emulator/monitor/window/theme.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// Five rows of one height: the ticks, the findings, and the three signals.
class TimelineDrawing {
 public:
  static constexpr int kRows = 5;

  explicit TimelineDrawing(const TimeAxis& axis)
      : axis_(axis),
        corner_(ImGui::GetCursorScreenPos()),
        left_(corner_.x + 4.2F * em_),
        width_(std::max(1.0F, ImGui::GetContentRegionAvail().x - 4.2F * em_)) {}

  [[nodiscard]] Area area() const { return {{left_, corner_.y}, {width_, kRows * row_}}; }
  [[nodiscard]] double place_at(float x) const {
    return std::clamp((x - left_) / width_, 0.F, 1.F);
  }
  [[nodiscard]] bool is_findings_row(float y) const { return y >= top_of(1) && y < top_of(2); }

  // Times out of view lie just outside.
  [[nodiscard]] float x_of(Picoseconds time_ps) const {
    return std::round(left_ +
                      width_ * static_cast<float>(std::clamp(axis_.place_of(time_ps), -0.1, 1.1)));
  }

  void draw_wells() const {
    int row = 0;
    for (const char* name : {"findings", "supply", "video", "light"}) {
      list_.AddText({corner_.x, top_of(++row)}, kFaintColor, name);
      fill(row, left_, left_ + width_, kWellColor);
    }
  }

  void draw_ticks() const {
    for (const TimeAxis::Tick& tick : axis_.ticks(static_cast<int>(width_ / (6 * em_)))) {
      const float x = std::round(left_ + width_ * static_cast<float>(tick.place));
      list_.AddRectFilled({x, top_of(0) + 2}, {x + 1, top_of(kRows)}, IM_COL32(128, 137, 150, 90));
      if (x + 4 + ImGui::CalcTextSize(tick.label.c_str()).x <= left_ + width_)
        list_.AddText({x + 4, top_of(0)}, kFaintColor, tick.label.c_str());
    }
  }

  void draw_power(const std::deque<PowerStep>& steps, Picoseconds end_ps) const {
    constexpr std::array kColors{kGoodColor, kAccentColor, kWarningColor};
    for (int signal = 0; signal < std::ssize(kColors); ++signal) {
      for (std::size_t i = 0; i < steps.size(); ++i) {
        const std::optional<bool> level = steps[i].levels[signal];
        const float from = x_of(steps[i].time_ps);
        const float to = x_of(i + 1 < steps.size() ? steps[i + 1].time_ps : end_ps);
        if (level)
          fill(2 + signal, from, std::max(to, from + 1), kColors[signal], /*is_low=*/!*level);
      }
      if (steps.empty() || !steps.back().levels[signal])
        list_.AddText({left_ + width_ - 6.6F * em_, top_of(2 + signal)}, kFaintColor,
                      "not observed");
    }
  }

  void draw_finding(const Finding& finding) const {
    const float x = x_of(finding.time_ps);
    fill(1, x - em_ / 5, x + em_ / 5, color_of(finding));
    list_.AddRectFilled({x, top_of(2) - 2}, {x + 1, top_of(kRows)}, color_of(finding));
  }

  // As wide as the frame period that is on the glass.
  void draw_playhead(const TimedRefresh& period) const {
    const float x = x_of(period.start_ps);
    list_.AddRectFilled({x, top_of(0)}, {x_of(period.end_ps), top_of(kRows)},
                        IM_COL32(255, 255, 255, 40));
    list_.AddRectFilled({x, top_of(0)}, {x + std::round(em_ / 8), top_of(kRows)}, kTextColor);
  }

 private:
  [[nodiscard]] float top_of(int row) const { return corner_.y + static_cast<float>(row) * row_; }

  void fill(int row, float from, float to, ImU32 color, bool is_low = false) const {
    const float bottom = top_of(row + 1) - 3;
    list_.AddRectFilled({from, is_low ? bottom - 1 : top_of(row) + 3}, {to, bottom}, color);
  }

  const TimeAxis& axis_;
  ImDrawList& list_ = *ImGui::GetWindowDrawList();
  const float em_ = ImGui::GetFontSize();
  const float row_ = em_ + 1;
  const ImVec2 corner_;
  const float left_;
  const float width_;
};

void obey_pointer_on_axis(UiState& ui, const TimelineDrawing& drawing,
                          const std::vector<Finding>& findings) {
  const ImGuiIO& io = ImGui::GetIO();
  const Area area = drawing.area();
  const double place = drawing.place_at(io.MousePos.x);
  ImGui::SetCursorScreenPos(area.origin);
  ImGui::InvisibleButton("axis", area.size,
                         ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight);
  const bool is_hovered = ImGui::IsItemHovered();
  if (is_hovered && io.MouseWheel != 0) ui.axis.zoom(std::exp2(io.MouseWheel), place);
  if (ImGui::IsItemActive() && io.MouseDown[1]) return ui.axis.pan(-io.MouseDelta.x / area.size.x);

  const auto distance = [&](const Finding& finding) {
    return std::abs(drawing.x_of(finding.time_ps) - io.MousePos.x);
  };
  const auto nearest = std::ranges::min_element(findings, {}, distance);
  if (is_hovered && drawing.is_findings_row(io.MousePos.y) && nearest != findings.end() &&
      distance(*nearest) < ImGui::GetFontSize() / 2) {
    tooltip(std::string(to_string(nearest->rule)) + ": " + printable(nearest->message));
    if (ImGui::IsItemActivated()) ui.go_to_finding(nearest - findings.begin());
  } else if (ImGui::IsItemActivated() || (ImGui::IsItemActive() && io.MouseDelta.x != 0)) {
    ui.paused_playhead().seek(ui.axis.time_at(place));
  } else if (is_hovered) {
    tooltip(format_time(ui.axis.time_at(place)));
  }
}

}  // namespace

void draw_timeline(UiState& ui) {
  const Results& results = ui.status.results;
  const TimedRefresh shown = ui.showing ? ui.showing->period : TimedRefresh{};
  const Picoseconds end_ps = std::max(results.end_ps, ui.showing ? shown.start_ps : -kMaxTime);
  ui.axis.follow(results.start_ps, end_ps, shown.start_ps, ui.status.is_live);
  const std::vector<Finding> findings = by_importance(results.findings);

  const TimelineDrawing drawing(ui.axis);
  const Area area = drawing.area();
  drawing.draw_wells();
  ImGui::PushClipRect(area.origin, area.end(), true);
  drawing.draw_power(results.power, end_ps);
  drawing.draw_ticks();
  if (ui.showing) drawing.draw_playhead(shown);
  // The most important comes out on top.
  for (const Finding& finding : std::views::reverse(findings)) drawing.draw_finding(finding);
  ImGui::PopClipRect();
  obey_pointer_on_axis(ui, drawing, findings);
}

}  // namespace vpanel
