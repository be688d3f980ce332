#include "lvds/link/discovery/serial_search.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <ranges>
#include <tuple>
#include <utility>

#include "base/text.h"
#include "lvds/link/discovery/lane_places.h"
#include "lvds/link/discovery/link_clocks.h"
#include "lvds/link/wire_names.h"

namespace vpanel {
namespace {

using Groups = std::vector<const LaneGroup*>;

class SerialSearch {
 public:
  SerialSearch(const SignalSurvey& survey, const Request& request)
      : survey_(survey), request_(request), evidence_(survey, request) {}

  Plan run() {
    if (!request_.lanes.empty()) return plan_as_given();
    groups_ = find_lane_groups(evidence_);
    Groups best = best_groups();
    if (best.empty()) return plan_clock_alone();

    const LaneGroup& chosen = *best.front();
    plan_.evidence = 1 + static_cast<int>(chosen.traffic);
    plan_.is_conjecture = chosen.traffic < Traffic::payload && !is_named(chosen);
    if (chosen.traffic < Traffic::lines) wait(Patience::to_the_end);
    if (chosen.traffic == Traffic::payload && groups_.size() == 1)
      plan_.patience = Patience::a_while;
    if (!chosen.is_labelled || (survey_.is_from_instrument() && chosen.lanes.size() < kMaxLanes))
      wait(Patience::a_while);

    const Groups links = with_partners(chosen);
    std::erase_if(best, [&](const LaneGroup* rival) {
      return std::ranges::any_of(links,
                                 [&](const LaneGroup* link) { return is_same(*link, *rival); });
    });
    if (!refuse_unsupported(links) && !refuse_rivals(links, best)) add_links(links);
    return plan_;
  }

 private:
  void wait(Patience patience) { plan_.patience = std::max(plan_.patience, patience); }

  [[nodiscard]] bool is_named(const LaneGroup& group) const {
    return group.is_labelled && is_named_lane(survey_.name(group.lanes[0]));
  }

  [[nodiscard]] std::string describe(const LaneGroup& group) const {
    return survey_.name(group.lanes.front()) + " to " + survey_.name(group.lanes.back());
  }

  bool has_control_bits(const LaneGroup& group) {
    return group.rate != nullptr && std::ranges::any_of(group.lanes, [&](Wire lane) {
             return evidence_.lane(lane, *group.rate).has_control_bits;
           });
  }

  // Whether some lane of `group` repeats one of `other`.
  bool shares_lane(const LaneGroup& group, const LaneGroup& other) {
    if (group.traffic < Traffic::payload) return false;
    return std::ranges::any_of(group.lanes, [&](Wire lane) {
      const LaneBehavior& own = evidence_.lane(lane, *group.rate);
      return own.traffic >= Traffic::payload && std::ranges::any_of(other.lanes, [&](Wire theirs) {
               return echo_of(own, evidence_.lane(theirs, *group.rate)).has_value();
             });
    });
  }

  // 2 for lanes beyond doubt, 1 for what may be lanes, and 0 for what is not.
  int standing(const LaneGroup& group) {
    const std::optional<Wire> clock = clock_for(evidence_, group);
    if (!clock) return 0;
    const ClockBehavior* ticks = evidence_.clock(*clock);
    const bool has_link_clock =
        ticks != nullptr && (ticks->has_lvds_duty() || !request_.clocks.empty());
    // A design's counters offer so many rates that some will be a seventh of another clock's.
    const bool is_register_bit = survey_.width(clock->signal) > kMaxLinks &&
                                 clock != group.own_clock && request_.clocks.empty();
    if (is_register_bit && !has_link_clock) return 0;
    const bool shares_scope = survey_.share_scope(clock->signal, group.lanes[0].signal);
    // Dead wires have no rate that would tie them to a clock elsewhere.
    const bool is_beside = shares_scope || (group.traffic >= Traffic::payload &&
                                            survey_.depth(clock->signal) <= group.depth);
    if (!group.is_labelled && !has_link_clock && !is_beside) return 0;
    if (group.lanes.size() < 3 && !survey_.is_from_instrument())
      return has_link_clock && is_beside && is_all_there_is(group) ? 1 : 0;
    if (has_control_bits(group) || (is_named(group) && is_beside)) return 2;
    const bool is_broken_copy = std::ranges::any_of(groups_, [&](const LaneGroup& other) {
      return other.depth > group.depth && has_control_bits(other) && shares_lane(group, other);
    });
    if (is_broken_copy) return 2;
    if (group.traffic >= Traffic::payload) return has_link_clock ? 1 : 0;
    // Any constant looks like dead lanes, so their clock must be beyond doubt.
    if (is_register_bit) return 0;
    // The bits of a slot counter repeat one word, too.
    const bool counts = survey_.width(group.lanes[0].signal) > 1 &&
                        is_counting(survey_.trace(group.lanes[0].signal));
    return has_link_clock && shares_scope && !counts;
  }

