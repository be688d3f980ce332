#include "emulator/instruments/identify/excerpt.h"

#include "lvds/stream/raster.h"

namespace vpanel {

void Excerpt::on_link(const LinkInfo& link) {
  next().on_link(link);
  if (link == link_ || is_full()) return;
  link_ = link;
  words_.clear();
  runs_.clear();
  has_traffic_ = false;
}

void Excerpt::keep(const WordRun& run) {
  constexpr std::size_t kMaxLeadWords = 200'000;
  if (is_full() || run.words.empty()) return;
  // A clock may run for long before the first line.
  if (!has_traffic_ && words_.size() > kMaxLeadWords) {
    words_.clear();
    runs_.clear();
  }
  words_.insert(words_.end(), run.words.begin(), run.words.end());
  runs_.push_back({run.start_ps, run.period_ps, run.words.size()});
  for (std::size_t i = words_.size() - run.words.size(); i < words_.size() && !has_traffic_; ++i) {
    has_traffic_ = words_[i] != words_[i % link_.links];
  }
}

void Excerpt::on_words(const WordRun& run) {
  keep(run);
  next().on_words(run);
}

void Excerpt::on_frame(const FrameRun& run) {
  expand(run, [this](const WordRun& line) { keep(line); });
  next().on_frame(run);
}

void Excerpt::play(StreamSink& sink) const {
  sink.on_link(link_);
  std::span<const Word> rest = words_;
  for (const Run& run : runs_) {
    sink.on_words({run.start_ps, run.period_ps, rest.first(run.words)});
    rest = rest.subspan(run.words);
  }
  for (const Measurement& measurement : measurements_) sink.on_measurement(measurement);
  for (const Remark& remark : findings_.remarks()) sink.on_remark(remark);
}

}  // namespace vpanel
