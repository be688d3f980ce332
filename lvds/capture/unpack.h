#pragma once

#include <cstdint>
#include <memory>

#include "lvds/capture/byte_reader.h"

namespace vpanel {

enum class Packing { none, deflate, zlib, gzip, lz4, fastlz };

/// Unpacks one block inside a file as it is read, in constant memory. The block must hold `size`
/// bytes, and no more are ever given.
std::unique_ptr<ByteSource> unpack(ByteReader packed, Packing packing, std::uint64_t size);

/// The same, for a block that holds fields.
ByteReader unpack_fields(ByteReader packed, Packing packing, std::uint64_t size);

}  // namespace vpanel