  // One or two lanes of a design are a probe, unless the others could be dead beside them.
  [[nodiscard]] bool is_all_there_is(const LaneGroup& group) const {
    const auto may_be_dead_lane = [&](int signal) {
      return survey_.width(signal) == 1 && survey_.is_silent({signal, 0}) &&
             survey_.share_scope(signal, group.lanes[0].signal);
    };
    return std::ranges::count_if(survey_.signals(), may_be_dead_lane) + group.lanes.size() < 3;
  }

  // The outermost of those with the best standing, the likeliest first.
  Groups best_groups() {
    std::vector<std::pair<int, const LaneGroup*>> ranked;
    for (const LaneGroup& group : groups_) {
      if (const int own = standing(group); own > 0) ranked.emplace_back(own, &group);
    }
    keep_best(ranked, [&](const auto& one) {
      const LaneGroup& group = *one.second;
      const bool is_alive = group.traffic >= Traffic::payload;
      return std::tuple(one.first, one.first == 2 || is_alive, -group.depth, is_alive,
                        has_control_bits(group));
    });
    Groups best(std::from_range, std::views::values(ranked));
    if (!best.empty() && best[0]->traffic < Traffic::payload)
      keep_best(best, [&](const LaneGroup* group) { return likelihood(*group); });
    std::ranges::stable_sort(best, std::greater(), [&](const LaneGroup* group) {
      const std::optional<Echo> echo = echo_of(evidence_, *ranked[0].second, *group);
      return std::tuple(group->is_labelled, likelihood(*group), echo ? echo->delay_bits : 0,
                        black_words(*group));
    });
    return best;
  }

  [[nodiscard]] int likelihood(const LaneGroup& group) const {
    return link_likelihood(survey_.name(group.lanes[0])) + (is_named(group) ? 2 : 0);
  }

  // Of the two legs of a pair, the positive one is low through a black blanking.
  std::ptrdiff_t black_words(const LaneGroup& group) {
    if (group.rate == nullptr) return 0;
    return std::ranges::count(evidence_.lane(group.lanes[0], *group.rate).words, 0);
  }

  // The same nets, or a copy of them.
  bool is_same(const LaneGroup& link, const LaneGroup& other) {
    const auto outermost = [&](Wire wire) { return survey_.outermost(wire); };
    if (std::ranges::equal(link.lanes, other.lanes, {}, outermost, outermost)) return true;
    // Two links can carry the same for the first lines of a picture.
    const bool is_copy =
        echo_of(evidence_, link, other) || (!other.is_labelled && shares_lane(other, link));
    if (is_copy) wait(Patience::a_while);
    return is_copy;
  }

  // Set if the two are links of one panel: whether `group` is the earlier.
  std::optional<bool> precedes(const LaneGroup& group, const LaneGroup& other) {
    if (group.family == other.family) return &group < &other;
    if (!group.is_labelled || !other.is_labelled || group.depth != other.depth) return std::nullopt;
    const std::vector<std::string> own = survey_.names(group.lanes);
    const std::vector<std::string> theirs = survey_.names(other.lanes);
    std::optional<bool> is_first = names_first_link(own[0], theirs[0]);
    for (std::size_t i = 1; i < std::min(own.size(), theirs.size()); ++i) {
      if (is_first != names_first_link(own[i], theirs[i])) return std::nullopt;
    }
    if (!is_first && has_control_bits(other) && std::ranges::equal(own, theirs, differ_in_count))
      is_first = own[0] < theirs[0];
    // "d1" and "d2" may be stages of a pipeline, and "b" may mean inverted.
    const std::optional<Echo> echo = is_first ? echo_of(evidence_, group, other) : std::nullopt;
    return echo && (echo->delay_bits != 0 || echo->is_inverted) ? std::nullopt : is_first;
  }

