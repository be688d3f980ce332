#include "lvds/link/discovery/lane_groups.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <ranges>
#include <string_view>
#include <tuple>

#include "lvds/link/wire_names.h"

namespace vpanel {
namespace {

using Wires = std::vector<Wire>;

// The vectors and the lists of names that count, each in the order of its labels.
std::vector<Wires> labelled_families(const SignalSurvey& survey) {
  std::vector<Wires> families;
  Wires singles;
  for (const int signal : survey.signals()) {
    const Signal& one = survey.header().signals[signal];
    // A pin that could send two bits a cycle has them in a vector, and then uses the first.
    if (one.width <= 2) singles.push_back({signal, 0});
    if (one.width < 3 || one.width > kWidestLaneVector) continue;
    families.push_back(survey.bits(signal));
    if (one.left_index < one.right_index) std::ranges::reverse(families.back());
  }
  for (const std::vector<int>& members : name_families(survey.names(singles))) {
    families.emplace_back();
    for (const int member : members) families.back().push_back(singles[member]);
  }
  return families;
}

// How often the blue bits of lane 2 change inside its lines; 0 for another lane.
std::size_t changes_during_de(const LaneBehavior& lane) {
  constexpr std::uint8_t kBlueSlots = 0x0F;
  std::size_t changes = 0;
  for (std::size_t i = 1; lane.has_de_in_place && i < lane.words.size(); ++i) {
    const std::uint8_t word = lane.words[i];
    const std::uint8_t before = lane.words[i - 1];
    changes += has_de_high(word & before) && ((word ^ before) & kBlueSlots) != 0 ? 1 : 0;
  }
  return changes;
}

class GroupFinder {
 public:
  explicit GroupFinder(LaneEvidence& evidence) : evidence_(evidence), survey_(evidence.survey()) {}

  std::vector<LaneGroup> find() && {
    for (const Wires& family : labelled_families(survey_)) add_family(family, /*is_labelled=*/true);
    std::map<std::string_view, Wires> singles_by_scope;
    for (const int signal : survey_.signals()) {
      if (survey_.width(signal) > 1 || is_in_live_group({signal, 0})) continue;
      Wires& singles = singles_by_scope[scope_name(survey_.header().signals[signal].name)];
      const auto is_alias = [&](Wire wire) {
        return survey_.outermost(wire) == survey_.outermost({signal, 0});
      };
      if (std::ranges::none_of(singles, is_alias)) singles.push_back({signal, 0});
    }
    for (const auto& [scope, singles] : singles_by_scope) add_unlabelled(singles);
    return std::move(groups_);
  }

 private:
  [[nodiscard]] bool is_in_live_group(Wire wire) const {
    return std::ranges::any_of(groups_, [&](const LaneGroup& group) {
      return group.traffic >= Traffic::payload && std::ranges::contains(group.lanes, wire);
    });
  }

  bool is_serial(Wire wire) { return evidence_.traffic(wire) >= Traffic::idle; }
  bool has_payload(Wire wire) { return evidence_.traffic(wire) >= Traffic::payload; }
  const LaneBehavior& lane(Wire wire) { return evidence_.lane(wire, *evidence_.rate_of(wire)); }

  bool is_clock(Wire wire) {
    const auto is_it = [&](Wire given) {
      return survey_.outermost(given) == survey_.outermost(wire);
    };
    if (std::ranges::any_of(evidence_.request().clocks, is_it)) return true;
    const ClockBehavior* clock = evidence_.clock(wire);
    return clock != nullptr && !has_payload(wire) &&
           (clock->has_lvds_duty() || !is_serial(wire) || evidence_.rate_of(wire) == clock);
  }

  // A lane that repeats one word can tick like a clock. It is a lane if the family has a clock of
  // its name beside it.
  [[nodiscard]] bool has_clock_beside(const Wires& family) const {
    return std::ranges::any_of(evidence_.clocks(), [&](Wire clock) {
      const std::string name = survey_.name(clock);
      return clock.signal != family[0].signal && is_named_clock(name) &&
             evidence_.clock(clock)->has_lvds_duty() &&
             survey_.share_scope(clock.signal, family[0].signal) &&
             name_affinity(survey_.names(family), name) > 0;
    });
  }

  bool is_shift_register(const Wires& members) {
    int stages = 0;
    for (std::size_t i = 1; i < members.size(); ++i) {
      if (!has_payload(members[i - 1]) || !has_payload(members[i])) continue;
      const ClockBehavior& rate = *evidence_.rate_of(members[i]);
      if (!are_shift_stages(evidence_.lane(members[i - 1], rate), evidence_.lane(members[i], rate)))
        return false;
      ++stages;
    }
    return stages >= 2;
  }

