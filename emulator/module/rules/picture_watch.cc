#include "emulator/module/rules/picture_watch.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <string>
#include <utility>

#include "lvds/diagnose/artifacts.h"
#include "lvds/findings/rule.h"
#include "lvds/video/pixels.h"

namespace vpanel {
namespace {

constexpr int kWatchedRows = 24;

// Moving pictures get a search in 64 frames, which leaves enough for those that look suspicious.
constexpr int kRoutineCost = 64;
constexpr int kUrgentCost = 8;

Image sample_of(const Rows& rows, Mapping mapping) {
  const int step = rows.step_for(kWatchedRows);
  Image sample = Image::black(rows.width, (rows.height() + step - 1) / step);
  for (int y = 0; y < sample.height; ++y)
    unmap_pixels(rows.part(y * step, 1).words, mapping,
                 &sample.rgb[std::size_t{3} * y * rows.width]);
  return sample;
}

// The sum of the steps between neighbours. The first code is added, to tell flat rows apart.
std::vector<int> roughness_of(const Image& sample) {
  constexpr std::size_t kBlock = 16;  // A fixed count lets the compiler use one instruction.
  const std::size_t row_bytes = std::size_t{3} * sample.width;
  std::vector<int> roughness(sample.height);
  for (std::size_t y = 0; y < roughness.size(); ++y) {
    const std::uint8_t* row = &sample.rgb[y * row_bytes];
    int sum = row[0];
    for (std::size_t at = 0; at + kBlock + 3 <= row_bytes; at += kBlock) {
      for (std::size_t i = 0; i < kBlock; ++i) sum += std::abs(row[at + i + 3] - row[at + i]);
    }
    roughness[y] = sum;
  }
  return roughness;
}

// The sampled rows from the first to the last for which `differs` holds, if it does for `least`.
std::optional<Rows> rows_where(const Rows& rows, const std::vector<int>& before,
                               const std::vector<int>& now, int least, const auto& differs) {
  if (before.size() < now.size()) return std::nullopt;
  std::vector<int> found;
  for (int y = 0; y < std::ssize(now); ++y) {
    if (differs(before[y], now[y])) found.push_back(y);
  }
  if (std::ssize(found) < least) return std::nullopt;
  const int step = rows.step_for(kWatchedRows);
  const int first = found.front() * step;
  return rows.part(first, std::min(rows.height(), found.back() * step + 2) - first);
}

}  // namespace

void PictureWatch::examine(const Frame& frame, const Clues& clues, TakenMapping taken) {
  const Rows rows = Rows::of(*frame.picture);
  if (rows.width < 2 * clues.link.links || rows.height() < 2) return;
  credit_ = std::min(credit_ + 1, kMostCredit);
  if (last_ && last_->picture == frame.picture && last_->clues.link == clues.link) {
    if (std::exchange(last_was_searched_, false))
      check_temporal_dither(false, frame.start_ps, findings_);
    return;
  }
  Sighting now{frame.picture, frame.start_ps, clues, taken, sample_of(rows, taken.mapping)};
  now.roughness = roughness_of(now.sample);
  if (clues.link.wiring_known) watch_lanes(now);
  if (trusts_wiring_) searched_roughness_ = now.roughness;
  if (!frame.complete) {
    // Its rows may be any of a frame's, so they are compared with none.
    if (now.roughness != searched_roughness_ && credit_ >= kRoutineCost) {
      credit_ -= kUrgentCost;
      search(now, rows);
    }
    return;
  }
  if (std::exchange(last_was_searched_, false) && last_->picture->height == rows.height())
    check_temporal_dither(has_temporal_dither(last_->sample, now.sample), now.time_ps, findings_);
  watch_changes(now);
  last_ = std::move(now);
}

void PictureWatch::watch_lanes(const Sighting& now) {
  const Rows rows = Rows::of(*now.picture);
  const LinkInfo& link = now.clues.link;
  SilentLanes lanes =
      find_silent_lanes(rows, link, now.taken.mapping, now.clues.second_link_has_de);
  if (const unsigned newly = lanes.silent & lived_ & ~silent_now_;
      newly != 0 && last_ && lanes.stuck.empty())
    lanes.stuck = lanes_that_died(Rows::of(*last_->picture), rows, link.links, lanes.silent);
  if (!trusts_wiring_ || (lanes.silent & lived_) != 0)
    check_silent_lanes(lanes, link, now.time_ps, findings_);
  lived_ |= ~lanes.silent;
  if (lanes.silent == 0 || has_many_colors({rows, 0, link.links})) silent_now_ = lanes.silent;
}

void PictureWatch::watch_changes(const Sighting& now) {
  if (now.roughness == searched_roughness_) return;
  const Rows rows = Rows::of(*now.picture);
  const auto has_jumped = [&](int before, int after) {
    return after > before + before / 4 + rows.width / 4;
  };
  const std::optional<Rows> rougher =
      last_ ? rows_where(rows, last_->roughness, now.roughness, 3, has_jumped) : std::nullopt;
  const bool is_routine = credit_ >= kMostCredit / 2;
  if (!is_routine && !(rougher && credit_ >= kUrgentCost)) return;
  credit_ -= is_routine ? kRoutineCost : kUrgentCost;
  search(now, rougher.value_or(changed_rows(now)));
  searched_roughness_ = now.roughness;
  last_was_searched_ = true;
}

// A fault that begins inside a frame would be outvoted by the sound rows above it.
Rows PictureWatch::changed_rows(const Sighting& now) const {
  const Rows rows = Rows::of(*now.picture);
  return rows_where(rows, searched_roughness_, now.roughness, 1, std::not_equal_to())
      .value_or(rows);
}

void PictureWatch::search(const Sighting& sighting, const Rows& rows) {
  take(diagnose_picture(rows, sighting.clues), sighting.taken, sighting.time_ps);
}

void PictureWatch::take(const Diagnosis& diagnosis, TakenMapping taken, Picoseconds time_ps) {
  if (trusts_wiring_) return;
  check_wiring(diagnosis, taken, time_ps, findings_);
  if (diagnosis.lacks_lane_3 && taken.mapping == Mapping::vesa_24 && !lacks_lane_3_ps_)
    lacks_lane_3_ps_ = time_ps;
}

void PictureWatch::finish() {
  if (last_ && last_->roughness != searched_roughness_) search(*last_, changed_rows(*last_));
}

void PictureWatch::report(Findings& findings) const {
  if (lacks_lane_3_ps_ && (lived_ & lane_bit(0, 3)) == 0)
    report_missing_lane_3(*lacks_lane_3_ps_, findings);
  if (const unsigned fallen = silent_now_ & lived_; fallen != 0 && last_) {
    const int bit = std::countr_zero(fallen);
    findings.miss(
        {"link.stuck_lane"_rule,
         lane_name(bit / kMaxLanes, bit % kMaxLanes, last_->clues.link.links) +
             " falls silent and stays so, but the last pictures may have no use for it. " +
             std::string(info_of("link.stuck_lane"_rule).to_observe),
         /*bars_pass=*/true});
  }
}

}  // namespace vpanel
