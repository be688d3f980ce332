#include "lvds/diagnose/alignment.h"

#include <algorithm>
#include <bit>
#include <map>

namespace vpanel {
namespace {

constexpr std::size_t kMinActiveClocks = 8;

struct Pulse {
  std::size_t start;
  std::size_t clocks;
};

// A bit of the words, at one of its two levels, that pulses as DE would.
struct LineMarker {
  int bit;
  bool inverted;
  std::size_t clocks;
  std::vector<std::size_t> starts;
  std::size_t period = 0;
  bool pauses = false;   // As DE does once a frame, and HS never.
  bool resumes = false;  // There are pulses on both sides of a pause.

  // As DE is on a sound link.
  [[nodiscard]] bool is_in_place() const { return Word{1} << bit == kDataEnable && !inverted; }
};

template <class Values>
std::size_t most_frequent(const Values& values) {
  std::map<std::size_t, int> counts;
  for (const std::size_t value : values) ++counts[value];
  const auto count_of = [](const auto& entry) { return entry.second; };
  return std::ranges::max_element(counts, {}, count_of)->first;
}

// For each bit, its whole high pulses and then its whole low ones. A bit that is busier than any DE
// is dropped early, which keeps the pixels from costing time and memory.
std::array<std::vector<Pulse>, 2 * kSlots * kMaxLanes> pulses_of(const LinkWords& words,
                                                                 int lanes) {
  const std::size_t most_pulses = words.size() / kMinActiveClocks;
  constexpr std::size_t kMaxPulses = 1 << 16;
  std::array<std::vector<Pulse>, 2 * kSlots * kMaxLanes> pulses;
  std::array<std::size_t, kSlots * kMaxLanes> last_edge{};
  Word watched = (Word{1} << kSlots * lanes) - 1;
  for (std::size_t clock = 1; clock < words.size(); ++clock) {
    for (Word edges = (words[clock] ^ words[clock - 1]) & watched; edges != 0; edges &= edges - 1) {
      const int bit = std::countr_zero(edges);
      std::vector<Pulse>& ended = pulses[2 * bit + (words[clock] >> bit & 1)];
      if (last_edge[bit] > 0) ended.push_back({last_edge[bit], clock - last_edge[bit]});
      last_edge[bit] = clock;
      if (ended.size() > std::min(most_pulses, kMaxPulses)) watched &= ~(Word{1} << bit);
    }
  }
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    if ((watched >> i / 2 & 1) == 0) pulses[i].clear();
  }
  return pulses;
}

std::optional<LineMarker> as_line_marker(const std::vector<Pulse>& pulses, int bit, bool inverted,
                                         std::size_t all_clocks) {
  if (pulses.size() < 2) return std::nullopt;
  std::vector<std::size_t> lengths;
  std::ranges::transform(pulses, std::back_inserter(lengths), &Pulse::clocks);
  LineMarker marker{bit, inverted, most_frequent(lengths)};
  if (marker.clocks < kMinActiveClocks || marker.clocks > kMaxWidth) return std::nullopt;
  // DE in its own slot stays DE if its lines differ in width: that is a fault of the timing.
  const bool is_in_place = marker.is_in_place();
  for (const Pulse& pulse : pulses) {
    // A short first line is a line; the vertical blanking of an inverted DE is not.
    if (pulse.clocks > (is_in_place ? 2 * marker.clocks : marker.clocks + 2)) return std::nullopt;
    if (2 * pulse.clocks > marker.clocks)
      marker.starts.push_back(pulse.start + pulse.clocks -
                              std::min(marker.clocks, pulse.start + pulse.clocks));
  }
  const auto is_usual = [&](std::size_t clocks) {
    const std::size_t slack = is_in_place ? marker.clocks / 8 : 0;
    return clocks + slack >= marker.clocks && clocks <= marker.clocks + slack;
  };
  if (marker.starts.size() < 2 ||
      10 * std::ranges::count_if(lengths, is_usual) < 8 * std::ssize(lengths))
    return std::nullopt;

  std::vector<std::size_t> periods;
  for (std::size_t i = 1; i < marker.starts.size(); ++i)
    periods.push_back(marker.starts[i] - marker.starts[i - 1]);
  marker.period = most_frequent(periods);
  if (!is_in_place && 3 * std::ranges::count(periods, marker.period) < 2 * std::ssize(periods) - 1)
    return std::nullopt;
  marker.resumes = std::ranges::max(periods) > 2 * marker.period;
  marker.pauses = marker.resumes || std::max(marker.starts.front(),
                                             all_clocks - marker.starts.back()) > 2 * marker.period;
  // Lines fill most of their period; so does the idle level of HS, which the syncs' test removes.
  return 3 * marker.clocks > marker.period ? std::optional(marker) : std::nullopt;
}

// HS goes on while DE pauses, and so does a counter that runs through the blanking. But in less
// than a frame, DE goes on while a colour bit pauses, so it takes more to drop the bit in DE's
// place: a bit that marks the same clocks of some of its lines is a colour.
void drop_unpausing(std::vector<LineMarker>& markers) {
  const std::vector<LineMarker> all = markers;
  std::erase_if(markers, [&](const LineMarker& marker) {
    return !marker.pauses && std::ranges::any_of(all, [&](const LineMarker& other) {
      if (!marker.is_in_place()) return other.pauses;
      return other.resumes && other.period == marker.period && other.clocks != marker.clocks;
    });
  });
}

std::vector<std::vector<std::size_t>> split_frames(const LineMarker& marker) {
  std::vector<std::vector<std::size_t>> frames(1);
  for (const std::size_t start : marker.starts) {
    if (!frames.back().empty() && start - frames.back().back() >= 2 * marker.period)
      frames.emplace_back();
    if (frames.back().size() < kMaxHeight) frames.back().push_back(start);
  }
  // The start of the capture may have cut into the first frame, and its end into the last.
  const bool start_seen = marker.starts.front() > marker.period;
  if (frames.size() > 1 && !start_seen &&
      (frames.size() > 2 || frames[0].size() < frames[1].size()))
    frames.erase(frames.begin());
  frames.resize(frames.size() > 1 && frames[1].size() == frames[0].size() ? 2 : 1);
  return frames;
}

Alignment alignment_for(const LineMarker& marker, bool mirrored) {
  const int wire = marker.bit / kSlots;
  const int slot = kSlots - 1 - marker.bit % kSlots;
  Alignment alignment{{.inverted = marker.inverted ? 1U << wire : 0,
                       .mirrored = mirrored,
                       .phase = (slot + (mirrored ? 1 : 0)) % kSlots},
                      static_cast<int>(marker.clocks),
                      marker.period,
                      marker.pauses,
                      split_frames(marker)};
  std::swap(alignment.wiring.order[2], alignment.wiring.order[wire]);
  // A mirrored word ends with DE, so with any lag DE arrives in the next one.
  for (auto& frame : alignment.frames) {
    for (std::size_t& start : frame)
      start -= mirrored && alignment.wiring.phase != 0 && start > 0 ? 1 : 0;
  }
  return alignment;
}

Word aligned_word(const LinkWords& words, const Alignment& alignment, std::size_t clock) {
  const std::size_t last = words.size() - 1;
  return alignment.wiring.restored(words[std::min(clock, last)], words[std::min(clock + 1, last)]);
}

bool syncs_stand_still(const LinkWords& words, const Alignment& alignment) {
  constexpr std::size_t kLinesTested = 48;
  const std::vector<std::size_t>& lines = alignment.frames.front();
  std::size_t tested = 0;
  std::size_t restless = 0;
  for (std::size_t y = 0; y < lines.size(); y += 1 + lines.size() / kLinesTested, ++tested) {
    const Word usual = aligned_word(words, alignment, lines[lines.size() / 2] + 2);
    Word changed = 0;
    for (int x = 2; x < alignment.active_clocks - 2; ++x)
      changed |= aligned_word(words, alignment, lines[y] + x) ^ usual;
    restless += (changed & kControlBits) != 0 ? 1 : 0;
  }
  return 10 * restless <= tested;
}

}  // namespace

