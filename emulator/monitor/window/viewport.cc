#include "emulator/monitor/window/viewport.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "emulator/monitor/window/present/paint.h"

namespace vpanel {
namespace {

constexpr float kStripeZoom = 6;
constexpr float kMaxZoom = 128;

}  // namespace

void Viewport::place(const Area& area, Extent picture) {
  area_ = area;
  picture_ = picture;
  if (!zoom_) center_ = {picture.width / 2.0F, picture.height / 2.0F};
  center_ = {std::clamp<float>(center_.x, 0, picture.width),
             std::clamp<float>(center_.y, 0, picture.height)};
}

float Viewport::zoom() const {
  const float fitting = std::min(area_.size.x / std::max(1, picture_.width),
                                 area_.size.y / std::max(1, picture_.height));
  // Whole steps keep the pixels of a small panel alike.
  return zoom_.value_or(fitting >= 1 ? std::floor(fitting) : std::max(fitting, 1e-3F));
}

ImVec2 Viewport::origin() const {
  return {std::round(area_.origin.x + area_.size.x / 2 - center_.x * zoom()),
          std::round(area_.origin.y + area_.size.y / 2 - center_.y * zoom())};
}

void Viewport::zoom_about(float factor, ImVec2 fixed) {
  const float before = zoom();
  const float after =
      std::clamp(std::exp2(std::round(std::log2(before * factor))), 0.125F, kMaxZoom);
  center_ = {fixed.x + (center_.x - fixed.x) * before / after,
             fixed.y + (center_.y - fixed.y) * before / after};
  zoom_ = after;
}

std::optional<ImVec2> Viewport::pointer() const {
  const ImVec2 mouse = ImGui::GetIO().MousePos;
  const ImVec2 point{(mouse.x - origin().x) / zoom(), (mouse.y - origin().y) / zoom()};
  const Area picture{{}, ImVec2(picture_.width, picture_.height)};
  return area_.contains(mouse) && picture.contains(point) ? std::optional(point) : std::nullopt;
}

ImVec2 Viewport::pointer_share() const {
  const ImVec2 mouse = ImGui::GetIO().MousePos;
  const auto share = [&](float offset, int pixels) {
    return std::clamp((offset + 0.5F) / zoom() / std::max(1, pixels), 0.0F, 1.0F);
  };
  return {share(mouse.x - origin().x, picture_.width),
          share(mouse.y - origin().y, picture_.height)};
}

bool Viewport::follow_pointer() {
  const ImGuiIO& io = ImGui::GetIO();
  if (io.MouseWheel != 0 && !io.WantCaptureMouse)
    zoom_about(std::exp2(io.MouseWheel), pointer().value_or(center_));
  const bool is_click = is_pressed_ && !is_dragging_ && !io.MouseDown[0];
  is_pressed_ =
      io.MouseDown[0] && (is_pressed_ || (ImGui::IsMouseClicked(0) && !io.WantCaptureMouse));
  is_dragging_ = is_pressed_ && ImGui::IsMouseDragging(0);
  if (is_dragging_) {
    zoom_ = zoom();
    center_ = {center_.x - io.MouseDelta.x / zoom(), center_.y - io.MouseDelta.y / zoom()};
  }
  return is_click;
}

void Viewport::draw_pin(int x, int y) const {
  const float scale = zoom();
  const ImVec2 at{std::round(origin().x + x * scale), std::round(origin().y + y * scale)};
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.PushClipRect(area_.origin, area_.end());
  for (const auto& [gap, color] :
       {std::pair(4.0F, IM_COL32_WHITE), std::pair(5.0F, IM_COL32_BLACK)})
    list.AddRect({at.x - gap, at.y - gap},
                 {at.x + std::ceil(scale) + gap, at.y + std::ceil(scale) + gap}, color);
  list.PopClipRect();
}

void Viewport::draw(View view) const {
  const float scale = zoom();
  const ImVec2 at = origin();
  const ImVec2 end = area_.end();
  // Only the pixels in sight are drawn: a rectangle far beyond the window is slow, and inexact.
  const ImVec2 first{std::max(0.0F, std::floor((area_.origin.x - at.x) / scale)),
                     std::max(0.0F, std::floor((area_.origin.y - at.y) / scale))};
  const ImVec2 last{std::min<float>(picture_.width, std::ceil((end.x - at.x) / scale)),
                    std::min<float>(picture_.height, std::ceil((end.y - at.y) / scale))};
  if (first.x >= last.x || first.y >= last.y) return;

  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.PushClipRect(area_.origin, end);
  list.AddImage(texture_id(scale < 1 ? Paint::shrunk_picture : Paint::sharp_picture),
                {at.x + first.x * scale, at.y + first.y * scale},
                {at.x + last.x * scale, at.y + last.y * scale},
                {first.x / picture_.width, first.y / picture_.height},
                {last.x / picture_.width, last.y / picture_.height});
  if (view != View::data && scale >= kStripeZoom && zoom_) draw_stripes(list, first, last);
  list.PopClipRect();
}

void Viewport::draw_stripes(ImDrawList& list, ImVec2 first, ImVec2 last) const {
  constexpr std::array kFilters{IM_COL32(255, 0, 0, 255), IM_COL32(0, 255, 0, 255),
                                IM_COL32(0, 0, 255, 255)};
  const float scale = zoom();
  const ImVec2 at = origin();
  const ImVec2 from{at.x + first.x * scale, at.y + first.y * scale};
  const ImVec2 to{at.x + last.x * scale, at.y + last.y * scale};
  list.PushTextureID(texture_id(Paint::filter));
  for (int stripe = 3 * static_cast<int>(first.x); stripe < 3 * static_cast<int>(last.x);
       ++stripe) {
    const float left = std::round(at.x + stripe * scale / 3);
    const float right = std::round(at.x + (stripe + 1) * scale / 3);
    const float gap = std::floor(scale / 16);
    list.AddRectFilled({left, from.y}, {right, to.y}, kFilters[stripe % 3]);
    if (gap > 0) list.AddRectFilled({right - gap, from.y}, {right, to.y}, IM_COL32_BLACK);
  }
  for (int row = static_cast<int>(first.y) + 1; row <= static_cast<int>(last.y); ++row) {
    list.AddRectFilled({from.x, at.y + row * scale - std::ceil(scale / 8)},
                       {to.x, at.y + row * scale}, IM_COL32_BLACK);
  }
  list.PopTextureID();
}

}  // namespace vpanel
