#include "emulator/host/fault_injector.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "lvds/link/wiring.h"
#include "lvds/stream/raster.h"

namespace vpanel {

FaultInjector::FaultInjector(StreamSink& next, Mapping mapping, Faults faults,
                             Disclosure disclosure)
    : StreamFilter(next), mapping_(mapping), faults_(std::move(faults)), disclosure_(disclosure) {}

bool FaultInjector::is_active() const { return std::ranges::any_of(faults_, injects); }

void FaultInjector::on_link(const LinkInfo& link) {
  links_ = link.links;
  StreamFilter::on_link(link);
}

// A frame goes on as one run, so that levels from inside it can still follow.
void FaultInjector::on_frame(const FrameRun& run) {
  if (!is_active())
    return StreamFilter::on_frame({run.start_ps + delay_ps_, run.mode, run.picture});
  const double period_ps = run.mode.clock_period_ps();
  Picoseconds start_ps = run.start_ps + delay_ps_;
  frame_words_.clear();
  expand(run, [&](const WordRun& line) {
    const Picoseconds delay_ps = delay_ps_;
    spoil(line);
    if (delay_ps_ != delay_ps) {
      send({std::exchange(start_ps, line.start_ps + delay_ps_), period_ps, frame_words_});
      frame_words_.clear();
    }
    frame_words_.append_range(words_);
  });
  send({start_ps, period_ps, frame_words_});
}

void FaultInjector::on_level(const Level& level) {
  StreamFilter::on_level({level.time_ps + delay_ps_, level.channel, level.value, level.doubt});
}

void FaultInjector::on_idle(Picoseconds time_ps) { StreamFilter::on_idle(time_ps + delay_ps_); }

void FaultInjector::on_words(const WordRun& run) {
  if (!is_active())
    return StreamFilter::on_words({run.start_ps + delay_ps_, run.period_ps, run.words});
  spoil(run);
  send({run.start_ps + delay_ps_, run.period_ps, words_});
}

void FaultInjector::spoil(const WordRun& run) {
  if (disclosure_ == Disclosure::as_findings) disclose(run.start_ps + delay_ps_);
  words_.assign(run.words.begin(), run.words.end());
  follow_raster();
  spoil_pixels();
  spoil_wires();
}

void FaultInjector::disclose(Picoseconds time_ps) {
  for (const Fault fault : faults_) {
    // Faults of the timing are measured, and the panel's limits decide about them.
    const bool is_measured = fault > Fault::temporal_dither;
    const bool changes_nothing = (fault == Fault::swapped_links && links_ == 1) ||
                                 (fault == Fault::eighteen_bits && mapping_ == Mapping::jeida_18);
    if (is_measured || changes_nothing || !disclosed_.insert(fault).second) continue;
    const bool keeps_colors = fault == Fault::temporal_dither ||
                              (fault == Fault::eighteen_bits && mapping_ == Mapping::jeida_24);
    const FaultInfo& info = info_of(fault);
    StreamFilter::on_remark(
        Finding{.rule = info.rule,
                .severity = keeps_colors ? Severity::warning : Severity::error,
                .time_ps = time_ps,
                .message = fmt::format("The fault `{}` was injected: {}.", info.name, info.cause),
                .fix = "Run without that fault to judge the source itself.",
                .subject = std::string(info.name)});
  }
}

void FaultInjector::follow_raster() {
  constexpr Picoseconds kClockStopPs = 50 * kMillisecond;
  for (std::size_t i = 0; i < words_.size(); i += links_) {
    if ((words_[i] & kDataEnable) == 0) {
      ++low_clocks_;
      continue;
    }
    if (low_clocks_ > 0) {
      const bool begins_frame = low_clocks_ > 2 * high_clocks_;
      frame_ += begins_frame ? 1 : 0;
      line_ = begins_frame ? 0 : line_ + 1;
      if (begins_frame) pixel_count_ = 0;
      low_clocks_ = high_clocks_ = 0;
      for (int link = 0; link < links_ && begins_frame && has(Fault::short_first_line); ++link) {
        words_[i + link] &= ~kDataEnable;
      }
      if (has(Fault::clock_lost) && frame_ % 60 == 2 && line_ == 2) delay_ps_ += kClockStopPs;
    }
    ++high_clocks_;
  }
}

void FaultInjector::spoil_pixels() {
  Mapping sent = mapping_;
  if (has(Fault::mapping))
    sent = mapping_ == Mapping::vesa_24 ? Mapping::jeida_24 : Mapping::vesa_24;
  if (has(Fault::eighteen_bits)) sent = Mapping::jeida_18;
  const bool swaps_colors = has(Fault::color_order);
  const bool dithers = has(Fault::temporal_dither);
  if (sent == mapping_ && !swaps_colors && !dithers) return;
  for (Word& word : words_) {
    if ((word & kDataEnable) == 0) continue;
    Rgb color = unmap(word, mapping_);
    if (swaps_colors) std::swap(color[0], color[2]);
    // A checkerboard of one code that changes sides with each frame.
    if (dithers && (pixel_count_++ + line_ + frame_) % 2 == 0) {
      for (std::uint8_t& code : color) code += code < 255 ? 1 : 0;
    }
    word = (word & kControlBits) | map(color, sent);
  }
}

void FaultInjector::spoil_wires() {
  const auto change = [&](Fault fault, const auto& changed) {
    if (!has(fault)) return;
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] = changed(words_[i], i % links_);
  };
  change(Fault::torn_words, [&](Word word, std::size_t link) {
    // The first three slots, DE apart, are loaded before the pixel has changed.
    constexpr Word kStale = in_all_lanes(0x70) & ~kControlBits;
    return (word & ~kStale) | (std::exchange(last_latched_[link], word) & kStale);
  });
  change(Fault::bit_order, [](Word word, std::size_t) { return mirror_slots(word); });
  change(Fault::word_phase, [&](Word word, std::size_t link) {
    return slots_from(std::exchange(last_sent_[link], word), word, kSlots - 2);
  });
  change(Fault::lane_order, [](Word word, std::size_t) {
    return (word & ~(lane_mask(0) | lane_mask(1))) | (word & lane_mask(0)) << kSlots |
           (word & lane_mask(1)) >> kSlots;
  });
  change(Fault::polarity, [](Word word, std::size_t) { return word ^ lane_mask(0); });
  change(Fault::stuck_lane, [](Word word, std::size_t) { return word & ~lane_mask(1); });
  for (std::size_t i = 0; links_ == 2 && has(Fault::swapped_links) && i < words_.size(); i += 2) {
    std::swap(words_[i], words_[i + 1]);
  }
}

void FaultInjector::send(const WordRun& run) {
  if (!has(Fault::spread)) return StreamFilter::on_words(run);
  constexpr double kDepthRatio = 0.05;
  constexpr double kRadiansPerPs = 2 * std::numbers::pi * 30e3 / 1e12;
  const auto step_clocks = static_cast<std::size_t>(1 + 250 * kNanosecond / run.period_ps);
  const auto warped = [&](std::size_t clock) {
    const Picoseconds time_ps = run.time_of(clock);
    return time_ps + std::llround(kDepthRatio / kRadiansPerPs * std::sin(kRadiansPerPs * time_ps));
  };
  const std::size_t clocks = run.words.size() / links_;
  for (std::size_t first = 0; first < clocks; first += step_clocks) {
    const std::size_t count = std::min(step_clocks, clocks - first);
    StreamFilter::on_words({warped(first),
                            static_cast<double>(warped(first + count) - warped(first)) / count,
                            run.words.subspan(first * links_, count * links_)});
  }
}

}  // namespace vpanel
