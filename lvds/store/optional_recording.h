#pragma once

#include <functional>
#include <string>

#include "lvds/store/recording.h"

namespace vpanel {

/// Passes a stream on, and between `start` and `stop` records it too. One that fails is dropped,
/// and the stream goes on.
class OptionalRecording final : public StreamFilter {
 public:
  using StreamFilter::StreamFilter;

  /// `path` may be "unix:PATH". Returns the writer, for what it has missed. Throws Error.
  StreamSink& start(const std::string& path);
  void stop();

  [[nodiscard]] bool is_on() const { return writer_ != nullptr; }

  /// Throws, once, the Error that ended a recording.
  void check();

  void on_link(const LinkInfo& link) override { send(&StreamSink::on_link, link); }
  void on_words(const WordRun& run) override { send(&StreamSink::on_words, run); }
  void on_frame(const FrameRun& run) override { send(&StreamSink::on_frame, run); }
  void on_level(const Level& level) override { send(&StreamSink::on_level, level); }
  void on_idle(Picoseconds time_ps) override { send(&StreamSink::on_idle, time_ps); }
  void on_measurement(const Measurement& one) override { send(&StreamSink::on_measurement, one); }
  void on_remark(const Remark& remark) override { send(&StreamSink::on_remark, remark); }

 private:
  void record(const std::function<void()>& write);

  void send(auto event, const auto& content) {
    record([&] { std::invoke(event, *writer_, content); });
    std::invoke(event, next(), content);
  }

  std::unique_ptr<StreamWriter> writer_;
  std::exception_ptr failure_;
};

}  // namespace vpanel
