#include "emulator/host/generator.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "lvds/stream/raster.h"
#include "lvds/video/pixels.h"

namespace vpanel {
namespace {

// Times are computed from the frame's number, so rounding does not add up.
Picoseconds frame_start_ps(const Mode& mode, double frames) {
  const double time_s = frames / mode.frame_rate_hz();
  if (!is_valid_time(time_s))
    throw Error("the stream would be longer than " + format_time(kMaxTime));
  return from_seconds(time_s);
}

class FrameGenerator final : public Source {
 public:
  FrameGenerator(Broadcast broadcast, std::uint64_t count)
      : broadcast_(std::move(broadcast)), count_(count) {
    validate(broadcast_.mode);
  }

  bool pump(StreamSink& sink) override {
    if (sent_ == count_) return false;
    const Mode& mode = broadcast_.mode;
    const int turning_line = mode.v.total() - lead_lines_;
    const double lead_frames = static_cast<double>(lead_lines_) / mode.v.total();
    const FrameRun frame{frame_start_ps(mode, sent_ + lead_frames), mode,
                         broadcast_.pictures(sent_)};
    if (sent_ == 0) {
      sink.on_link(broadcast_.link);
      if (lead_lines_ > 0)
        send_lines({frame_start_ps(mode, lead_frames - 1), mode, frame.picture}, turning_line,
                   mode.v.total(), sink);
    }
    if (++sent_ == count_ && lead_lines_ > 0) {
      send_lines(frame, 0, turning_line, sink);
    } else {
      sink.on_frame(frame);
    }
    return true;
  }

  [[nodiscard]] std::optional<double> progress() const override {
    return static_cast<double>(sent_) / count_;
  }

 private:
  static void send_lines(const FrameRun& frame, int first, int end, StreamSink& sink) {
    int y = 0;
    expand(frame, [&](const WordRun& line) {
      if (y >= first && y < end)
        sink.on_words({std::max<Picoseconds>(0, line.start_ps), line.period_ps, line.words});
      ++y;
    });
  }

  Broadcast broadcast_;
  std::uint64_t count_;
  int lead_lines_ = broadcast_.mode.v.blank() / 2;
  std::uint64_t sent_ = 0;
};

class PowerCycleGenerator final : public Source {
 public:
  PowerCycleGenerator(Broadcast broadcast, PowerPlan plan, std::uint64_t cycles)
      : broadcast_(std::move(broadcast)), plan_(std::move(plan)), cycles_(cycles) {
    validate(broadcast_.mode);
    if (!is_valid_time(to_seconds(plan_.duration_ps) * cycles)) {
      throw Error("the stream would be longer than " + format_time(kMaxTime));
    }
  }

  bool pump(StreamSink& sink) override {
    const auto cycle = static_cast<Picoseconds>(sent_ / plan_.levels.size());
    if (std::cmp_equal(cycle, cycles_)) {
      sink.on_level({cycle * plan_.duration_ps, Channel::supply_v, 0});
      sink.on_idle(cycle * plan_.duration_ps);
      return false;
    }
    if (sent_ == 0 && broadcast_.pictures) sink.on_link(broadcast_.link);
    Level level = plan_.levels[sent_ % plan_.levels.size()];
    level.time_ps += cycle * plan_.duration_ps;
    if (next_frame_ps_ && *next_frame_ps_ < level.time_ps) {
      sink.on_frame({*next_frame_ps_, broadcast_.mode, broadcast_.pictures(frame_++)});
      *next_frame_ps_ += broadcast_.mode.frame_period_ps();
      return true;
    }
    if (level.channel == Channel::video && broadcast_.pictures) {
      next_frame_ps_ = level.value != 0 ? std::optional(level.time_ps) : std::nullopt;
    } else {
      sink.on_level(level);
    }
    ++sent_;
    return true;
  }

  [[nodiscard]] std::optional<double> progress() const override {
    return static_cast<double>(sent_) / plan_.levels.size() / cycles_;
  }

 private:
  Broadcast broadcast_;
  PowerPlan plan_;
  std::uint64_t cycles_;
  std::uint64_t sent_ = 0;  // Levels.
  std::uint64_t frame_ = 0;
  std::optional<Picoseconds> next_frame_ps_;
};

}  // namespace

WordImage map_to_size(const Image& image, int width, int height, Mapping mapping) {
  const bool fits = image.width == width && image.height == height;
  return fits ? map_image(image, mapping) : map_image(image.crop({0, 0, width, height}), mapping);
}

int default_links(const Panel& panel) { return std::max(1, panel.interface.links.value); }

Mode mode_for(const Panel& panel, int width, int height, int links) {
  const int clocks = (width + links - 1) / links;
  if (panel.is_ideal()) {
    // The blanking of CVT's reduced modes, roughly, at 60 Hz.
    Mode mode{0, links, make_axis(clocks, clocks + 160 / links),
              make_axis(height, height + 10 + height / 40)};
    mode.clock_hz = 60.0 * mode.h.total() * mode.v.total();
    return mode;
  }
  Mode mode = typical_mode(panel);
  mode.links = links;
  mode.h.active = clocks;
  mode.v.active = height;
  return mode;
}

Pictures pictures_of(Pattern pattern, const Mode& mode, Mapping mapping) {
  auto draw = [draw = std::move(pattern.draw), mode, mapping](std::uint64_t frame) {
    return std::make_shared<const WordImage>(
        map_to_size(draw(frame), mode.width(), mode.height(), mapping));
  };
  if (pattern.moves) return draw;
  return [still = draw(0)](std::uint64_t) { return still; };
}

std::unique_ptr<Source> generate_capture(Broadcast broadcast, std::uint64_t count) {
  return std::make_unique<FrameGenerator>(std::move(broadcast), count);
}

std::unique_ptr<Source> generate_power_cycles(Broadcast broadcast, PowerPlan plan,
                                              std::uint64_t cycles) {
  return std::make_unique<PowerCycleGenerator>(std::move(broadcast), std::move(plan), cycles);
}

}  // namespace vpanel
