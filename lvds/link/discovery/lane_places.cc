#include "lvds/link/discovery/lane_places.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <optional>

#include "base/text.h"
#include "lvds/link/mapping.h"
#include "lvds/link/wire_names.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr int kControlLane = 2;

// The lanes of a group as they look on the link's clock.
class LanePlacer {
 public:
  LanePlacer(LaneEvidence& evidence, const LaneGroup& group, Wire clock)
      : evidence_(evidence), group_(group), clock_(clock) {
    const ClockBehavior* own = evidence.clock(clock);
    for (const Wire wire : group.lanes) {
      if (own != nullptr) lanes_.push_back(&evidence.lane(wire, *own));
    }
  }

  [[nodiscard]] LanePlaces of_partial_probe() const {
    const std::optional<int> control = control_lane();
    LaneList places(evidence_.request().panel_lanes);
    if (place_by_numbers(control, places)) return {{places}};
    std::vector<int> rest;
    for (int i = 0; i < std::ssize(group_.lanes); ++i) {
      if (i != control) rest.push_back(i);
    }
    if (control) places[kControlLane] = group_.lanes[*control];
    // The probes are most likely in order, so only the last can be lane 2 or 3.
    if (!rest.empty() && control != kControlLane) {
      const bool is_third = rest.size() == 3;
      if (!control && may_be_inside_line(rest.back(), is_third)) {
        places[kControlLane] = group_.lanes[rest.back()];
        rest.pop_back();
      } else if (places.size() == kMaxLanes && (is_third || has_spare_bit(rest.back()))) {
        places.back() = group_.lanes[rest.back()];
        rest.pop_back();
      }
    }
    for (std::size_t i = 0; i < rest.size(); ++i) places[i] = group_.lanes[rest[i]];
    if (group_.lanes.size() == 1 && control) return {{places}, "DE marks it as lane 2"};
    return {{places},
            control
                ? "lane 2 is known by DE, and the others are taken in the order of the probes"
                : "no lines show which lanes these are, so they are taken in the probes' order"};
  }

  // The wires of a labelled group carry the same bits.
  [[nodiscard]] std::optional<LanePlaces> as_in(const LaneGroup& labelled) const {
    if (!labelled.is_labelled || labelled.traffic != Traffic::lines || group_.rate == nullptr ||
        labelled.lanes.size() != group_.lanes.size())
      return std::nullopt;
    LaneList places;
    for (const Wire original : labelled.lanes) {
      const auto copy = std::ranges::find_if(group_.lanes, [&](Wire wire) {
        return !std::ranges::contains(places, wire) &&
               echo_of(evidence_.lane(original, *group_.rate), evidence_.lane(wire, *group_.rate));
      });
      if (copy == group_.lanes.end()) return std::nullopt;
      places.emplace_back(*copy);
    }
    return LanePlaces{
        {places},
        "in the order of their copies from " + evidence_.survey().name(labelled.lanes[0]) + " on"};
  }