std::vector<Alignment> find_alignments(const LinkWords& words, int lanes) {
  std::vector<LineMarker> markers;
  const auto pulses = pulses_of(words, lanes);
  for (int i = 0; i < std::ssize(pulses); ++i) {
    if (auto marker = as_line_marker(pulses[i], i / 2, i % 2 == 1, words.size()))
      markers.push_back(std::move(*marker));
  }
  drop_unpausing(markers);

  std::vector<Alignment> alignments;
  for (const LineMarker& marker : markers) {
    for (const bool mirrored : {false, true}) {
      Alignment alignment = alignment_for(marker, mirrored);
      if (syncs_stand_still(words, alignment)) alignments.push_back(std::move(alignment));
    }
  }
  // A colour bit that is set in a part of the picture marks less than DE does.
  const auto area = [](const Alignment& one) {
    return one.active_clocks * one.frames.front().size();
  };
  std::ranges::stable_sort(alignments, {},
                           [](const Alignment& one) { return one.wiring.fault_count(); });
  if (alignments.empty() || alignments.front().wiring.fault_count() == 0) {
    const std::size_t plain = alignments.empty() ? 0 : area(alignments.front());
    const auto is_far_larger = [&](const Alignment& one) { return 2 * area(one) > 3 * plain; };
    if (std::ranges::none_of(alignments, is_far_larger)) {
      std::erase_if(alignments, [&](const Alignment& one) { return area(one) != plain; });
      return alignments;
    }
  }
  const std::size_t largest = area(std::ranges::max(alignments, {}, area));
  std::erase_if(alignments, [&](const Alignment& one) { return area(one) < largest; });
  return alignments;
}

