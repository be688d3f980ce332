#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "base/text.h"
#include "emulator/monitor/window/panes.h"
#include "emulator/monitor/window/theme.h"

namespace vpanel {
namespace {

void draw_transport_buttons(UiState& ui) {
  const float em = ImGui::GetFontSize();
  if (row_button("Back", false, "left arrow")) ui.paused_playhead().step_back();
  ui.controls.paused ^= row_button("Pause", ui.controls.paused, "space");
  if (row_button("Step", false, "right arrow")) ui.paused_playhead().step();
  if (!ui.status.is_live) {
    ui.controls.loops ^= row_button("Loop", ui.controls.loops, "L");
    const double speed = ui.controls.speed;
    const std::string label = speed < 1 ? fmt::format("1/{:.0f} x###speed", 1 / speed)
                                        : fmt::format("{:.0f} x###speed", speed);
    if (row_button(label.c_str(), speed != 1, "[ and ]", 4.4F * em))
      ui.change_speed(speed > 1 || speed < 0.01 ? 1 / speed : 0.25);
  }
  if (row_button(fmt::format("{:.0f} %###zoom", 100 * ui.viewport.zoom()).c_str(), false,
                 "+, -, 0 to fit, 9 for actual size", 4.6F * em)) {
    ui.viewport.fit();
  }
}

std::string describe_position(const UiState& ui) {
  if (const auto target_ps = ui.player->playhead().target_ps()) {
    const Results& results = ui.status.results;
    return *target_ps > results.end_ps
               ? " Going to the end"
               : " Going to " + format_time(std::max(*target_ps, results.start_ps));
  }
  if (!ui.showing) return " No picture yet";
  return fmt::format(" Frame {} at {}", ui.showing->period.index,
                     format_time(ui.showing->period.start_ps));
}

std::string describe_progress(const UiState& ui) {
  const PlayerStatus& status = ui.status;
  std::string text = counted(status.results.measurements.frame_count, "frame") + " checked";
  if (status.judged_ratio) text += fmt::format(" ({:.0f} %)", 100 * *status.judged_ratio);
  if (!ui.controls.paused) text += fmt::format(", {:.0f} a second shown", ui.presented_hz);
  return status.skipped > 0 ? text + fmt::format(", {} skipped", status.skipped) : text;
}

}  // namespace

void draw_transport(UiState& ui, const Area& area) {
  begin_area("transport", area, kNoScrolling);
  draw_transport_buttons(ui);
  ImGui::AlignTextToFramePadding();
  colored_text(kTextColor, describe_position(ui));
  ImGui::SameLine(0, ImGui::GetFontSize());
  const std::string progress = describe_progress(ui);
  const float spare = ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(progress.c_str()).x;
  ImGui::SetCursorPosX(ImGui::GetCursorPosX() + std::max(0.0F, spare));
  colored_text(kFaintColor, spare >= 0 ? progress : progress.substr(0, progress.find(',')));
  draw_timeline(ui);
  ImGui::End();
}

}  // namespace vpanel