  void add_family(const Wires& family, bool is_labelled) {
    const bool is_busy = std::ranges::any_of(family, [&](Wire one) { return has_payload(one); });
    const auto is_foreign = [&](Wire one) { return evidence_.traffic(one) == Traffic::not_serial; };
    Wires members;
    Wires clocks;
    const bool may_hold_clock = family.size() > kMaxLanes || !has_clock_beside(family);
    for (const Wire wire : family)
      (may_hold_clock && is_clock(wire) ? clocks : members).push_back(wire);
    if (!is_busy && std::ranges::any_of(members, is_foreign)) return;
    if (members.size() < 3 || (is_labelled && is_shift_register(members))) return;

    ++family_count_;
    if (const std::optional<Wire> dead = dead_second_clock(family, clocks)) {
      std::erase(members, *dead);
      clocks.push_back(*dead);
      std::ranges::sort(clocks, {}, [&](Wire one) { return std::ranges::find(family, one); });
    }
    const std::vector<Wires> links = cut_into_links(members, clocks.size());
    for (std::size_t i = 0; i < links.size(); ++i) {
      LaneGroup group{links[i], is_labelled, family_count_};
      if (!clocks.empty()) group.own_clock = clocks[clocks.size() == links.size() ? i : 0];
      // What is left over of a vector of five is its clock, though it does not tick.
      if (clocks.empty() && family.size() == kMaxLanes + 1 && links[i].size() == kMaxLanes &&
          family.front().signal == family.back().signal)
        group.own_clock = links[i].front() == family.front() ? family.back() : family.front();
      groups_.push_back(make_group(evidence_, std::move(group)));
    }
  }

  // Among ten probes for two links, a silent one that lies beside the clock or five away from it.
  std::optional<Wire> dead_second_clock(const Wires& family, const Wires& clocks) {
    constexpr std::ptrdiff_t kPairs = kMaxLanes + 1;
    const auto is_busy = [&](Wire one) { return has_payload(one); };
    if (clocks.size() != 1 || std::ssize(family) < 2 * kPairs ||
        std::ranges::count_if(family, is_busy) <= kMaxLanes)
      return std::nullopt;
    const std::ptrdiff_t place = std::ranges::find(family, clocks[0]) - family.begin();
    for (const std::ptrdiff_t other : {place + kPairs, place - kPairs, place + 1, place - 1}) {
      if (other >= 0 && other < std::ssize(family) && survey_.is_silent(family[other]))
        return family[other];
    }
    return std::nullopt;
  }

  // A vector is all lanes. An analyser's channels may have unused ones around those.
  std::vector<Wires> cut_into_links(Wires members, std::size_t clock_count) {
    const auto is_lane = [&](Wire one) { return is_serial(one); };
    const std::size_t first = std::ranges::find_if(members, is_lane) - members.begin();
    std::size_t end = members.size();
    while (end > first && !is_serial(members[end - 1])) --end;
    if (members.size() <= kMaxLanes) return {members};

    const bool is_exact = members.front().signal == members.back().signal || clock_count > 1 ||
                          is_named_lane(survey_.name(members.front()));
    if (!is_exact && end - first <= kMaxLanes && members.size() != 2 * kMaxLanes)
      return {four_around(members, first, end)};
    if (members.size() == kMaxLanes + 1)
      return {end - first <= kMaxLanes ? four_around(members, first, end) : members};
    if (members.size() == 2 * kMaxLanes && !is_exact && end - first <= kMaxLanes &&
        first % kMaxLanes != 0 && end > kMaxLanes && first < kMaxLanes)
      return {four_around(members, first, end)};
    if (members.size() > 2 * kMaxLanes && end <= 2 * kMaxLanes && end > 0)
      members.resize(clock_count > 1 && end <= 6 ? 6 : 2 * kMaxLanes);

    for (const std::size_t lanes : {4, 3, 5}) {
      const std::size_t count = members.size() / lanes;
      if (members.size() % lanes != 0 || count == 3 || count > 4) continue;
      return members | std::views::chunk(lanes) | std::ranges::to<std::vector<Wires>>();
    }
    return {};
  }

  // Four neighbours that include the serial ones, with DE on the third if that can be.
  Wires four_around(const Wires& members, std::size_t first, std::size_t end) {
    const std::size_t last_start = first < end ? std::min(first, members.size() - kMaxLanes) : 0;
    std::size_t start = last_start;
    for (std::size_t at = std::max<std::size_t>(end, kMaxLanes) - kMaxLanes;
         first < end && at <= last_start; ++at) {
      if (is_serial(members[at + 2]) && lane(members[at + 2]).has_de_in_place) start = at;
    }
    return {members.begin() + start, members.begin() + start + kMaxLanes};
  }

