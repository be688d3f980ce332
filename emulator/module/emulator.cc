#include "emulator/module/emulator.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "emulator/module/link_watch.h"
#include "emulator/module/rules/timing_rules.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// The controller fills its grid from the top left with what arrives on the links that it has.
// What it gets no pixel for has code 0, and what it has no room for is lost.
WordImage fit_to_panel(const WordImage& sent, int sent_links, const Panel& panel) {
  const int links = panel.interface.links.value;
  WordImage grid{panel.geometry.width.value, panel.geometry.height.value};
  grid.words.resize(static_cast<std::size_t>(grid.width) * grid.height);
  const int clocks = std::min(sent.width / sent_links, grid.width / links);
  for (int y = 0; y < std::min(sent.height, grid.height); ++y) {
    for (int clock = 0; clock < clocks; ++clock) {
      for (int link = 0; link < std::min(links, sent_links); ++link) {
        grid.words[y * grid.width + clock * links + link] =
            sent.words[y * sent.width + clock * sent_links + link];
      }
    }
  }
  return grid;
}

ActiveSize active_size(const Panel& panel) {
  if (panel.is_ideal()) return {};
  return {panel.geometry.width.value / panel.interface.links.value, panel.geometry.height.value};
}

// The ideal panel takes whatever comes, and a real one may have a strap for what the host declares.
Mapping mapping_taken(const Panel& panel, const LinkInfo& link) {
  const std::optional<Mapping>& declared = link.declared_mapping;
  if (panel.is_ideal())
    return declared.value_or(link.lanes == 3 ? Mapping::jeida_18 : Mapping::vesa_24);
  const bool is_strapped =
      declared && std::ranges::contains(panel.interface.strap_mappings.value, *declared);
  return is_strapped ? *declared : panel.interface.mapping.value;
}

Finding no_frame(std::uint64_t line_count, const LinkInfo& link) {
  if ((link.unprobed_lanes & lane_bit(0, 2)) != 0) {
    return {.rule = "link.no_frame"_rule,
            .message = "Lane 2, which carries DE, was not probed, so no frame can be found.",
            .fix = "Probe lane 2 too, or run `vpanel identify` to judge just what was captured."};
  }
  return {
      .rule = "link.no_frame"_rule,
      .measured = static_cast<double>(line_count),
      .unit = "lines",
      .message = line_count == 0
                     ? "The link runs, but DE never marks a line."
                     : fmt::format("The input holds {} lines, but no complete frame.", line_count),
      .fix =
          line_count == 0
              ? "Check that the timing generator runs; `vpanel identify` looks for miswired lanes."
              : "Capture for longer: two frame periods always hold a whole frame."};
}

}  // namespace

Emulator::Emulator(Panel panel, std::optional<Mapping> mapping)
    : panel_(std::move(panel)),
      mapping_(mapping),
      controller_(panel_),
      watch_(std::make_unique<LinkWatch>(static_cast<FramerObserver&>(*this), active_size(panel_),
                                         controller_.scene().frame.period_ps, findings_)),
      framer_(*watch_, active_size(panel_)),
      timeline_(
          panel_, [this](const Timeline::Moment& moment) { on_moment(moment); }, judge_),
      sequence_rules_(panel_,
                      [this](const Interval& interval) {
                        for (EmulatorListener* listener : listeners_)
                          listener->on_interval(interval);
                      }),
      backlight_rules_(panel_),
      measurements_{.mapping = mapping.value_or(panel_.interface.mapping.value),
                    .width = panel_.geometry.width.value,
                    .height = panel_.geometry.height.value},
      frame_period_ps_(controller_.scene().frame.period_ps) {}

Emulator::~Emulator() = default;

void Emulator::take_as_mended_excerpt() {
  is_excerpt_ = true;
  watch_->trust_wiring();
}

void Emulator::on_link(const LinkInfo& link) {
  framer_.restart(link.links);
  const Mapping mapping = mapping_.value_or(mapping_taken(panel_, link));
  watch_->on_link(
      link, {mapping, !mapping_ && !panel_.is_ideal() && panel_.interface.mapping.origin.assumed});
  timeline_.add_link();
  link_ = link;
  if (may_measure()) measurements_.link = link;
  measurements_.mapping = mapping;
}

