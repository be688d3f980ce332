#pragma once

#include <algorithm>

#include "lvds/stream/stream.h"

namespace vpanel {

/// Joins streams end to end, whatever times each of them has.
class Splicer final : public StreamFilter {
 public:
  using StreamFilter::StreamFilter;

  /// The next event happens where the last one ended.
  void cut() { shift_ps_.reset(); }

  /// Lets time pass with nothing on the wires, and cuts.
  void pause(Picoseconds duration_ps) {
    cut();
    if (end_ps_) StreamFilter::on_idle(*end_ps_ += duration_ps);
  }

  /// Where an event of the present stream would land.
  [[nodiscard]] Picoseconds place_of(Picoseconds time_ps) const {
    return shift_ps_ ? time_ps + *shift_ps_ : end_ps_.value_or(time_ps);
  }
  [[nodiscard]] bool is_joined() const { return shift_ps_.has_value(); }
  [[nodiscard]] Picoseconds shift_ps() const { return shift_ps_.value_or(0); }

  void on_link(const LinkInfo& link) override {
    links_ = link.links;
    StreamFilter::on_link(link);
  }

  void on_words(const WordRun& run) override {
    StreamFilter::on_words(
        {place(run.start_ps, run.time_of(run.words.size() / links_)), run.period_ps, run.words});
  }

  void on_frame(const FrameRun& run) override {
    StreamFilter::on_frame(
        {place(run.start_ps, run.start_ps + run.mode.frame_period_ps()), run.mode, run.picture});
  }

  void on_level(const Level& level) override {
    StreamFilter::on_level(
        {place(level.time_ps, level.time_ps), level.channel, level.value, level.doubt});
  }
  void on_idle(Picoseconds time_ps) override { StreamFilter::on_idle(place(time_ps, time_ps)); }

  void on_measurement(const Measurement& one) override {
    StreamFilter::on_measurement(one.delayed(place_of(one.start_ps) - one.start_ps));
  }

  void on_remark(const Remark& remark) override {
    const auto* finding = std::get_if<Finding>(&remark);
    const Picoseconds time_ps = finding != nullptr ? finding->time_ps : 0;
    StreamFilter::on_remark(delayed(remark, place_of(time_ps) - time_ps));
  }

 private:
  Picoseconds place(Picoseconds start_ps, Picoseconds end_ps) {
    shift_ps_ = place_of(start_ps) - start_ps;
    end_ps_ = std::max(end_ps_.value_or(-kMaxTime), end_ps + *shift_ps_);
    return start_ps + *shift_ps_;
  }

  int links_ = 1;
  std::optional<Picoseconds> shift_ps_;
  std::optional<Picoseconds> end_ps_;
};

}  // namespace vpanel