  // `chosen` with the other links of its panel, in their order. A port on which nothing at all
  // happens is a link only if the panel needs one.
  Groups with_partners(const LaneGroup& chosen) {
    Groups links{&chosen};
    for (const LaneGroup& other : groups_) {
      const std::optional<bool> is_later =
          &other == &chosen ? std::nullopt : precedes(chosen, other);
      if (!is_later) continue;
      if (request_.panel_links == 1 && !is_in_use(other, chosen)) {
        plan_.idle_port = describe(other);
        wait(Patience::a_while);
      } else if (other.traffic >= Traffic::payload || links.size() == 1) {
        links.insert(*is_later ? links.end() : links.begin(), &other);
      }
    }
    if (links.size() > kMaxLinks)
      std::erase_if(
          links, [&](auto* link) { return link != &chosen && link->traffic < Traffic::payload; });
    return links;
  }

  bool is_in_use(const LaneGroup& port, const LaneGroup& chosen) {
    if (port.traffic != Traffic::silent) return true;
    const auto clocks = clocks_for(evidence_, chosen, port);
    return clocks && survey_.outermost((*clocks)[0]) != survey_.outermost((*clocks)[1]) &&
           evidence_.clock((*clocks)[0]) != nullptr && evidence_.clock((*clocks)[1]) != nullptr;
  }

  bool refuse_unsupported(const Groups& links) {
    const LaneGroup& first = *links.front();
    const LaneGroup& last = *links.back();
    if (links.size() > kMaxLinks) {
      plan_.refusal = fmt::format(
          "has {} links, from {} to {}, and only one or two can be read. To look at two of them, "
          "give --clock and --lanes for each",
          links.size() == 4   ? "four"
          : links.size() == 3 ? "three"
                              : std::to_string(links.size()),
          survey_.name(first.lanes.front()), survey_.name(last.lanes.back()));
    } else if (first.lanes.size() == kMaxLanes + 1 && first.is_labelled) {
      plan_.refusal = fmt::format(
          "has a link of five lanes ({}), as 30-bit colour needs, and only three or four can be "
          "read",
          describe(first));
    } else if (first.lanes.size() > kMaxLanes ||
               (links.size() > 1 && !first.is_labelled && !survey_.is_from_instrument() &&
                !request_.any_order)) {
      std::vector<Wire> all = first.lanes;
      if (links.size() > 1) all.append_range(last.lanes);
      plan_.refusal = fmt::format(
          "{} carry serial data, but their names do not say which lanes of which link they are. "
          "Name them with --lanes S0,S1,S2[,S3], once for each link. Five lanes cannot be read",
          join(survey_.names(all), ", "));
    } else if (first.lanes.size() != last.lanes.size()) {
      plan_.refusal = fmt::format("has two links with different numbers of lanes: {}, and {}",
                                  describe(first), describe(last));
    }
    return !plan_.refusal.empty();
  }

  bool refuse_rivals(const Groups& links, const Groups& rivals) {
    std::vector<SerialLink> offers;
    Groups offered = links;
    for (const LaneGroup* rival : rivals) {
      const auto is_offered = [&](const LaneGroup* one) { return is_same(*one, *rival); };
      if (rival->lanes.size() <= kMaxLanes && std::ranges::none_of(offered, is_offered))
        offered.push_back(rival);
    }
    // Which dead wires are taken makes no difference to the verdict.
    if (offered.size() == links.size() || links[0]->traffic < Traffic::payload) return false;
    for (const LaneGroup* group : offered) {
      if (const std::optional<Wire> clock = clock_for(evidence_, *group))
        offers.push_back({*clock, place_lanes(evidence_, *group, *clock, groups_).choices[0]});
    }
    offer(
        "more than one set of wires could be the link. Give the flags of one of these, or of two "
        "for a dual link, the first pixel's link first:",
        offers);
    return true;
  }

  void offer(std::string text, const std::vector<SerialLink>& offers) {
    for (const SerialLink& link : offers) text += "\n  " + flags_for(survey_.header(), {link});
    plan_.refusal = std::move(text);
    wait(Patience::a_while);
  }

  std::vector<Wire> clocks_of(const Groups& links) {
    if (links.size() == 1) {
      const std::optional<Wire> clock = clock_for(evidence_, *links[0]);
      return clock ? std::vector{*clock} : std::vector<Wire>{};
    }
    const auto both = clocks_for(evidence_, *links[0], *links[1]);
    return both ? std::vector(both->begin(), both->end()) : std::vector<Wire>{};
  }