void Emulator::on_words(const WordRun& run) {
  constexpr std::size_t kMaxPeriods = 4096;
  if (run_periods_ps_.size() < kMaxPeriods &&
      (run_periods_ps_.empty() || run_periods_ps_.back() != run.period_ps)) {
    run_periods_ps_.push_back(run.period_ps);
  }
  const double clocks = static_cast<double>(run.words.size()) / link_.links;
  unframed_clocks_ += clocks;
  unframed_ps_ += clocks * run.period_ps;
  framer_.feed(run);
  if (watch_->is_scrambled() && unframed_ps_ > static_cast<double>(frame_period_ps_))
    judge_unframed_words();
  advance(run.start_ps);
}

void Emulator::on_frame(const FrameRun& run) {
  watch_->on_faultless_frame();
  frame_period_ps_ = run.mode.frame_period_ps();
  framer_.feed(run);
  if (may_measure()) measurements_.timing = timing_of(run.mode);
  advance(run.start_ps);
}

void Emulator::on_level(const Level& level) {
  framer_.idle_until(level.time_ps);
  timeline_.add_level(level);
  backlight_rules_.add(level, judge_);
  for (EmulatorListener* listener : listeners_) listener->on_level(level);
  advance(level.time_ps);
}

void Emulator::on_measurement(const Measurement& measurement) {
  judge_(measurement);
  measurements_.link_quality[measurement.quantity].add(measurement.value);
}

void Emulator::on_exhibit(const Exhibit& exhibit) {
  for (EmulatorListener* listener : listeners_) listener->on_exhibit(exhibit);
}

void Emulator::on_idle(Picoseconds time_ps) {
  framer_.idle_until(time_ps);
  advance(time_ps);
}

void Emulator::advance(Picoseconds time_ps) {
  // Only the start of a run counts: levels from inside it may still follow.
  now_ps_ = std::max(now_ps_, time_ps);
  watch_->advance(std::min(now_ps_, framer_.horizon_ps()));
  const Picoseconds certain_ps =
      timeline_.advance(now_ps_, std::min(framer_.horizon_ps(), watch_->horizon_ps()));
  if (certain_ps <= certain_ps_) return;
  certain_ps_ = certain_ps;
  for (EmulatorListener* listener : listeners_) listener->on_time(certain_ps);
}

void Emulator::finish() {
  framer_.finish();
  watch_->finish(framer_.end_ps(), connector().supply || connector().lit());
  if (!measurements_.timing.clock_hz || watch_->is_scrambled()) judge_unframed_words();
  timeline_.finish(now_ps());
  // A power trace that says when video is on also says where the run ends.
  certain_ps_ = timeline_.video_is_a_level() ? now_ps_ : now_ps();
  // A host that never starts its video under a power trace has the sequence rules to answer to.
  if (measurements_.link && measurements_.frame_count == 0 && framer_.end_ps() > -kMaxTime &&
      !is_excerpt_) {
    findings_.add(no_frame(measurements_.line_count, link_));
  }
  for (EmulatorListener* listener : listeners_) listener->on_finish(certain_ps_);
}

Findings Emulator::findings() const {
  Findings all = findings_;
  watch_->report(all);
  Judge judge(limits_, all);
  sequence_rules_.report_open(certain_ps_, judge);
  timeline_.supply().measure_so_far(certain_ps_, connector().video.value_or(true), judge);
  backlight_rules_.report_open(certain_ps_, judge);
  return all;
}

void Emulator::on_frame(const Frame& frame) {
  passed_frame_limit_ = measurements_.frame_count == frame_limit_;
  if (passed_frame_limit_) return;
  measurements_.line_count += frame.line_count;
  if (frame.is_scrambled) {
    frame_period_ps_ = frame.end_ps - frame.start_ps;
    judge_unframed_words();
  } else {
    examine(frame);
  }
  if (frame.complete && !frame.picture->words.empty()) show(frame);
  if (measurements_.frame_count == frame_limit_) watch_->stop();
}

void Emulator::examine(const Frame& frame) {
  check_frame(panel_, link_, frame, judge_);
  if (frame.complete) unframed_clocks_ = unframed_ps_ = 0;
  if (may_measure()) measure(frame);
  const auto spread = spread_of_runs(std::exchange(run_periods_ps_, {}), frame.start_ps);
  if (spread && frame.complete && link_.clock_known) judge_(*spread);
  if (frame.complete && !frame.picture->words.empty()) {
    findings_.observe({.rule = "link.no_frame"_rule, .basis = "A complete frame arrived."});
    if (link_.declared_mapping && !is_excerpt_ && (mapping_ || !panel_.is_ideal()))
      watch_->judge_declared_mapping(frame.start_ps);
    if (link_.raster_known && link_.clock_known) {
      findings_.observe({.rule = "timing.clock_lost"_rule,
                         .basis = "The clock did not stop while frames were being sent."});
    }
  }
  watch_->examine(frame);
}

