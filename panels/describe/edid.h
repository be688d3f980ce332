#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "panels/panel.h"

namespace vpanel {

inline constexpr std::size_t kEdidBlockBytes = 128;
inline constexpr std::string_view kEdidHeader{"\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00", 8};

using EdidBlock = std::array<std::uint8_t, kEdidBlockBytes>;

/// The panel as an EDID 1.4 of one block, with its typical mode as the preferred timing. Throws
/// Error for the ideal panel, and for a mode that the format's fields cannot hold.
EdidBlock edid_of(const Panel& panel);

/// What the last byte of `block` must be.
std::uint8_t edid_checksum(const EdidBlock& block);

/// Where things are in the first block.
namespace edid_layout {
inline constexpr int kMaker = 8;
inline constexpr int kYear = 17;
inline constexpr int kVersion = 18;
inline constexpr int kInput = 20;
inline constexpr int kSizeCm = 21;
inline constexpr int kGamma = 23;
inline constexpr int kFeatures = 24;
inline constexpr int kColorLowBits = 25;
inline constexpr int kColorHighBits = 27;
inline constexpr int kStandardTimings = 38;
inline constexpr int kDescriptors = 54;
inline constexpr int kDescriptorBytes = 18;
inline constexpr int kExtensions = 126;

inline constexpr std::uint8_t kNameTag = 0xFC;
inline constexpr std::uint8_t kRangeTag = 0xFD;
inline constexpr std::uint8_t kTextTag = 0xFE;
inline constexpr std::uint8_t kUnusedTag = 0x10;
}  // namespace edid_layout

}  // namespace vpanel
