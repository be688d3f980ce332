#include "emulator/module/link_watch.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// With fewer, the timing rules can say what is wrong with each.
constexpr std::size_t kManyScraps = 64;
constexpr std::size_t kMaxHeldFrames = 4096;
// A host that repeats its last pixel lights its blanking in ever new ways.
constexpr int kMaxBlankingSearches = 8;

bool has_size(const Frame& frame, ActiveSize size) {
  return frame.complete && frame.usual_line.active == size.clocks && frame.line_count == size.lines;
}

ActiveSize size_of(const Frame& frame) { return {frame.usual_line.active, frame.line_count}; }

// Whether it could be the frame of some panel.
bool is_regular(const Frame& frame) {
  constexpr int kSmallest = 16;
  int usual_lines = 0;
  for (const LineGroup& group : frame.lines)
    usual_lines += group.timing.active == frame.usual_line.active ? group.count : 0;
  return frame.complete && frame.usual_line.active >= kSmallest && frame.line_count >= kSmallest &&
         10 * usual_lines >= 9 * frame.line_count;
}

// The first and the last line of an incomplete frame may be cut, and then lie out of place.
Frame without_cut_lines(Frame frame) {
  const Rows rows = Rows::of(*frame.picture);
  const Rows inner = rows.part(1, std::max(0, rows.height() - 2));
  frame.picture = std::make_shared<WordImage>(
      WordImage{inner.width, inner.height(), {inner.words.begin(), inner.words.end()}});
  return frame;
}

Finding dead_lanes(std::string message, Severity severity, Picoseconds time_ps) {
  return {.rule = "link.stuck_lane"_rule,
          .severity = severity,
          .time_ps = time_ps,
          .message = std::move(message),
          .fix =
              "Check that the serialiser is out of reset and enabled, that the timing generator "
              "runs, and that the pairs have contact.",
          .subject = "DE"};
}

Finding silent_second_link(Severity severity, const Frame& frame) {
  return {.rule = "link.agreement"_rule,
          .severity = severity,
          .time_ps = frame.start_ps,
          .message = "The lanes of the second link are silent, while the first link carries video.",
          .fix = "Set the transmitter to dual link, and check that its second port is enabled.",
          .subject = "DE",
          .end_ps = frame.end_ps};
}

Finding no_regular_lines(Picoseconds time_ps) {
  return {
      .rule = "timing.h_active"_rule,
      .time_ps = time_ps,
      .message = "DE pulses without any order, and no fault of the wiring explains it.",
      .fix = "Check that the serialiser's PLL is locked, and that the capture is of these lanes.",
      .subject = "no order"};
}

}  // namespace

LinkWatch::LinkWatch(FramerObserver& next, ActiveSize size, Picoseconds period_ps,
                     Findings& findings)
    : next_(next),
      panel_size_(size),
      panel_period_ps_(period_ps),
      findings_(findings),
      pictures_(findings) {}

void LinkWatch::on_link(const LinkInfo& link, TakenMapping taken) {
  on_faultless_frame();
  link_ = link;
  taken_ = taken;
  meter_.restart(link.links);
  miss_wiring(link, findings_);
}

void LinkWatch::on_faultless_frame() {
  if (state_ == State::searching) end_search();
  end_scramble(last_stretch_ps_);
  explained_ = in_frame_ = 0;
  is_line_overdue_ = false;
  meter_.restart(link_.links);
}

void LinkWatch::on_stretch(std::span<const Word> words, Picoseconds start_ps) {
  last_stretch_ps_ = start_ps;
  const bool has_de = (link_.unprobed_lanes & lane_bit(0, 2)) == 0;
  if (is_stopped_ || !link_.wiring_known || !link_.raster_known || !has_de) return;
  const bool had_line = meter_.has_line();
  const Oddities odd = meter_.add(words);
  in_frame_ = (std::exchange(frame_has_ended_, false) ? 0 : in_frame_) | odd;
  has_seen_line_ |= meter_.has_line();
  if ((odd & kLinksDiffer) != 0) {
    links_differ_ps_ = links_differ_ps_.value_or(start_ps);
    links_last_differ_ps_ = start_ps;
  }
  is_line_overdue_ = (odd & kLineOverdue) != 0;
  if (state_ == State::scrambled) return;

  Oddities news = odd & ~explained_;
  if (blanking_searches_ >= kMaxBlankingSearches) news &= ~kLitBlanking;
  // The wait for the first line is over, or has turned into something else.
  if (state_ == State::searching && search_->oddities() == kLineOverdue && !had_line &&
      (meter_.has_line() || (news & ~kLineOverdue) != 0)) {
    search_.reset();
    state_ = State::sound;
  }
  if (state_ == State::sound && news != 0) {
    state_ = State::searching;
    search_.emplace(link_, start_ps);
  }
  if (state_ != State::searching) return;
  search_->add(words, start_ps, news);
  if (search_->is_full()) end_search();
}

