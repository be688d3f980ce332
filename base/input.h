#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace vpanel {

/// Bytes from somewhere, once and in order.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills the front of `buffer` and returns how much; 0 only at the end. A damaged source hands
  /// over all that precedes the damage and throws Error on the next call.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// A named stream of bytes with look-ahead, so that a format can be recognised on a pipe too.
class Input final : public ByteSource {
 public:
  /// Opens a file or a FIFO, or standard input for "-". Gzip, xz and zstd are unpacked on the way.
  static Input open(const std::string& path);

  /// The same for a file that may yet be written: one that is updated, or only recognised.
  static Input open_unguarded(const std::string& path);

  /// As `open`, for bytes in memory.
  static Input from_bytes(std::string name, std::string bytes);

  /// Takes `source` as it is; see `unpacked`.
  Input(std::string name, std::unique_ptr<ByteSource> source);

  /// The same content with its compression, if any, removed.
  Input unpacked() &&;

  /// The same content as UTF-8 without a byte-order mark, given UTF-8, UTF-16 or UTF-32. Any other
  /// encoding passes unchanged: see `to_valid_utf8` for the names in it.
  Input as_text() &&;

  std::size_t read(std::span<char> buffer) override;

  /// Fills all of `buffer` unless the input ends first, and returns how much.
  std::size_t read_fully(std::span<char> buffer);

  /// The rest of the input. Throws Error if that is more than `max_bytes`.
  std::string read_all(std::size_t max_bytes);

  /// The next `size` bytes without consuming them; fewer at the end or before damage.
  std::string_view peek(std::size_t size);

  /// For messages: the path, or "standard input".
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Bytes consumed so far, counted after unpacking.
  [[nodiscard]] std::uint64_t offset() const { return offset_; }

  /// Set while the bytes are exactly those of a regular file, for formats that need to seek.
  [[nodiscard]] const std::optional<std::string>& file_path() const { return file_path_; }

  /// Returns a function that tells how much of the underlying file has been read, 0 to 1, or
  /// nothing for a pipe. It is thread-safe and may outlive the input.
  [[nodiscard]] std::function<std::optional<double>()> progress() const { return progress_; }

 private:
  using Filter = std::function<std::unique_ptr<ByteSource>(Input)>;
  Input through(const Filter& filter) &&;

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::optional<std::string> file_path_;
  std::function<std::optional<double>()> progress_;
  std::string ahead_;  // Peeked at; the part from `ahead_used_` on is still to be read.
  std::size_t ahead_used_ = 0;
  std::exception_ptr damage_;  // Met while peeking, and due when the reader gets there.
  std::uint64_t offset_ = 0;
};

}  // namespace vpanel
