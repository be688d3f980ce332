#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ranges>
#include <utility>
#include <vector>

#include "lvds/link/discovery/survey.h"
#include "lvds/stream/word.h"

// What a wire does, as evidence of what it is. All times are the capture's own, which may be only a
// count of ticks, so nothing here depends on a rate.

namespace vpanel {

struct ClockBehavior {
  double period_ps = 0;
  double high_ratio = 0;
  std::vector<Picoseconds> rises_ps;

  /// High for four bits of seven, or for three if the legs of the pair are exchanged.
  [[nodiscard]] bool has_lvds_duty() const;
  [[nodiscard]] bool has_rate_of(const ClockBehavior& other) const;
};

/// Set if the wire rises at a steady rate whenever it runs at all, give or take `slack_ps`.
std::optional<ClockBehavior> clock_behavior(const Trace& wire, double slack_ps);

/// Where the latest changes of a trace lie on a grid of `steps` to each cycle of a clock.
struct GridFit {
  double strength = 0;  ///< 1 if all lie at one place of a step, and near 0 if anywhere.
  double offset = 0;    ///< That place, from -0.5 to 0.5 steps.
};
GridFit fit_to_grid(const Trace& trace, const ClockBehavior& clock, int steps);

/// Whether the wire changes at sevenths of the clock's period, and holds for less than a period at
/// times: as a lane does, and neither a parallel bus nor a faster clock.
bool is_serial(const Trace& wire, const ClockBehavior& clock);

/// How much a wire looks like a lane. Each is better evidence than the one before.
enum class Traffic : std::uint8_t {
  silent,
  not_serial,  ///< A lane looks so too, in a white picture.
  idle,        ///< It repeats one word.
  payload,
  lines,  ///< One of its slots has long pulses at a steady rate.
};

struct LaneBehavior {
  Traffic traffic = Traffic::silent;
  std::vector<std::uint8_t> words;  ///< One for each rise of the clock, with slot 0 on top.
  bool has_control_bits = false;    ///< Some slot marks lines as DE does, beside two calm ones.
  bool has_de_in_place = false;     ///< That is slot 0, and it is active high.

  /// How often a slot differs from the word before.
  [[nodiscard]] std::size_t changes_in(int slot) const;
};
LaneBehavior lane_behavior(const Trace& wire, const ClockBehavior& clock);

/// Of a word of lane 2.
inline bool has_de_high(std::uint8_t word) { return word >> (kSlots - 1) != 0; }

/// How one lane repeats another, as the stages of a pipeline and the legs of a pair do.
struct Echo {
  int delay_bits = 0;
  bool is_inverted = false;
};
std::optional<Echo> echo_of(const LaneBehavior& original, const LaneBehavior& copy);

/// Whether the words of `next` are those of `lane` one slot further, in all slots but one: two
/// neighbouring bits of a shift register that is loaded once a word.
bool are_shift_stages(const LaneBehavior& lane, const LaneBehavior& next);

/// A wire that pulses once a line, as DE and HS do.
struct LineBehavior {
  double period_ps = 0;
  double high_ratio = 0;
  /// The level at which it rests for some lines between two frames, if it was seen to.
  std::optional<bool> rest_level;
};
std::optional<LineBehavior> line_behavior(const Trace& wire);

/// The share of the changes of `trace` that come while `enable` is at `level`, or within
/// `margin_ps` of that. Nothing if there are too few to tell.
std::optional<double> share_within(const Trace& trace, const Trace& enable, bool level,
                                   double margin_ps);

/// Whether a bus mostly steps by one, as a counter or an address does.
bool is_counting(const Trace& bus);

/// The median time from one change to the next; 0 if there is none.
Picoseconds usual_step_ps(const Trace& trace);

/// Keeps the items with the greatest `score`.
template <class T, class Score>
void keep_best(std::vector<T>& items, Score score) {
  if (items.size() < 2) return;
  const auto scores = items | std::views::transform(score) | std::ranges::to<std::vector>();
  const auto best = *std::max_element(scores.begin(), scores.end());
  std::vector<T> kept;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!(scores[i] < best)) kept.push_back(std::move(items[i]));
  }
  items = std::move(kept);
}

}  // namespace vpanel
