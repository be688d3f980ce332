#pragma once

#include <algorithm>

#include "lvds/stream/stream.h"

namespace vpanel {

/// Stretches the time of a capture that only counts samples, so that its link runs at `clock_hz`.
class Retimer final : public StreamFilter {
 public:
  Retimer(double clock_hz, StreamSink& next) : StreamFilter(next), period_ps_(1e12 / clock_hz) {}

  void on_words(const WordRun& run) override {
    if (scale_ == 0) scale_ = period_ps_ / run.period_ps;
    StreamFilter::on_words({scaled(run.start_ps), run.period_ps * scale_, run.words});
  }

  void on_idle(Picoseconds time_ps) override {
    if (scale_ != 0 && time_ps > 0) StreamFilter::on_idle(scaled(time_ps));
  }

 private:
  [[nodiscard]] Picoseconds scaled(Picoseconds time_ps) const {
    return std::llround(
        std::clamp<double>(scale_ * static_cast<double>(time_ps), -kMaxTime / 2.0, kMaxTime / 2.0));
  }

  double period_ps_;
  double scale_ = 0;
};

}  // namespace vpanel
