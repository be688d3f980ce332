#pragma once

#include <string>

#include "lvds/store/recording.h"

namespace vpanel {

/// Passes a stream on, and between `start` and `stop` records it too. A recording that starts late
/// begins with the link and the levels as they then stand. One that fails is dropped, and the
/// stream goes on.
class OptionalRecording final : public StreamFilter {
 public:
  using StreamFilter::StreamFilter;

  /// `path` may be "unix:PATH". Throws Error.
  void start(const std::string& path);
  void stop();

  [[nodiscard]] bool is_on() const { return writer_ != nullptr; }

  /// Throws, once, the Error that ended a recording.
  void check();

  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_level(const Level& level) override;
  void on_idle(Picoseconds time_ps) override;
  void on_measurement(const Measurement& measurement) override;
  void on_remark(const Remark& remark) override;

 private:
  void record(const auto& write);

  std::unique_ptr<StreamWriter> writer_;
  std::exception_ptr failure_;
  std::optional<LinkInfo> link_;
  std::array<std::optional<double>, kChannelCount> levels_;
  Picoseconds now_ps_ = 0;
};

}  // namespace vpanel
