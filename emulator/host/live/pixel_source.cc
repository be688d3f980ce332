#include "emulator/host/live/pixel_source.h"

#include <algorithm>
#include <utility>

#include "emulator/host/generator.h"
#include "emulator/host/live/pacer.h"

namespace vpanel {
namespace {

// With the panel's blanking alone, a small picture would come thousands of times a second.
Mode at_typical_rate(Mode mode, const Panel& panel) {
  if (panel.is_ideal()) return mode;
  const Mode typical = typical_mode(panel);
  mode.h.front_porch += std::max(0, typical.h.total() - mode.h.total());
  mode.v.front_porch += std::max(0, typical.v.total() - mode.v.total());
  return mode;
}

// The generator behind both kinds of source.
class PictureSender {
 public:
  PictureSender(const HostSettings& settings, SourceOptions options)
      : settings_(settings), options_(std::move(options)) {}

  [[nodiscard]] Picoseconds now_ps() const { return now_ps_; }

  void send(const std::shared_ptr<const Image>& image, StreamSink& sink) {
    const auto settings = settings_.get();
    if (image != image_ || settings != used_settings_) prepare(image, *settings, sink);
    image_ = image;
    used_settings_ = settings;
    sink.on_frame({now_ps_, mode_, words_});
    now_ps_ += mode_.frame_period_ps();
  }

  void send_nothing(StreamSink& sink) {
    now_ps_ += mode_.frame_period_ps();
    sink.on_idle(now_ps_);
  }

 private:
  void prepare(std::shared_ptr<const Image> image, const HostSettings::Values& settings,
               StreamSink& sink) {
    const Panel& panel = settings.panel;
    const int width = panel.geometry.width.value;
    const int height = panel.geometry.height.value;
    if (settings.scale && !panel.is_ideal() && (image->width != width || image->height != height)) {
      image = std::make_shared<Image>(scaled(*image, width, height));
    }
    const Mapping mapping = options_.stream.mapping.value_or(panel.interface.mapping.value);
    const int links = options_.stream.links.value_or(default_links(panel));
    mode_ = at_typical_rate(mode_for(panel, image->width, image->height, links), panel);
    mode_.clock_hz = options_.stream.clock_hz.value_or(mode_.clock_hz);
    mode_ = faulty_mode(mode_, panel, settings.faults);
    validate(mode_);
    words_ =
        std::make_shared<WordImage>(map_to_size(*image, mode_.width(), mode_.height(), mapping));
    // With a fault, our own generator is the host under test.
    const LinkInfo link{.links = mode_.links,
                        .lanes = lane_count(mapping),
                        .raster_known = !settings.faults.empty()};
    if (std::exchange(link_, link) != link) sink.on_link(link);
  }

  const HostSettings& settings_;
  SourceOptions options_;
  std::shared_ptr<const HostSettings::Values> used_settings_;
  std::shared_ptr<const Image> image_;
  std::shared_ptr<const WordImage> words_;
  std::optional<LinkInfo> link_;
  Mode mode_;
  Picoseconds now_ps_ = 0;
};

class PlayedPictures final : public Source {
 public:
  PlayedPictures(std::unique_ptr<PictureFeed> feed, const HostSettings& settings,
                 const SourceOptions& options)
      : feed_(std::move(feed)),
        sender_(settings, options),
        rate_hz_(options.picture_rate_hz),
        still_frames_(options.stream.still_frames) {
    if (!rate_hz_ && options.watched) rate_hz_ = feed_->rate_hz();
  }

  bool pump(StreamSink& sink) override {
    const double due =
        rate_hz_ ? *rate_hz_ * to_seconds(sender_.now_ps()) : static_cast<double>(frames_);
    while (!ended_ && static_cast<double>(pictures_) <= due + 1e-6) {
      std::shared_ptr<const Image> image = feed_->next();
      ended_ = image == nullptr;
      pictures_ += ended_ ? 0 : 1;
      if (image) image_ = std::move(image);
    }
    if (ended_ && (pictures_ != 1 || frames_ >= still_frames_.value_or(frames_ + 1))) return false;
    sender_.send(image_, sink);
    ++frames_;
    return true;
  }

  [[nodiscard]] std::optional<double> progress() const override { return feed_->progress(); }

 private:
  std::unique_ptr<PictureFeed> feed_;
  PictureSender sender_;
  std::optional<double> rate_hz_;
  std::optional<std::uint64_t> still_frames_;
  std::shared_ptr<const Image> image_;
  std::uint64_t pictures_ = 0;
  std::uint64_t frames_ = 0;
  bool ended_ = false;
};

class GrabbedPictures final : public Source {
 public:
  GrabbedPictures(std::function<std::unique_ptr<PictureFeed>(std::stop_token)> open,
                  const HostSettings& settings, const SourceOptions& options)
      : options_(options),
        sender_(settings, options),
        grabber_(
            [this, open = std::move(open)](const std::stop_token& stop) { grab(open, stop); }) {}

  bool pump(StreamSink& sink) override {
    pacer_.wait_for(sender_.now_ps());
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const Image> image = latest_;
    const bool is_fresh = std::exchange(is_fresh_, false);
    if (ended_ && !is_fresh) {
      if (failure_) std::rethrow_exception(failure_);
      return false;
    }
    const double stall_s = options_.stall_s.value_or(1);
    const bool has_stalled = stall_s > 0 && seconds_since(latest_time_) > stall_s;
    lock.unlock();
    if (!image) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    } else if (has_stalled) {
      sender_.send_nothing(sink);
    } else {
      sender_.send(image, sink);
    }
    return true;
  }

 private:
  void grab(const auto& open, const std::stop_token& stop) {
    std::exception_ptr failure;
    try {
      const std::unique_ptr<PictureFeed> feed = open(stop);
      const std::optional<double> rate_hz =
          options_.picture_rate_hz ? options_.picture_rate_hz : feed->rate_hz();
      Pacer pacer;
      for (std::uint64_t count = 0; !stop.stop_requested(); ++count) {
        std::shared_ptr<const Image> image = feed->next();
        if (!image) break;
        // A pipe would otherwise deliver its whole video at once.
        while (rate_hz && !stop.stop_requested() &&
               !pacer.approach(from_seconds(count / *rate_hz))) {
        }
        const std::lock_guard lock(mutex_);
        latest_ = std::move(image);
        latest_time_ = WallClock::now();
        is_fresh_ = true;
      }
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    ended_ = true;
    failure_ = failure;
  }

  const SourceOptions options_;
  PictureSender sender_;
  Pacer pacer_;

  std::mutex mutex_;
  std::shared_ptr<const Image> latest_;
  WallClock::time_point latest_time_;
  bool is_fresh_ = false;
  bool ended_ = false;
  std::exception_ptr failure_;
  std::jthread grabber_;  // Last, so that it ends first.
};

}  // namespace

std::unique_ptr<Source> play_pictures(std::unique_ptr<PictureFeed> feed,
                                      const HostSettings& settings, const SourceOptions& options) {
  return std::make_unique<PlayedPictures>(std::move(feed), settings, options);
}

std::unique_ptr<Source> grab_pictures(
    std::function<std::unique_ptr<PictureFeed>(std::stop_token)> open, const HostSettings& settings,
    const SourceOptions& options) {
  return std::make_unique<GrabbedPictures>(std::move(open), settings, options);
}

}  // namespace vpanel
