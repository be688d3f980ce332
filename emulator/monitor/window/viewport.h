#pragma once

#include <optional>

#include "emulator/monitor/window/area.h"
#include "emulator/monitor/window/present/presenter.h"

namespace vpanel {

/// The glass in its part of the window, zoomed and panned.
class Viewport {
 public:
  /// Call each frame, before the rest.
  void place(const Area& area, Extent picture);

  /// From six screen pixels to one of the panel's, the glass shows its stripes and its black
  /// matrix.
  void draw(View view) const;

  /// A frame around one pixel of the panel.
  void draw_pin(int x, int y) const;

  /// The wheel zooms about the pointer, and dragging pans. True for a click that was no drag.
  bool follow_pointer();

  void zoom_by(float factor) { zoom_about(factor, center_); }
  void zoom_to_actual_size() { zoom_ = 1; }
  void fit() { zoom_.reset(); }

  /// Where the pointer is on the panel, in pixels; nothing if it is elsewhere.
  [[nodiscard]] std::optional<ImVec2> pointer() const;

  /// The same from 0 to 1 across the panel, or the nearest place on its edge.
  [[nodiscard]] ImVec2 pointer_share() const;

  [[nodiscard]] float zoom() const;

 private:
  void zoom_about(float factor, ImVec2 fixed);
  [[nodiscard]] ImVec2 origin() const;
  void draw_stripes(ImDrawList& list, ImVec2 first, ImVec2 last) const;

  Area area_;
  Extent picture_;
  std::optional<float> zoom_;  // Unset: the whole picture fits.
  ImVec2 center_;              // The point of the panel that is in the middle of the area.
  bool is_pressed_ = false;
  bool is_dragging_ = false;
};

}  // namespace vpanel
