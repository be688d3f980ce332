#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/input.h"

namespace vpanel {

static_assert(std::endian::native == std::endian::little);

/// A part of a binary file, for messages: "a.fst: byte 330: the time table is cut off".
struct FilePart {
  std::string file;
  std::uint64_t offset = 0;
  std::string name;

  [[noreturn]] void fail(const std::string& predicate) const;
};

/// Takes the fields of a binary format from a stream. Reading past the end throws Error.
class ByteReader {
 public:
  ByteReader(std::unique_ptr<ByteSource> source, FilePart part)
      : source_(std::move(source)), part_(std::move(part)) {}

  /// What is at hand, which is less than `size` only at the end. Valid until the next read.
  std::string_view peek(std::size_t size) {
    if (rest_.size() < size) refill(size);
    return rest_;
  }

  bool at_end() { return peek(1).empty(); }

  std::string_view take(std::size_t size) {
    if (peek(size).size() < size) fail("is cut off");
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  void skip(std::uint64_t size);

  std::uint8_t byte() { return take(1).front(); }

  template <typename Number>
  Number little_endian() {
    std::array<char, sizeof(Number)> bytes;
    take(bytes.size()).copy(bytes.data(), bytes.size());
    return std::bit_cast<Number>(bytes);
  }

  std::uint64_t big_endian_u64() { return std::byteswap(little_endian<std::uint64_t>()); }

  /// Seven bits a byte, the lowest first (LEB128).
  std::uint64_t varint() {
    const std::uint8_t first = byte();
    return first < 0x80 ? first : rest_of_varint(first);
  }

  std::int64_t signed_varint();

  /// Up to a zero byte, which is dropped.
  std::string c_string(std::size_t max_size);

  /// Bytes taken so far.
  [[nodiscard]] std::uint64_t position() const { return fetched_ - rest_.size(); }

  [[noreturn]] void fail(const char* predicate) const;
  [[nodiscard]] const FilePart& part() const { return part_; }

 private:
  void refill(std::size_t size);
  std::uint64_t rest_of_varint(std::uint8_t first);

  std::unique_ptr<ByteSource> source_;
  FilePart part_;
  std::vector<char> buffer_;
  std::string_view rest_;
  std::uint64_t fetched_ = 0;
};

}  // namespace vpanel