bool LinkWatch::is_expected(const Frame& frame) const {
  return has_size(frame, panel_size_) || has_size(frame, last_size_);
}

void LinkWatch::on_frame(const Frame& frame) {
  frame_has_ended_ = true;
  if (state_ == State::searching) {
    if (!is_expected(frame)) return hold(frame);
    // A frame is known to have ended only in the blanking, where the fault may have begun.
    const bool precedes_fault = held_.empty() && frame.end_ps <= search_->start_ps() + 1;
    search_->note_proper_frame();
    end_search();
    if (scramble_ && precedes_fault) {
      scramble_->start_ps = frame.end_ps;
      return pass_on(frame);
    }
  }
  if (state_ == State::scrambled) {
    if (!has_size(frame, canvas_size_) && !(is_regular(frame) && in_frame_ == 0)) {
      show_scraps(frame.start_ps);
      return canvas_.paint(frame);
    }
    end_scramble(frame.start_ps);
  }
  pass_on(frame);
  // An oddity that has gone away is news when it comes back.
  if (frame.complete) explained_ &= in_frame_;
}

void LinkWatch::hold(const Frame& frame) {
  if (++held_frame_count_ > kMaxHeldFrames) return canvas_.paint(frame);
  const auto is_twin = [&](const auto& event) {
    const Frame* other = std::get_if<Frame>(&event);
    return other != nullptr && has_size(*other, size_of(frame));
  };
  const bool has_settled = is_regular(frame) && std::ranges::any_of(held_, is_twin);
  held_.emplace_back(frame);
  if (has_settled || (held_frame_count_ == kMaxHeldFrames && are_held_frames_alike()))
    return end_search();
  if (held_frame_count_ == kMaxHeldFrames) paint_held_frames();
}

bool LinkWatch::are_held_frames_alike() const {
  std::optional<ActiveSize> size;
  return !held_.empty() && std::ranges::all_of(held_, [&](const auto& event) {
    const Frame* frame = std::get_if<Frame>(&event);
    if (frame == nullptr || !frame->complete) return true;
    size = size.value_or(size_of(*frame));
    return has_size(*frame, *size);
  });
}

void LinkWatch::paint_held_frames() {
  for (const auto& event : std::exchange(held_, {})) {
    if (const Frame* frame = std::get_if<Frame>(&event)) canvas_.paint(*frame);
  }
}

void LinkWatch::end_search() {
  const FramingSearch search = *std::exchange(search_, std::nullopt);
  const FramingSearch::Result result = search.run(taken_.mapping);
  explained_ |= search.oddities();
  blanking_searches_ += (search.oddities() & ~kLitBlanking) == 0 ? 1 : 0;
  state_ = State::sound;
  if (!report_cause(search, result)) {
    held_frame_count_ = 0;
    for (const auto& event : std::exchange(held_, {}))
      std::visit([&](const auto& one) { pass_on(one); }, event);
    return;
  }

  state_ = State::scrambled;
  const FoundRaster host = result.diagnosis ? result.diagnosis->raster : FoundRaster{};
  const bool is_ideal = panel_size_.lines == 0;
  canvas_size_ = is_ideal ? ActiveSize{host.active_clocks, host.lines} : panel_size_;
  canvas_period_ps_ =
      is_ideal && host.frame_clocks > 0 ? search.duration_ps(host.frame_clocks) : panel_period_ps_;
  held_frame_count_ = 0;
  paint_held_frames();
}

void LinkWatch::end_scramble(Picoseconds time_ps) {
  show_scraps(kMaxTime);
  state_ = State::sound;
  if (!scramble_) return;
  scramble_->end_ps = time_ps;
  findings_.add(*std::exchange(scramble_, std::nullopt));
}

