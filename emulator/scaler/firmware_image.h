#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/input.h"

namespace vpanel::rtd2660 {

using Bytes = std::vector<std::uint8_t>;

/// Vendor images are half of this, and keep their settings beyond their end.
inline constexpr std::size_t kFlashBytes = 512 << 10;

/// The whole flash, with a raw binary or an Intel hex file in it and 0xFF elsewhere. Throws Error.
Bytes read_firmware_image(Input input);

/// What firmware has stored, as Intel hex: the parts of `flash` that differ from `image`, and the
/// EEPROM. It holds no code, so it can be laid over a newer image.
std::string write_settings(const Bytes& image, const Bytes& flash, const Bytes& eeprom);

/// Throws Error for a file that `write_settings` did not make.
void read_settings(Input input, Bytes& flash, Bytes& eeprom);

}  // namespace vpanel::rtd2660