// The clock can be measured where DE marks nothing: on a miswired link, or with lane 2 unprobed.
void Emulator::judge_unframed_words() {
  const double duration_ps = std::exchange(unframed_ps_, 0);
  const double clocks = std::exchange(unframed_clocks_, 0);
  if (duration_ps <= 0 || !link_.raster_known || passed_frame_limit_) return;
  const double clock_hz = clocks / duration_ps * 1e12;
  if (link_.clock_known && !measurements_.timing.clock_hz) measurements_.timing.clock_hz = clock_hz;
  if (!measurements_.timing.h_active || watch_->is_scrambled())
    check_link(panel_, link_, clock_hz, framer_.end_ps() - std::llround(duration_ps), judge_);
}

void Emulator::show(const Frame& frame) {
  std::shared_ptr<const WordImage> picture = frame.picture;
  if (panel_.is_ideal()) {
    measurements_.width = picture->width;
    measurements_.height = picture->height;
  } else if (picture->width != measurements_.width || picture->height != measurements_.height ||
             frame.links != panel_.interface.links.value) {
    if (last_fitted_.first != picture) {
      last_fitted_ = {picture,
                      std::make_shared<WordImage>(fit_to_panel(*picture, frame.links, panel_))};
    }
    picture = last_fitted_.second;
  }
  const Picoseconds active_ps = frame.end_ps - frame.start_ps;
  const PanelFrame taken{.index = measurements_.frame_count++,
                         .start_ps = frame.start_ps,
                         .active_ps = active_ps,
                         .period_ps = std::max(frame_period_ps_, active_ps),
                         .mapping = measurements_.mapping,
                         .picture = picture,
                         .rows_written = frame.picture->height};
  for (EmulatorListener* listener : listeners_) listener->on_frame(taken);
  timeline_.add_frame(taken);
}

void Emulator::measure(const Frame& frame) {
  const bool is_best_so_far =
      frame.complete || (measurements_.frame_count == 0 && frame.usual_line.total > 0);
  if (!is_best_so_far) return;
  measured_host_ |= link_.raster_known;
  MeasuredTiming& timing = measurements_.timing;
  if (link_.clock_known) timing.clock_hz = frame.clock_hz;
  timing.h_active = frame.usual_line.active;
  if (frame.usual_line.total > 0) timing.h_total = frame.usual_line.total;
  timing.hsync = frame.usual_line.hsync;
  if (frame.complete) timing.v_active = frame.line_count;
}

void Emulator::on_period(const FramePeriod& period) {
  if (std::exchange(passed_frame_limit_, measurements_.frame_count == frame_limit_)) return;
  check_period(panel_, link_, period, judge_);
  frame_period_ps_ = period.duration_ps;
  if (!may_measure()) return;
  MeasuredTiming& timing = measurements_.timing;
  timing.v_total = period.v_total;
  timing.vsync = period.vsync;
  if (link_.clock_known) timing.frame_rate_hz = 1 / to_seconds(period.duration_ps);
}

void Emulator::on_activity(Picoseconds time_ps, Activity activity) {
  timeline_.add_activity(time_ps, activity);
}

void Emulator::on_clock_stop(Picoseconds time_ps, bool inside_frame) {
  // Before the first line, a transmitter may start and stop its clock as it likes.
  if (measurements_.line_count > 1) timeline_.add_clock(time_ps, {false, inside_frame});
}

void Emulator::on_clock_start(Picoseconds time_ps) { timeline_.add_clock(time_ps, {true, false}); }

void Emulator::on_moment(const Timeline::Moment& moment) {
  sequence_rules_.on_change(moment.time_ps, moment.connector, judge_);
  if (moment.clock) {
    sequence_rules_.on_clock(moment.time_ps, moment.clock->running, moment.clock->inside_frame,
                             judge_);
  }
  const double frame_rate_hz =
      measurements_.timing.frame_rate_hz.value_or(1 / to_seconds(frame_period_ps_));
  backlight_rules_.on_change(moment.time_ps, moment.connector, frame_rate_hz, judge_);

  const Scene& scene =
      controller_.update(moment.time_ps, moment.connector, moment.frame ? &*moment.frame : nullptr);
  for (EmulatorListener* listener : listeners_) listener->on_scene(scene, moment.connector);
}

}  // namespace vpanel