  void note_clocks(const std::vector<Wire>& clocks) {
    for (const Wire wire : clocks) {
      const ClockBehavior* clock = evidence_.clock(wire);
      if (clock != nullptr && plan_.period_ps == 0) plan_.period_ps = clock->period_ps;
    }
    if (plan_.period_ps == 0) wait(Patience::to_the_end);
  }

  void add_links(const Groups& links) {
    const std::vector<Wire> clocks = clocks_of(links);
    note_clocks(clocks);
    for (std::size_t i = 0; i < clocks.size(); ++i) {
      const LanePlaces places = place_lanes(evidence_, *links[i], clocks[i], groups_);
      if (places.choices.size() > 1) {
        std::vector<SerialLink> offers;
        offers.reserve(places.choices.size());
        for (const LaneList& lanes : places.choices) offers.push_back({clocks[i], lanes});
        return offer("neither the names nor the picture tell the order of the lanes. Give one of:",
                     offers);
      }
      if (const std::optional<Wire> buried = buried_link_clock(evidence_, *links[i], clocks[i])) {
        return offer(
            "no link clock ticks beside the lanes, though one does inside the design. "
            "Check that it reaches the output, or give one of:",
            {{clocks[i], places.choices[0]}, {*buried, places.choices[0]}});
      }
      if (const std::optional<Wire> pin = wrong_clock_pin(evidence_, *links[i], clocks[i])) {
        return offer(survey_.name(*pin) +
                         " is named as the clock of the lanes, but does not tick once a word. "
                         "Check that the link clock reaches the output, or give:",
                     {{clocks[i], places.choices[0]}});
      }
      plan_.links.push_back({clocks[i], places.choices[0], places.note});
    }
  }

  Plan plan_as_given() {
    Groups links;
    groups_.reserve(request_.lanes.size());
    for (const LaneList& lanes : request_.lanes) {
      const LaneGroup group{probed_wires(lanes)};
      if (group.lanes.empty() && request_.clocks.empty()) return plan_clock_alone();
      links.push_back(&groups_.emplace_back(make_group(evidence_, group)));
    }
    const std::vector<Wire> clocks = clocks_of(links);
    note_clocks(clocks);
    if (clocks.empty() || (plan_.period_ps == 0 && !request_.clocks.empty())) return {};
    if (request_.clocks.empty() && links[0]->traffic < Traffic::lines) wait(Patience::a_while);
    plan_.evidence = 1 + static_cast<int>(links[0]->traffic);
    for (std::size_t i = 0; i < clocks.size(); ++i) {
      LaneList lanes = request_.lanes[i];
      if (survey_.is_from_instrument() && std::ssize(lanes) < request_.panel_lanes)
        lanes.emplace_back();
      plan_.links.push_back({clocks[i], lanes});
    }
    return plan_;
  }

  // A probe on the clock and on nothing else.
  Plan plan_clock_alone() {
    constexpr double kLongestPeriodPs = kMicrosecond;
    std::vector<Wire> clocks = evidence_.clocks();
    std::erase_if(clocks, [&](Wire wire) {
      const ClockBehavior& clock = *evidence_.clock(wire);
      const bool is_likely = clock.has_lvds_duty() || is_named_clock(survey_.name(wire));
      return request_.clocks.empty() && (!is_likely || clock.period_ps > kLongestPeriodPs);
    });
    // The other leg of its pair may have been probed too.
    const auto is_other = [&](int net) {
      const ClockBehavior* clock = survey_.width(net) == 1 ? evidence_.clock({net, 0}) : nullptr;
      return clock == nullptr || !clock->has_rate_of(*evidence_.clock(clocks[0]));
    };
    if (clocks.empty() || std::ranges::any_of(survey_.active_nets(), is_other)) return {};
    keep_best(clocks, [&](Wire wire) { return evidence_.clock(wire)->high_ratio > 0.5; });
    return {.links = {{clocks[0], LaneList(request_.panel_lanes)}},
            .period_ps = evidence_.clock(clocks[0])->period_ps,
            .patience = survey_.signals().size() == 1 ? Patience::none : Patience::to_the_end,
            .is_conjecture = true};
  }

  const SignalSurvey& survey_;
  const Request& request_;
  LaneEvidence evidence_;
  std::vector<LaneGroup> groups_;
  Plan plan_;
};

}  // namespace

Plan find_serial_links(const SignalSurvey& survey, const Request& request) {
  Plan plan = SerialSearch(survey, request).run();
  if (!plan.refusal.empty()) plan.links.clear();
  return plan;
}

}  // namespace vpanel
