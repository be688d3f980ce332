#include "lvds/capture/unpack.h"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <exception>
#include <utility>

#include "base/error.h"
#include "lvds/capture/byte_lanes.h"

namespace vpanel {
namespace {

/// Holds a decoder to the stated size.
class BlockSource : public ByteSource {
 public:
  BlockSource(ByteReader packed, std::uint64_t size) : packed_(std::move(packed)), left_(size) {}

  std::size_t read(std::span<char> buffer) final {
    if (left_ == 0 || buffer.empty()) return 0;
    const std::size_t size = decode(buffer.first(std::min<std::uint64_t>(buffer.size(), left_)));
    if (size == 0) packed_.fail("is cut off");
    left_ -= size;
    return size;
  }

 protected:
  virtual std::size_t decode(std::span<char> buffer) = 0;

  ByteReader packed_;
  std::uint64_t left_;
};

class StoredBlock final : public BlockSource {
 public:
  using BlockSource::BlockSource;

 private:
  std::size_t decode(std::span<char> buffer) override {
    const std::size_t size = packed_.peek(1).copy(buffer.data(), buffer.size());
    packed_.skip(size);
    return size;
  }
};

class DeflatedBlock final : public BlockSource {
 public:
  DeflatedBlock(ByteReader packed, std::uint64_t size, int wrapper)
      : BlockSource(std::move(packed), size) {
    isal_inflate_init(&state_);
    state_.crc_flag = wrapper;
  }

 private:
  std::size_t decode(std::span<char> buffer) override {
    const std::size_t size = inflate(buffer);
    // The checksum follows the data, and nobody will ask for more.
    char surplus = 0;
    if (size == left_ && inflate({&surplus, 1}) > 0) packed_.fail("is longer than it should be");
    return size;
  }

  std::size_t inflate(std::span<char> buffer) {
    while (state_.block_state != ISAL_BLOCK_FINISH) {
      const std::string_view input = packed_.peek(1);
      state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(input.data()));
      state_.avail_in = input.size();
      state_.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
      state_.avail_out = buffer.size();
      if (isal_inflate(&state_) != ISAL_DECOMP_OK) packed_.fail("is damaged: it does not unpack");
      const std::size_t used = input.size() - state_.avail_in;
      packed_.skip(used);
      if (state_.avail_out < buffer.size() || used == 0) return buffer.size() - state_.avail_out;
    }
    return 0;
  }

  inflate_state state_{};
};

/// LZ4 and FastLZ both alternate literal bytes with copies of recent output. Their libraries only
/// unpack a block whole, and a simulator's blocks run to hundreds of megabytes.
class LzBlock final : public BlockSource {
 public:
  LzBlock(ByteReader packed, std::uint64_t size, bool is_lz4)
      : BlockSource(std::move(packed), size), is_lz4_(is_lz4) {}

 private:
  static constexpr std::size_t kReachBytes = 80 << 10;
  static constexpr std::size_t kWindowBytes = 3 * kReachBytes;

  std::size_t decode(std::span<char> buffer) override {
    if (damage_) std::rethrow_exception(damage_);
    if (window_.empty()) window_.resize(std::min<std::uint64_t>(left_, kWindowBytes));
    if (end_ == window_.size()) {
      std::memmove(window_.data(), &window_[end_ - kReachBytes], kReachBytes);
      end_ = kReachBytes;
    }
    const std::size_t start = end_;
    const std::size_t goal = std::min(window_.size(), start + buffer.size());
    try {
      while (end_ < goal) {
        if (is_lz4_) run_short_lz4_commands(goal);
        step(goal - end_);
      }
    } catch (const Error&) {
      if (end_ == start) throw;
      damage_ = std::current_exception();
    }
    std::memcpy(buffer.data(), &window_[start], end_ - start);
    return end_ - start;
  }