  // Every order with DE on lane 2 that is not clearly rougher than another.
  [[nodiscard]] LanePlaces by_picture() const {
    constexpr double kClearlyRougher = 1.15;
    std::vector<int> order(group_.lanes.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<std::pair<double, LaneList>> tried;
    do {
      if (lanes_.empty() || !lanes_[order[kControlLane]]->has_de_in_place) continue;
      LaneList places;
      for (const int index : order) places.emplace_back(group_.lanes[index]);
      tried.emplace_back(roughness(order), places);
    } while (std::ranges::next_permutation(order).found);
    std::ranges::stable_sort(tried, {}, &std::pair<double, LaneList>::first);
    LanePlaces places{.note = "the names give no order, so DE and the picture's smoothness did"};
    for (const auto& [rough, lanes] : tried) {
      if (rough <= kClearlyRougher * tried[0].first) places.choices.push_back(lanes);
    }
    return places;
  }

 private:
  [[nodiscard]] std::optional<int> control_lane() const {
    std::vector<int> found;
    for (int i = 0; i < std::ssize(lanes_); ++i) {
      // The top bits of a flat colour make lane 3 look like a lane 2 whose DE is out of place.
      const bool may_be_lane_3 = i + 1 == std::ssize(lanes_) && has_spare_bit(i) &&
                                 evidence_.request().panel_lanes == kMaxLanes;
      if (lanes_[i]->has_control_bits && !may_be_lane_3) found.push_back(i);
    }
    keep_best(found, [&](int i) { return lanes_[i]->has_de_in_place; });
    // The bits of a smooth picture can pass for a DE that is out of place, but not on one lane
    // alone.
    keep_best(found, [&](int i) { return i == kControlLane; });
    keep_best(found, [&](int i) { return -static_cast<std::int64_t>(lanes_[i]->changes_in(1)); });
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

  // Whether it could be lane 2 in a record that is too short to show lines: DE and the syncs hardly
  // change, and any pixels come with DE.
  [[nodiscard]] bool may_be_inside_line(int index, bool is_third) const {
    constexpr std::size_t kChangesInTwoLines = 4;
    if (lanes_.empty()) return is_third;
    const LaneBehavior& lane = *lanes_[index];
    if (lane.traffic < Traffic::payload) return is_third;
    return std::max({lane.changes_in(0), lane.changes_in(1), lane.changes_in(2)}) <=
               kChangesInTwoLines &&
           std::ranges::any_of(lane.words, has_de_high);
  }

  [[nodiscard]] bool has_spare_bit(int lane) const {
    return !lanes_.empty() && lanes_[lane]->traffic >= Traffic::payload &&
           lanes_[lane]->changes_in(0) == 0;
  }

  // "lane0" and "lane2" say which they are. "CH2" and "D2" count probes, and so does their clock.
  bool place_by_numbers(std::optional<int> control, LaneList& places) const {
    const SignalSurvey& survey = evidence_.survey();
    if (!is_named_clock(survey.name(clock_))) return false;
    LaneList numbered(places.size());
    for (const Wire wire : group_.lanes) {
      std::optional<double> number;
      for (const std::string& word : name_words(survey.name(wire))) {
        if (is_digit(word[0])) number = parse_number(word);
      }
      if (!number || *number >= numbered.size() || numbered[*number] ||
          has_name_word(survey.name(wire), "ch channel"))
        return false;
      numbered[*number] = wire;
    }
    if (control && lanes_[*control]->has_de_in_place &&
        numbered[kControlLane] != group_.lanes[*control])
      return false;
    places = numbered;
    return true;
  }

  // The sum of the steps between neighbouring pixels, in the mapping that makes it least.
  [[nodiscard]] double roughness(std::span<const int> order) const {
    constexpr std::size_t kEnoughPixels = 1 << 14;
    std::vector<Word> pixels;
    for (std::size_t i = 0; i < lanes_[0]->words.size() && pixels.size() < kEnoughPixels; ++i) {
      Word word = 0;
      for (std::size_t lane = 0; lane < order.size(); ++lane)
        word |= Word{lanes_[order[lane]]->words[i]} << kSlots * lane;
      if ((word & kDataEnable) != 0 && (pixels.empty() || word != pixels.back()))
        pixels.push_back(word);
    }
    const auto in_mapping = [&](Mapping mapping) {
      double sum = 0;
      for (std::size_t i = 1; i < pixels.size(); ++i) {
        const Rgb before = unmap(pixels[i - 1], mapping);
        const Rgb after = unmap(pixels[i], mapping);
        for (int color = 0; color < 3; ++color) sum += std::abs(after[color] - before[color]);
        // Lane 3 has a spare bit, where the others have a colour's.
        sum += ((pixels[i] ^ pixels[i - 1]) & kSpareBit) != 0 ? 255 : 0;
      }
      return sum;
    };
    return order.size() == 3
               ? in_mapping(Mapping::jeida_18)
               : std::min(in_mapping(Mapping::vesa_24), in_mapping(Mapping::jeida_24));
  }

  LaneEvidence& evidence_;
  const LaneGroup& group_;
  Wire clock_;
  std::vector<const LaneBehavior*> lanes_;  // Empty if the clock is dead.
};

}  // namespace

LanePlaces place_lanes(LaneEvidence& evidence, const LaneGroup& group, Wire clock,
                       std::span<const LaneGroup> all) {
  const LanePlacer placer(evidence, group, clock);
  const bool is_probed = evidence.survey().is_from_instrument();
  if (group.lanes.size() < 3 ||
      (is_probed && std::ssize(group.lanes) < evidence.request().panel_lanes))
    return placer.of_partial_probe();
  const LaneList as_listed(group.lanes.begin(), group.lanes.end());
  if (group.is_labelled) return {{as_listed}};

  for (const LaneGroup& other : all) {
    if (const std::optional<LanePlaces> places = placer.as_in(other)) return *places;
  }
  LanePlaces places = placer.by_picture();
  // A simulator lists its signals by name, so that only an instrument's order means anything.
  const bool may_be_in_order = std::ranges::contains(places.choices, as_listed);
  if (evidence.request().any_order || places.choices.empty() || (is_probed && may_be_in_order))
    return {{as_listed}, "the names give no order, so they are taken in the order of the file"};
  return places;
}

}  // namespace vpanel
