#include "lvds/source/capture_file.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <span>
#include <utility>

#include "base/error.h"
#include "lvds/capture/open.h"
#include "lvds/signal/spool.h"

namespace vpanel {

struct CaptureFile::Pipe {
  explicit Pipe(Input from) : input(std::move(from)), kept(input.name()) {}

  Input input;
  Spool kept;
  std::atomic<bool> keeps = true;
  std::exception_ptr damage;  // Every reader meets it at the same place.
};

// Gives what was kept, and then goes on with the pipe.
class CaptureFile::PipeReader final : public ByteSource {
 public:
  explicit PipeReader(std::shared_ptr<Pipe> pipe) : pipe_(std::move(pipe)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = offset_ < pipe_->kept.size() ? read_kept(buffer) : read_fresh(buffer);
    offset_ += size;
    return size;
  }

 private:
  [[nodiscard]] std::size_t read_kept(std::span<char> buffer) const {
    buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), pipe_->kept.size() - offset_));
    pipe_->kept.read(offset_, buffer);
    return buffer.size();
  }

  std::size_t read_fresh(std::span<char> buffer) {
    if (pipe_->damage) std::rethrow_exception(pipe_->damage);
    try {
      const std::size_t size = pipe_->input.read(buffer);
      if (pipe_->keeps) pipe_->kept.append({buffer.data(), size});
      return size;
    } catch (const Error&) {
      pipe_->damage = std::current_exception();
      throw;
    }
  }

  std::shared_ptr<Pipe> pipe_;
  std::uint64_t offset_ = 0;
};

CaptureFile::CaptureFile(Input input) { adopt(std::move(input)); }

CaptureFile::CaptureFile(const std::string& path) : path_(path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_directory(path, ignored)) adopt(Input::open(path));
}

void CaptureFile::adopt(Input input) {
  path_ = input.name();
  progress_ = input.progress();
  std::error_code ignored;
  // Only an input that came from a file knows its progress.
  const bool is_file = progress_() && std::filesystem::is_regular_file(path_, ignored);
  if (!is_file) pipe_ = std::make_shared<Pipe>(std::move(input));
}

std::unique_ptr<Capture> CaptureFile::open() {
  if (pipe_) return open_capture(Input(path_, std::make_unique<PipeReader>(pipe_)));
  if (!progress_) return open_capture(path_);
  Input input = Input::open(path_);
  progress_ = input.progress();
  // By its path, a file that is one channel of an export brings the others with it.
  const bool is_one_channel = input.file_path() && input.peek(8) == "<SALEAE>";
  return is_one_channel ? open_capture(path_) : open_capture(std::move(input));
}

void CaptureFile::stop_keeping() {
  if (pipe_) pipe_->keeps = false;
}

std::optional<double> CaptureFile::progress() const {
  return progress_ ? progress_() : std::nullopt;
}

}  // namespace vpanel
