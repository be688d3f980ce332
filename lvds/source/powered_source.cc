#include "lvds/source/powered_source.h"

#include <algorithm>
#include <deque>

#include "lvds/video/framer.h"

namespace vpanel {
namespace {

constexpr std::size_t kMaxRepeatedFrames = 8;

class PoweredSource final : public Source, NullSink, FramerObserver {
 public:
  PoweredSource(std::unique_ptr<Source> video, std::unique_ptr<PowerTrace> trace,
                ModeForSize repeat_mode)
      : video_(std::move(video)), trace_(std::move(trace)), repeat_mode_(std::move(repeat_mode)) {
    if (trace_->peek() != nullptr) first_on_ps_ = trace_->peek()->time_ps;
  }

  bool pump(StreamSink& sink) override {
    VideoSwitch out(sink, video_level_);
    out_ = &out;
    if (!started_ && trace_->has(Channel::video)) {
      if (!video_is_on()) return trace_->pump(out);
      first_on_ps_ = video_level_.time_ps;
    }
    started_ = true;
    if (video_) {
      if (!video_->pump(*this) || trace_is_over_) stop_playing();
      return true;
    }
    return frames_.empty() ? trace_->pump(out) : repeat();
  }

  void flush(StreamSink& sink) override {
    out_ = &sink;
    if (video_) video_->flush(*this);
  }

 private:
  // Remembers the trace's video signal as it goes by.
  class VideoSwitch final : public StreamFilter {
   public:
    VideoSwitch(StreamSink& next, Level& video) : StreamFilter(next), video_(video) {}

    void on_level(const Level& level) override {
      if (level.channel == Channel::video) video_ = level;
      StreamFilter::on_level(level);
    }

   private:
    Level& video_;
  };

  [[nodiscard]] bool video_is_on() const { return video_level_.value != 0; }

  void stop_playing() {
    video_.reset();
    framer_.finish();
    next_frame_ps_ = framer_.end_ps();
    link_.raster_known = false;
    if (!frames_.empty()) out_->on_link(link_);
    if (!trace_->has(Channel::video) && reach(next_frame_ps_)) {
      out_->on_level({next_frame_ps_, Channel::video, kVideoNotObserved});
    }
  }

  bool repeat() {
    if (!video_is_on()) return trace_->pump(*out_);
    next_frame_ps_ = std::max(next_frame_ps_, video_level_.time_ps);
    if (!reach(next_frame_ps_)) return trace_->pump(*out_);
    if (!video_is_on() || video_level_.time_ps > next_frame_ps_) return true;

    const auto& picture = frames_[repeat_count_++ % frames_.size()];
    const Mode mode = repeat_mode_(picture->width, picture->height, link_.links);
    out_->on_frame({next_frame_ps_, mode, picture});
    next_frame_ps_ += mode.frame_period_ps();
    return true;
  }

  // Sends the trace up to `time_ps`; false if it ends sooner.
  bool reach(Picoseconds time_ps) {
    if (trace_is_over_) return false;
    while (trace_->peek() != nullptr && trace_->peek()->time_ps <= time_ps)
      trace_->send_next(*out_);
    trace_is_over_ = trace_->peek() == nullptr && trace_->end_ps() <= time_ps;
    if (!trace_is_over_) trace_->send_until(time_ps, *out_);
    return !trace_is_over_;
  }

  // The stream of `video_`.

  void on_link(const LinkInfo& link) override {
    link_ = link;
    framer_.restart(link.links);
    out_->on_link(link);
    if (trace_->has(Channel::video) || shift_ps_) return;
    if (link.raster_known) {
      shift_ps_ = 0;
    } else {
      out_->on_level({first_on_ps_, Channel::video, kVideoNotObserved});
    }
  }

  void on_words(const WordRun& run) override {
    WordRun moved = run;
    if (!shift_ps_) {
      std::size_t clock = 0;
      const std::size_t clocks = run.words.size() / link_.links;
      while (clock < clocks && (run.words[clock * link_.links] & kDataEnable) == 0) ++clock;
      if (clock == clocks) return;
      moved = {run.time_of(clock), run.period_ps, run.words.subspan(clock * link_.links)};
      shift_ps_ = first_on_ps_ - moved.start_ps;
    }
    moved.start_ps += *shift_ps_;
    if (!reach(moved.start_ps)) return;
    framer_.feed(moved);
    out_->on_words(moved);
  }

  void on_frame(const FrameRun& run) override {
    if (!shift_ps_) shift_ps_ = first_on_ps_ - run.start_ps;
    const FrameRun moved{run.start_ps + *shift_ps_, run.mode, run.picture};
    if (!reach(moved.start_ps)) return;
    framer_.feed(moved);
    out_->on_frame(moved);
  }

  void on_measurement(const Measurement& one) override {
    out_->on_measurement(one.delayed(shift_ps_.value_or(first_on_ps_ - one.start_ps)));
  }

  void on_remark(const Remark& remark) override {
    const auto* finding = std::get_if<Finding>(&remark);
    const Picoseconds time_ps = finding != nullptr ? finding->time_ps : 0;
    out_->on_remark(delayed(remark, shift_ps_.value_or(first_on_ps_ - time_ps)));
  }

  void on_exhibit(const Exhibit& exhibit) override { out_->on_exhibit(exhibit); }

  void on_frame(const Frame& frame) override {
    if (!frame.complete) return;
    frames_.push_back(frame.picture);
    if (frames_.size() > kMaxRepeatedFrames) frames_.pop_front();
  }

  std::unique_ptr<Source> video_;  // Null once it has run out.
  std::unique_ptr<PowerTrace> trace_;
  ModeForSize repeat_mode_;
  StreamSink* out_ = nullptr;  // During `pump`.

  Level video_level_;
  bool started_ = false;
  bool trace_is_over_ = false;
  Picoseconds first_on_ps_ = 0;
  std::optional<Picoseconds> shift_ps_;

  LinkInfo link_;
  Framer framer_{*this, {}};
  std::deque<std::shared_ptr<const WordImage>> frames_;
  std::size_t repeat_count_ = 0;
  Picoseconds next_frame_ps_ = 0;
};

}  // namespace

std::unique_ptr<Source> make_powered_source(std::unique_ptr<Source> video,
                                            std::unique_ptr<PowerTrace> trace,
                                            ModeForSize repeat_mode) {
  return std::make_unique<PoweredSource>(std::move(video), std::move(trace),
                                         std::move(repeat_mode));
}

}  // namespace vpanel