  // Most commands are a few literals and a short copy from afar, which moves of a fixed size do
  // quickest. It leaves room for another step.
  void run_short_lz4_commands(std::size_t goal) {
    constexpr std::size_t kMove = 16;
    if (literals_ > 0 || copies_ > 0 || lz4_copy_code_ >= 0) return;
    const std::string_view input = packed_.peek(0);
    char* const window = window_.data();
    std::size_t used = 0;
    std::size_t end = end_;
    while (used + 2 * kMove <= input.size() && end + 3 * kMove <= goal) {
      const auto token = static_cast<std::uint8_t>(input[used]);
      const std::size_t literals = token >> 4;
      const std::size_t copies = 4 + (token & 15);
      const std::size_t distance = load_unaligned<std::uint16_t>(&input[used + 1 + literals]);
      if (literals == 15 || copies == 19 || distance < kMove || distance > end + literals) break;
      std::memcpy(window + end, &input[used + 1], kMove);
      end += literals;
      std::memcpy(window + end, window + end - distance, kMove);
      std::memcpy(window + end + kMove, window + end + kMove - distance, 2);
      end += copies;
      used += 3 + literals;
    }
    packed_.take(used);
    end_ = end;
  }

  void step(std::size_t room) {
    char* out = &window_[end_];
    if (literals_ > 0) {
      const std::size_t size = packed_.peek(1).copy(out, std::min<std::uint64_t>(room, literals_));
      packed_.take(std::max<std::size_t>(size, 1));
      literals_ -= size;
      end_ += size;
    } else if (copies_ > 0) {
      if (distance_ == 0 || distance_ > end_) packed_.fail("is damaged: it does not unpack");
      const std::size_t size = std::min<std::uint64_t>(room, copies_);
      // A copy may overlap itself, and then repeats with a period that doubles.
      const char* from = out - distance_;
      for (char* stop = out + size; out < stop;) {
        const std::size_t piece = std::min(stop - out, out - from);
        std::memcpy(out, from, piece);
        out += piece;
      }
      copies_ -= size;
      end_ += size;
    } else if (is_lz4_) {
      take_lz4_command();
    } else {
      take_fastlz_command();
    }
  }

  std::uint64_t take_long_length() {
    std::uint64_t length = 0;
    std::uint8_t part = 0;
    do {
      part = packed_.byte();
      length += part;
    } while (part == 255);
    return length;
  }

  void take_lz4_command() {
    if (lz4_copy_code_ < 0) {
      const int token = packed_.byte();
      literals_ = token >> 4 == 15 ? 15 + take_long_length() : token >> 4;
      lz4_copy_code_ = token & 15;
      return;
    }
    distance_ = packed_.little_endian<std::uint16_t>();
    copies_ = 4 + (lz4_copy_code_ == 15 ? 15 + take_long_length() : lz4_copy_code_);
    lz4_copy_code_ = -1;
  }

  void take_fastlz_command() {
    int command = packed_.byte();
    if (fastlz_level_ == 0) {
      fastlz_level_ = 1 + (command >> 5);
      command &= 31;
    }
    if (command < 32) {
      literals_ = command + 1;
      return;
    }
    copies_ = 2 + (command >> 5);
    if (command >> 5 == 7) copies_ += fastlz_level_ == 1 ? packed_.byte() : take_long_length();
    distance_ = 1 + ((command & 31) << 8) + packed_.byte();
    if (fastlz_level_ > 1 && distance_ == 8192) {
      distance_ += std::byteswap(packed_.little_endian<std::uint16_t>());
    }
  }

  bool is_lz4_;
  int lz4_copy_code_ = -1;
  int fastlz_level_ = 0;
  std::uint64_t literals_ = 0;
  std::uint64_t copies_ = 0;
  std::size_t distance_ = 0;
  std::vector<char> window_;
  std::size_t end_ = 0;
  std::exception_ptr damage_;
};

}  // namespace

std::unique_ptr<ByteSource> unpack(ByteReader packed, Packing packing, std::uint64_t size) {
  if (packing == Packing::none) return std::make_unique<StoredBlock>(std::move(packed), size);
  if (packing == Packing::lz4 || packing == Packing::fastlz) {
    return std::make_unique<LzBlock>(std::move(packed), size, packing == Packing::lz4);
  }
  const int wrapper = packing == Packing::zlib   ? ISAL_ZLIB
                      : packing == Packing::gzip ? ISAL_GZIP
                                                 : ISAL_DEFLATE;
  return std::make_unique<DeflatedBlock>(std::move(packed), size, wrapper);
}

ByteReader unpack_fields(ByteReader packed, Packing packing, std::uint64_t size) {
  FilePart part = packed.part();
  return {unpack(std::move(packed), packing, size), std::move(part)};
}

}  // namespace vpanel
