#pragma once

#include <isa-l/crc.h>

#include <cstdint>
#include <string_view>

#include "base/time.h"

// The layout of a .lvds recording, which docs/recording.md describes. Released files must open for
// ever: add records, and never change one.

namespace vpanel::recording {

/// As PNG's, it does not survive a transfer that mangles line ends or the eighth bit.
inline constexpr std::string_view kMagic = "\x89LVDS\r\n\x1a";
inline constexpr std::uint32_t kVersion = 1;

/// Room for the largest picture and the records that wait with it.
inline constexpr std::uint32_t kMaxChunkBytes = 136 << 20;

inline constexpr std::uint32_t kMaxTextBytes = 4096;
inline constexpr Picoseconds kMaxDoubtPs = kMaxTime / 16;

/// Followed by one zstd frame of whole records. A chunk of no bytes ends the recording.
struct ChunkHeader {
  std::uint32_t stored_bytes;
  std::uint32_t record_bytes;
  std::uint32_t stored_crc;
  std::uint32_t header_crc;  ///< Of the three above, so that a damaged size is never trusted.
};

/// A record is its tag and its size, 32 bits each, and then its fields.
enum class Tag : std::uint32_t {
  link = 1,
  words,
  picture,
  frame,
  level,
  idle,
  finding,
  observed,
  observation,
  unobserved,
  signal,
  link_detail,
  level_doubt,
  measurement,
  outage,
  finding_end
};

inline std::uint32_t crc_of(const void* bytes, std::size_t size) {
  return crc32_gzip_refl(0, static_cast<const unsigned char*>(bytes), size);
}

inline std::uint32_t crc_of(const ChunkHeader& header) {
  return crc_of(&header, sizeof header - sizeof header.header_crc);
}

}  // namespace vpanel::recording
