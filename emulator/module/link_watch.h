#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "emulator/module/rules/framing_search.h"
#include "emulator/module/rules/picture_watch.h"
#include "emulator/module/scrap_canvas.h"
#include "lvds/video/framer.h"

namespace vpanel {

/// Stands between the framer and the panel, and watches the words of each link all the time.
///
/// A miswired link gives thousands of scraps of frames, each of which breaks every timing rule. So
/// when the traffic looks odd, frames of an unexpected size are held back until a search has found
/// the cause:
///
///     sound      -- an oddity that no search has explained -->  searching
///     searching  -- DE is in its place -->                      sound      (held frames go on)
///     searching  -- DE is elsewhere, or nowhere -->             scrambled  (the cause is reported)
///     scrambled  -- a proper frame arrives -->                  sound
///
/// While the link is scrambled, the panel gets one picture of the scraps in each of its periods.
class LinkWatch final : public FramerObserver {
 public:
  /// `size` and `period_ps` are the panel's. The ideal panel has no size, and follows the host.
  LinkWatch(FramerObserver& next, ActiveSize size, Picoseconds period_ps, Findings& findings);

  void on_link(const LinkInfo& link, TakenMapping taken);

  /// What follows is a FrameRun, whose DE and blanking cannot be wrong.
  void on_faultless_frame();

  /// For a link that declares its mapping.
  void judge_declared_mapping(Picoseconds time_ps) {
    check_declared_mapping(*link_.declared_mapping, taken_, time_ps, findings_);
  }

  /// Judges the picture of a frame that was passed on.
  void examine(const Frame& frame);

  /// The framer has reported everything before `time_ps`.
  void advance(Picoseconds time_ps);

  void trust_wiring() { pictures_.trust_wiring(); }

  /// Nothing from here on is judged.
  void stop() { is_stopped_ = true; }

  /// The words ended at `time_ps`. `video_may_end` is true where a supply or a backlight was
  /// captured: the power rules then say whether video stopped at a proper time.
  void finish(Picoseconds time_ps, bool video_may_end);

  /// No frame that is still held back starts before this.
  [[nodiscard]] Picoseconds horizon_ps() const;

  [[nodiscard]] bool is_scrambled() const { return state_ == State::scrambled; }

  /// Adds what only the run as a whole can show.
  void report(Findings& findings) const;

  void on_stretch(std::span<const Word> words, Picoseconds start_ps) override;
  void on_frame(const Frame& frame) override;
  void on_period(const FramePeriod& period) override;
  void on_activity(Picoseconds time_ps, Activity activity) override;
  void on_clock_stop(Picoseconds time_ps, bool inside_frame) override;
  void on_clock_start(Picoseconds time_ps) override { next_.on_clock_start(time_ps); }

 private:
  enum class State { sound, searching, scrambled };

  [[nodiscard]] bool is_expected(const Frame& frame) const;
  [[nodiscard]] bool are_held_frames_alike() const;
  void hold(const Frame& frame);
  void end_search();
  void end_scramble(Picoseconds time_ps);
  bool report_cause(const FramingSearch& search, const FramingSearch::Result& result);
  bool report_dead_lanes(const FramingSearch& search, const FramingSearch::Result& result);
  void paint_held_frames();
  void pass_on(const Frame& frame);
  void judge_height(const Frame& frame);
  void pass_on(const FramePeriod& period);
  void show_scraps(Picoseconds until_ps);

  FramerObserver& next_;
  const ActiveSize panel_size_;
  const Picoseconds panel_period_ps_;
  Findings& findings_;
  LinkInfo link_;
  TakenMapping taken_;

  State state_ = State::sound;
  bool is_stopped_ = false;
  TrafficMeter meter_;
  PictureWatch pictures_;
  Oddities explained_ = 0;
  Oddities in_frame_ = 0;  // Of the frame in progress, or of the one just ended.
  bool frame_has_ended_ = false;
  Picoseconds last_stretch_ps_ = 0;
  int blanking_searches_ = 0;
  std::optional<Picoseconds> links_differ_ps_;  // For the first time, and for the last.
  Picoseconds links_last_differ_ps_ = 0;
  bool second_link_is_miswired_ = false;

  std::optional<FramingSearch> search_;  // Set while searching.
  std::vector<std::variant<Frame, FramePeriod>> held_;
  std::size_t held_frame_count_ = 0;  // With those that there was no room for.

  // Of the last proper frame that was passed on.
  ActiveSize last_size_;
  Picoseconds last_end_ps_ = -kMaxTime;
  std::int64_t last_line_clocks_ = 0;
  std::optional<Picoseconds> period_ps_;

  bool has_seen_line_ = false;
  bool is_line_overdue_ = false;
  std::optional<Finding> dead_from_start_;  // Counts only if no line ever comes.

  std::optional<Outage> scramble_;  // Set while scrambled, and so without an end.
  bool was_scrambled_ = false;
  ScrapCanvas canvas_;
  ActiveSize canvas_size_;
  Picoseconds canvas_period_ps_ = 0;
  bool has_shown_scraps_ = false;
};

}  // namespace vpanel