WordImage aligned_picture(const LinkWords& words, const Alignment& alignment, std::size_t frame) {
  WordImage picture{alignment.active_clocks, static_cast<int>(alignment.frames[frame].size())};
  picture.words.reserve(picture.width * picture.height);
  for (const std::size_t start : alignment.frames[frame]) {
    for (int x = 0; x < picture.width; ++x)
      picture.words.push_back(aligned_word(words, alignment, start + x));
  }
  return picture;
}

std::optional<Word> idle_word(const LinkWords& words, const Alignment& alignment) {
  std::optional<Word> idle;
  for (const std::size_t start : alignment.frames.front()) {
    const Word word = aligned_word(words, alignment, start + alignment.active_clocks + 1);
    if (idle.value_or(word & ~kControlBits) != (word & ~kControlBits)) return std::nullopt;
    idle = word & ~kControlBits;
  }
  return idle;
}

std::optional<LaneSlip> slip_into_blanking(const LinkWords& words, const Alignment& alignment) {
  const auto column = [&](int x) {
    Word bits = 0;
    for (const std::size_t start : alignment.frames.front())
      bits |= start > 0 ? aligned_word(words, alignment, start + x) : 0;
    return bits & ~kControlBits;
  };
  for (const bool is_late : {true, false}) {
    const Word spilt = column(is_late ? alignment.active_clocks : -1);
    const Word edge = column(is_late ? alignment.active_clocks - 1 : 0);
    for (const int wire : {0, 1, 3}) {
      // Pixels that are a whole clock off would spill on every lane that has colour there.
      if (spilt == 0 || (spilt & ~lane_mask(wire)) != 0 || (edge & ~lane_mask(wire)) == 0) continue;
      const Word slots = spilt >> kSlots * wire;
      const int bits = is_late ? kSlots - std::countr_zero(slots) : std::bit_width(slots);
      if (bits < kSlots) return LaneSlip{words.link, wire, is_late ? bits : -bits};
    }
  }
  return std::nullopt;
}

}  // namespace vpanel