// Returns whether the frames of the search are scraps.
bool LinkWatch::report_cause(const FramingSearch& search, const FramingSearch::Result& result) {
  const auto scrambled_by = [&](Rule cause, const char* reason) {
    scramble_ = {Ground::raster, fmt::format("{} Mend that, and run again.", reason), cause,
                 last_end_ps_};
    return was_scrambled_ = true;
  };
  const bool has_many_scraps = held_frame_count_ >= kManyScraps && !are_held_frames_alike();
  // No fault of the wiring changes the width of the host's lines.
  const bool is_same_host =
      result.diagnosis &&
      (last_size_.clocks == 0 || !moves_data_enable(result.diagnosis->wiring.links[0]) ||
       result.diagnosis->raster.active_clocks == last_size_.clocks);
  if (is_same_host && (!has_many_scraps || moves_data_enable(result.diagnosis->wiring.links[0]))) {
    const Diagnosis& diagnosis = *result.diagnosis;
    pictures_.take(diagnosis, taken_, search.start_ps());
    second_link_is_miswired_ |= link_.links == 2 && moves_data_enable(diagnosis.wiring.links[1]);
    const std::optional<Trait> trait = what_moves_data_enable(diagnosis.wiring.links[0]);
    return trait && scrambled_by(rule_of(*trait),
                                 "The link is miswired, so the panel does not get the host's DE.");
  }
  if (report_dead_lanes(search, result))
    return scrambled_by("link.stuck_lane"_rule, "The lane that carries DE is stuck.");
  if ((search.oddities() & (kUnevenLines | kRestlessSyncs)) != 0)
    findings_.add(
        Outage{Ground::slots,
               "For a while DE marks no regular lines, and so the wiring cannot be judged there."});
  if (!has_many_scraps) return false;
  findings_.add(no_regular_lines(search.start_ps()));
  return scrambled_by("timing.h_active"_rule, "DE marks no regular lines.");
}

// Returns whether lane 2 has died under a running picture.
bool LinkWatch::report_dead_lanes(const FramingSearch& search,
                                  const FramingSearch::Result& result) {
  if ((result.silent & lane_bit(0, 2)) == 0) return false;
  const unsigned probed = (lane_bit(0, link_.lanes) - 1) & ~link_.unprobed_lanes;
  const bool are_all_silent = (result.silent & probed) == probed;
  const bool is_high = (result.high & lane_bit(0, 2)) != 0;
  const std::string message =
      are_all_silent ? "The clock runs, but every lane stays at one level."
                     : fmt::format("{}, which carries DE, stays {} while other lanes change.",
                                   lane_name(0, 2, link_.links), is_high ? "high" : "low");
  if (!meter_.has_line()) {
    if (!has_seen_line_) dead_from_start_ = dead_lanes(message, Severity::error, search.start_ps());
    return false;
  }
  // Silence on every lane is a blanking, or the end of video. So is a low DE after a whole frame.
  const bool is_late = (search.oddities() & kLineOverdue) != 0 && period_ps_;
  const bool cuts_frame = held_frame_count_ > 0 && last_size_.lines > 0;
  if (!is_high && (are_all_silent || !(is_late || cuts_frame))) return false;
  findings_.add(dead_lanes(message, is_high || cuts_frame ? Severity::error : Severity::warning,
                           search.start_ps()));
  findings_.add(
      Outage{Ground::slots,
             "The lane that carries DE is stuck, and the others cannot be judged without it."});
  return true;
}

void LinkWatch::pass_on(const Frame& frame) {
  has_seen_line_ |= frame.complete;
  judge_height(frame);
  if (is_regular(frame) || has_size(frame, panel_size_)) {
    last_size_ = size_of(frame);
    last_end_ps_ = frame.end_ps;
    last_line_clocks_ = frame.usual_line.total;
    if (!period_ps_) meter_.expect_lines_within(2 * last_line_clocks_ * frame.line_count);
  }
  next_.on_frame(frame);
}

// Lanes that drop out together leave no other trace than a frame of another height.
void LinkWatch::judge_height(const Frame& frame) {
  const bool is_same_mode =
      frame.usual_line.active == last_size_.clocks && frame.usual_line.total == last_line_clocks_;
  if (!frame.complete || !meter_.has_line() || !is_same_mode ||
      frame.line_count == last_size_.lines || is_stopped_)
    return;
  findings_.miss({"link.stuck_lane"_rule,
                  "Lines are missing from a frame, as they would be if lane 2 lost contact.",
                  /*bars_pass=*/true});
  if (panel_size_.lines > 0) return;  // The timing rules hold it against the panel's height.
  findings_.add({.rule = "timing.v_active"_rule,
                 .severity = Severity::warning,
                 .time_ps = frame.start_ps,
                 .measured = frame.line_count,
                 .min = last_size_.lines,
                 .max = last_size_.lines,
                 .unit = "lines",
                 .message = fmt::format("A frame has {} lines, and an earlier one had {}.",
                                        frame.line_count, last_size_.lines),
                 .fix = "Send the same number of lines in every frame.",
                 .end_ps = frame.end_ps});
}

void LinkWatch::pass_on(const FramePeriod& period) {
  period_ps_ = period.duration_ps;
  meter_.expect_lines_within(last_line_clocks_ * period.v_total);
  next_.on_period(period);
}

void LinkWatch::on_period(const FramePeriod& period) {
  if (state_ == State::sound) return pass_on(period);
  if (state_ == State::searching && held_frame_count_ < kMaxHeldFrames) held_.emplace_back(period);
}

