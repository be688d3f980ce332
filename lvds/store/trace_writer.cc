#include "lvds/store/trace_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

// Relies on the source to give the supply at every time that anything changes, as a row must.
class TraceWriter final : public StreamWriter {
 public:
  TraceWriter(Output output, std::vector<Channel> channels)
      : output_(std::move(output)), channels_(std::move(channels)) {
    for (const Channel channel : channels_) text_ += fmt::format(",{}", to_string(channel));
    text_ += '\n';
  }

  void on_frame(const FrameRun& /*run*/) override {}

  void on_level(const Level& level) override {
    const auto index = static_cast<std::size_t>(level.channel);
    if (level.time_ps != row_ps_ || in_row_[index]) end_row();
    row_ps_ = level.time_ps;
    values_[index] = level.value;
    in_row_[index] = true;
  }

  void finish() override {
    end_row();
    output_.write(text_);
    output_.commit();
  }

 private:
  void end_row() {
    constexpr std::size_t kFlushBytes = 1 << 16;
    if (in_row_.none()) return;
    in_row_.reset();
    text_ += fmt::format("{:.9f}", to_seconds(row_ps_));
    for (const Channel channel : channels_) {
      text_ += fmt::format(",{:.6g}", values_[static_cast<std::size_t>(channel)]);
    }
    text_ += '\n';
    if (text_.size() >= kFlushBytes) output_.write(std::exchange(text_, {}));
  }

  Output output_;
  std::vector<Channel> channels_;
  std::string text_ = "time_s";
  Picoseconds row_ps_ = 0;
  std::array<double, kChannelCount> values_{};
  std::bitset<kChannelCount> in_row_;
};

}  // namespace

std::unique_ptr<StreamWriter> make_trace_writer(Output output, std::vector<Channel> channels) {
  return std::make_unique<TraceWriter>(std::move(output), std::move(channels));
}

}  // namespace vpanel
