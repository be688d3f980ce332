#pragma once

#include <imgui/imgui.h>

#include <cstdint>
#include <cstring>

namespace vpanel {

/// What Dear ImGui's texture handles stand for. All but the first draw upright rectangles only.
enum class Paint : std::uint8_t {
  interface,       ///< The font atlas, blended.
  shrunk_picture,  ///< The glass's picture, each pixel of the screen the mean of those it covers.
  sharp_picture,   ///< The same in square pixels.
  filter,          ///< Multiplies what lies beneath by the rectangle's colour.
};

// A handle is a pointer up to Dear ImGui 1.91.3, and an integer since. Zero is no texture.

inline ImTextureID texture_id(Paint paint) {
  const std::uint8_t number = static_cast<std::uint8_t>(paint) + 1;
  ImTextureID id{};
  std::memcpy(static_cast<void*>(&id), &number, 1);
  return id;
}

inline Paint paint_of(const ImDrawCmd& command) {
  const auto id = command.GetTexID();
  std::uint8_t number = 0;
  std::memcpy(&number, static_cast<const void*>(&id), 1);
  return static_cast<Paint>(number - 1);
}

}  // namespace vpanel