  // Of the wires that repeat each other, the one nearest to the pins: the latest, and the leg that
  // has its pixels while DE is high, or that is low in a black blanking.
  Wires without_echoes(const Wires& wires) {
    const auto is_better = [&](Wire wire, Wire other, Echo echo) {
      if (echo.delay_bits != 0) return echo.delay_bits > 0;
      const auto rank = [&](Wire one) {
        const LaneBehavior& own = lane(one);
        return std::tuple(link_likelihood(survey_.name(one)), changes_during_de(own),
                          std::ranges::count(own.words, 0), own.has_de_in_place);
      };
      return rank(wire) > rank(other);
    };
    Wires kept;
    for (const Wire wire : wires) {
      std::optional<Echo> echo;
      const auto original = std::ranges::find_if(kept, [&](Wire other) {
        echo = echo_of(lane(other), evidence_.lane(wire, *evidence_.rate_of(other)));
        return echo.has_value();
      });
      if (original == kept.end()) {
        kept.push_back(wire);
      } else if (is_better(wire, *original, *echo)) {
        *original = wire;
      }
    }
    return kept;
  }

  // Other serial data may share the scope, but it does not rest in the blanking.
  Wires without_strangers(const Wires& wires) {
    const auto de =
        std::ranges::find_if(wires, [&](Wire one) { return lane(one).has_de_in_place; });
    if (de == wires.end()) return wires;
    const std::vector<std::uint8_t>& control = lane(*de).words;
    Wires resting;
    std::ranges::copy_if(wires, std::back_inserter(resting), [&](Wire wire) {
      if (evidence_.rate_of(wire) != evidence_.rate_of(*de)) return false;
      const LaneBehavior& own = lane(wire);
      std::size_t blank = 0;
      std::size_t changes = 0;
      for (std::size_t i = 1; i < control.size(); ++i) {
        if (has_de_high(control[i] | control[i - 1])) continue;
        ++blank;
        changes += own.words[i] != own.words[i - 1] ? 1 : 0;
      }
      return own.has_de_in_place || 4 * changes <= blank;
    });
    return resting.size() >= 3 ? resting : wires;
  }

  void add_unlabelled(const Wires& singles) {
    Wires busy;
    std::ranges::copy_if(singles, std::back_inserter(busy),
                         [&](Wire one) { return has_payload(one); });
    if (!survey_.is_from_instrument()) {
      if (!busy.empty()) add_found(without_strangers(without_echoes(busy)));
      return;
    }
    // Every probe of an instrument was put somewhere on purpose, so a quiet one may be a lane too.
    const Wires distinct = without_echoes(busy);
    Wires probes;
    std::ranges::copy_if(singles, std::back_inserter(probes), [&](Wire one) {
      return has_payload(one) ? std::ranges::contains(distinct, one) : !is_clock(one);
    });
    if (probes.size() <= kMaxLanes || distinct.size() >= 3) {
      if (probes.size() < 3) std::erase_if(probes, [&](Wire one) { return !is_serial(one); });
      add_found(probes);
    } else {
      add_found(distinct);
    }
  }

  void add_found(const Wires& lanes) {
    if (lanes.empty()) return;
    const std::size_t count = groups_.size();
    if (lanes.size() > kMaxLanes) add_family(lanes, /*is_labelled=*/false);
    if (groups_.size() > count) return;
    groups_.push_back(make_group(evidence_, {lanes, /*is_labelled=*/false, ++family_count_}));
  }

  LaneEvidence& evidence_;
  const SignalSurvey& survey_;
  std::vector<LaneGroup> groups_;
  int family_count_ = 0;
};

}  // namespace

LaneGroup make_group(LaneEvidence& evidence, LaneGroup group) {
  for (const Wire lane : group.lanes) {
    group.depth = std::max(group.depth, evidence.survey().depth(lane.signal));
    if (evidence.traffic(lane) <= group.traffic) continue;
    group.traffic = evidence.traffic(lane);
    group.rate = evidence.rate_of(lane);
  }
  return group;
}

std::vector<LaneGroup> find_lane_groups(LaneEvidence& evidence) {
  return GroupFinder(evidence).find();
}

std::optional<Echo> echo_of(LaneEvidence& evidence, const LaneGroup& original,
                            const LaneGroup& copy) {
  if (original.rate == nullptr || original.lanes.size() != copy.lanes.size()) return std::nullopt;
  std::optional<Echo> echo;
  for (std::size_t i = 0; i < copy.lanes.size(); ++i) {
    const LaneBehavior& from = evidence.lane(original.lanes[i], *original.rate);
    const LaneBehavior& to = evidence.lane(copy.lanes[i], *original.rate);
    if (from.traffic < Traffic::payload && to.traffic < Traffic::payload) continue;
    const std::optional<Echo> own = echo_of(from, to);
    if (!own) return std::nullopt;
    // DE repeats least often, so it has one delay only.
    if (!echo || from.has_control_bits) echo = own;
  }
  return echo;
}

}  // namespace vpanel
