#include "lvds/store/optional_recording.h"

#include <utility>

#include "base/error.h"
#include "base/socket.h"

namespace vpanel {

void OptionalRecording::record(const std::function<void()>& write) {
  if (!writer_) return;
  try {
    write();
  } catch (const Error&) {
    failure_ = std::current_exception();
    writer_.reset();
  }
}

StreamSink& OptionalRecording::start(const std::string& path) {
  writer_ =
      make_recording_writer(path.starts_with(kUnixPrefix) ? Output(path, connect_unix(path))
                                                          : Output(path, Output::Mode::stream));
  return *writer_;
}

void OptionalRecording::stop() {
  record([this] { writer_->finish(); });
  writer_.reset();
}

void OptionalRecording::check() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace vpanel