void LinkWatch::on_activity(Picoseconds time_ps, Activity activity) {
  next_.on_activity(time_ps, activity);
}

void LinkWatch::on_clock_stop(Picoseconds time_ps, bool inside_frame) {
  if (state_ == State::searching) end_search();
  is_line_overdue_ = false;
  meter_.restart(link_.links);
  next_.on_clock_stop(time_ps, inside_frame);
}

void LinkWatch::examine(const Frame& frame) {
  if (!link_.raster_known || frame.picture->words.empty()) return;
  const bool second_has_de = !links_differ_ps_ || meter_.comparison().second_has_de;
  // Pixels of links that are out of step are no neighbours, and prove nothing.
  if (second_link_is_miswired_ || ((in_frame_ & kLinksDiffer) != 0 && second_has_de)) return;
  if (!second_has_de) {
    const Rows rows = Rows::of(*frame.picture);
    const BitActivity first = bit_activity({rows, 0, 2}, rows.step_for(16));
    const BitActivity second = bit_activity({rows, 1, 2}, rows.step_for(16));
    const bool is_silent = second.changing() == 0 && (second.ever == 0 || second.is_high(0));
    if (is_silent && first.ever != second.ever && (link_.unprobed_lanes >> kMaxLanes) == 0) {
      // A host with DE on one link could be sending stripes, with every second column black.
      findings_.add(silent_second_link(
          has_many_colors({rows, 0, 2}) ? Severity::error : Severity::warning, frame));
      return findings_.add(
          Outage{Ground::slots, "The second link is silent, and cannot be judged."});
    }
  }
  Clues clues{link_, taken_.mapping, /*thorough=*/false};
  clues.second_link_has_de = second_has_de;
  if ((in_frame_ & kLitBlanking) == 0) clues.idle_words = {0, 0};
  if (frame.complete) return pictures_.examine(frame, clues, taken_);
  pictures_.examine(without_cut_lines(frame), clues, taken_);
}

void LinkWatch::advance(Picoseconds time_ps) {
  if (state_ == State::scrambled) show_scraps(time_ps);
}

void LinkWatch::show_scraps(Picoseconds until_ps) {
  while (const std::optional<Frame> frame =
             canvas_.take(canvas_size_, canvas_period_ps_, until_ps)) {
    has_shown_scraps_ = true;
    next_.on_frame(*frame);
  }
}

void LinkWatch::finish(Picoseconds time_ps, bool video_may_end) {
  if (state_ == State::searching) end_search();
  // Half a period is enough for a last picture, and any time for an only one.
  show_scraps(time_ps + canvas_period_ps_ / 2);
  if (!has_shown_scraps_) show_scraps(kMaxTime);
  canvas_ = {};
  pictures_.finish();
  // A bench may send one frame and fall silent. But then no colour goes on without DE.
  const bool has_missed_frame =
      is_line_overdue_ && last_size_.lines > 0 &&
      (period_ps_ ? time_ps - last_end_ps_ > *period_ps_ : (in_frame_ & kLitBlanking) != 0);
  if (has_missed_frame && state_ == State::sound && !video_may_end && !is_stopped_) {
    findings_.add(dead_lanes("Video stops and does not come back, although the clock runs on.",
                             Severity::warning, last_end_ps_));
    findings_.add(
        Outage{Ground::slots, "Video stops, and a fault of the wiring could be the cause."});
  }
}

Picoseconds LinkWatch::horizon_ps() const {
  if (held_.empty()) return canvas_.horizon_ps();
  const auto first = std::ranges::find_if(
      held_, [](const auto& event) { return std::holds_alternative<Frame>(event); });
  return first == held_.end() ? kMaxTime : std::get<Frame>(*first).start_ps;
}

void LinkWatch::report(Findings& findings) const {
  pictures_.report(findings);
  if (dead_from_start_ && !has_seen_line_ && !was_scrambled_) findings.add(*dead_from_start_);
  const LinkComparison& links = meter_.comparison();
  if (scramble_) findings.add(*scramble_);
  if (link_.links == 2 && (second_link_is_miswired_ || was_scrambled_)) {
    findings.miss({"link.agreement"_rule,
                   "A link is miswired, so its DE is not in its slot. Mend that, and run again.",
                   /*bars_pass=*/true});
    return;
  }
  const Finding* known = findings.find("link.agreement"_rule);
  if (known == nullptr || known->severity == Severity::warning)
    check_agreement(links, links_differ_ps_.value_or(0), links_last_differ_ps_, findings);
  if (links.differing_clocks > 0 && links.second_has_de && !links.lag_clocks)
    findings.add(
        Outage{Ground::slots, "The second link loses its DE, and cannot be judged from then on."});
}

}  // namespace vpanel
