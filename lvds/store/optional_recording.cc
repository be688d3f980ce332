#include "lvds/store/optional_recording.h"

#include <utility>

#include "base/error.h"
#include "base/socket.h"

namespace vpanel {

void OptionalRecording::record(const auto& write) {
  if (!writer_) return;
  try {
    write(*writer_);
  } catch (const Error&) {
    failure_ = std::current_exception();
    writer_.reset();
  }
}

void OptionalRecording::start(const std::string& path) {
  writer_ =
      make_recording_writer(path.starts_with(kUnixPrefix) ? Output(path, connect_unix(path))
                                                          : Output(path, Output::Mode::stream));
  if (link_) writer_->on_link(*link_);
  for (std::size_t channel = 0; channel < kChannelCount; ++channel) {
    if (levels_[channel])
      writer_->on_level({now_ps_, static_cast<Channel>(channel), *levels_[channel]});
  }
}

void OptionalRecording::stop() {
  record([](StreamWriter& writer) { writer.finish(); });
  writer_.reset();
}

void OptionalRecording::check() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void OptionalRecording::on_link(const LinkInfo& link) {
  link_ = link;
  record([&](StreamWriter& writer) { writer.on_link(link); });
  StreamFilter::on_link(link);
}

void OptionalRecording::on_words(const WordRun& run) {
  now_ps_ = run.start_ps;
  record([&](StreamWriter& writer) { writer.on_words(run); });
  StreamFilter::on_words(run);
}

void OptionalRecording::on_frame(const FrameRun& run) {
  now_ps_ = run.start_ps;
  record([&](StreamWriter& writer) { writer.on_frame(run); });
  StreamFilter::on_frame(run);
}

void OptionalRecording::on_level(const Level& level) {
  now_ps_ = level.time_ps;
  levels_[static_cast<std::size_t>(level.channel)] = level.value;
  record([&](StreamWriter& writer) { writer.on_level(level); });
  StreamFilter::on_level(level);
}

void OptionalRecording::on_idle(Picoseconds time_ps) {
  now_ps_ = time_ps;
  record([&](StreamWriter& writer) { writer.on_idle(time_ps); });
  StreamFilter::on_idle(time_ps);
}

void OptionalRecording::on_measurement(const Measurement& measurement) {
  record([&](StreamWriter& writer) { writer.on_measurement(measurement); });
  StreamFilter::on_measurement(measurement);
}

void OptionalRecording::on_remark(const Remark& remark) {
  record([&](StreamWriter& writer) { writer.on_remark(remark); });
  StreamFilter::on_remark(remark);
}

}  // namespace vpanel
