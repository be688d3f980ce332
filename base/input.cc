#include "base/input.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "base/decompress.h"
#include "base/descriptor_source.h"
#include "base/error.h"
#include "base/file_guard.h"
#include "base/unicode.h"

namespace vpanel {
namespace {

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = bytes_.copy(buffer.data(), buffer.size(), used_);
    used_ += size;
    return size;
  }

 private:
  std::string bytes_;
  std::size_t used_ = 0;
};

}  // namespace

Input::Input(std::string name, std::unique_ptr<ByteSource> source)
    : name_(std::move(name)), source_(std::move(source)), progress_([] { return std::nullopt; }) {}

Input Input::open(const std::string& path) {
  note_input(path);
  return open_unguarded(path);
}

Input Input::open_unguarded(const std::string& path) {
  std::unique_ptr<DescriptorSource> source = DescriptorSource::open(path);
  const std::string name = source->name();
  const auto bytes_read = source->bytes_read();

  struct stat status{};
  if (::fstat(source->descriptor(), &status) != 0) throw Error::from_errno(name, "examine");
  if (S_ISDIR(status.st_mode)) throw Error(name, "is a folder, not a file");

  Input input(name, std::move(source));
  if (S_ISREG(status.st_mode) && status.st_size > 0) {
    if (path != "-") input.file_path_ = path;
    input.progress_ = [bytes_read, size = static_cast<double>(status.st_size)] {
      return std::min(1.0, static_cast<double>(*bytes_read) / size);
    };
  }
  return std::move(input).unpacked();
}

Input Input::from_bytes(std::string name, std::string bytes) {
  return Input(std::move(name), std::make_unique<MemorySource>(std::move(bytes))).unpacked();
}

Input Input::through(const Filter& filter) && {
  Input filtered(name_, nullptr);
  filtered.progress_ = progress_;
  filtered.source_ = filter(std::move(*this));
  return filtered;
}

Input Input::unpacked() && {
  if (!is_compressed(peek(kCompressionMagicBytes))) return std::move(*this);
  return std::move(*this).through(decompress);
}

Input Input::as_text() && {
  if (!needs_transcoding(peek(kEncodingMagicBytes))) return std::move(*this);
  return std::move(*this).through(transcode_to_utf8);
}

std::size_t Input::read(std::span<char> buffer) {
  std::size_t size = ahead_.copy(buffer.data(), buffer.size(), ahead_used_);
  ahead_used_ += size;
  if (size == 0 && !buffer.empty()) {
    if (damage_) std::rethrow_exception(damage_);
    size = source_->read(buffer);
  }
  offset_ += size;
  return size;
}

std::size_t Input::read_fully(std::span<char> buffer) {
  std::size_t filled = 0;
  while (const std::size_t size = read(buffer.subspan(filled))) filled += size;
  return filled;
}

std::string Input::read_all(std::size_t max_bytes) {
  constexpr std::size_t kStepBytes = 1 << 16;
  std::string bytes;
  while (true) {
    const std::size_t filled = bytes.size();
    bytes.resize(filled + kStepBytes);
    bytes.resize(filled + read(std::span(bytes).subspan(filled)));
    if (bytes.size() == filled) return bytes;
    if (bytes.size() > max_bytes) {
      throw Error(name_, fmt::format("is larger than the limit of {} bytes", max_bytes));
    }
  }
}

std::string_view Input::peek(std::size_t size) {
  ahead_.erase(0, std::exchange(ahead_used_, 0));
  std::size_t filled = ahead_.size();
  if (filled < size && !damage_) {
    ahead_.resize(size);
    try {
      while (filled < size) {
        const std::size_t more = source_->read(std::span(ahead_).subspan(filled));
        if (more == 0) break;
        filled += more;
      }
    } catch (const Error&) {
      damage_ = std::current_exception();
    }
    ahead_.resize(filled);
  }
  if (filled == 0 && damage_) std::rethrow_exception(damage_);
  return std::string_view(ahead_).substr(0, size);
}

}  // namespace vpanel
