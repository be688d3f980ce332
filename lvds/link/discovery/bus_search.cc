#include "lvds/link/discovery/bus_search.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <tuple>
#include <utility>

#include "lvds/link/discovery/bus_timing.h"
#include "lvds/link/discovery/color_sets.h"
#include "lvds/link/wire_names.h"

namespace vpanel {
namespace {

using Naming = ColorSet::Naming;

class BusSearch {
 public:
  BusSearch(const SignalSurvey& survey, const Request& request)
      : survey_(survey), request_(request), timing_(survey) {}

  Plan run() {
    if (!request_.lane_words.empty()) return of_lane_words(request_.lane_words);
    Plan words = request_.is_for_bus() ? Plan{} : best_lane_words();
    if (words.bus && words.patience == Patience::none) return words;
    Plan pixels = best_pixels();
    return pixels.is_empty() ? words : pixels;
  }

 private:
  struct Candidate {
    ColorSet set;
    std::optional<BusTiming::Enable> enable;
    int merit = 0;  // 0 is no bus, 1 is one for want of a better, and more is a likely one.
  };

  Plan with_clock(ParallelBus bus, BusTiming::Data data, Wire line) const {
    // No line of real video is this short, whatever the timescale says.
    constexpr double kShortestLinePs = 100 * kNanosecond;
    bus.clock = request_.clocks.empty() ? timing_.clock_for(data, line) : request_.clocks.front();
    const double line_ps = timing_.line_period_ps(line);
    Plan plan{.period_ps = bus.clock ? timing_.clock_period_ps(*bus.clock) : 0};
    const CaptureHeader& header = survey_.header();
    if (!bus.clock && !header.has_time_base) plan.period_ps = kNominalTickPs;
    if (!bus.clock && header.has_time_base && line_ps > 0 && line_ps < kShortestLinePs)
      plan.period_ps = std::max(1.0, header.tick_s * 1e12);
    if (line_ps == 0 || (bus.clock && plan.period_ps == 0)) plan.patience = Patience::to_the_end;
    plan.evidence = plan.patience == Patience::none ? 1 : 0;
    plan.bus = std::move(bus);
    return plan;
  }

  [[nodiscard]] Plan of_lane_words(const std::vector<std::vector<Bits>>& links) const {
    return with_clock({.lane_words = links}, ColorSet{links[0]}.signals(), links[0][2].back());
  }

  [[nodiscard]] Plan best_lane_words() const {
    std::vector<Plan> plans;
    for (const auto& links : find_lane_words(survey_)) plans.push_back(of_lane_words(links));
    keep_best(plans, [&](const Plan& plan) {
      return std::pair(plan.evidence, -survey_.depth(plan.bus->lane_words[0][0][0].signal));
    });
    return plans.empty() ? Plan{} : plans.front();
  }

  [[nodiscard]] Candidate assess(const ColorSet& set) const {
    const std::vector<int> data = set.signals();
    const auto is_active = [&](int signal) { return survey_.trace(signal).times_ps.size() > 3; };
    const bool has_activity = std::ranges::any_of(data, is_active);
    const auto counts = [&](int signal) { return is_counting(survey_.trace(signal)); };
    if (set.naming <= Naming::none && (!has_activity || std::ranges::all_of(data, counts)))
      return {};

    Candidate one{set, request_.data_enable ? timing_.as_enable(*request_.data_enable, data)
                                            : timing_.enable_for(data)};
    const bool is_sure = one.enable && (one.enable->marks_frames || request_.data_enable ||
                                        is_named_data_enable(survey_.name(one.enable->wire)));
    const bool is_blanked = is_sure && one.enable->blanks;
    if (!is_sure && (!one.enable || !one.enable->blanks || syncs_of(data, {}).vsync))
      one.enable.reset();
    if (!one.enable && !syncs_of(data, {}).vsync) return {};

    if (set.naming >= Naming::pixels && one.enable && !is_blanked && request_.colors.empty() &&
        timing_.is_in_other_domain(data, one.enable->wire)) {
      one.merit = 1;
    } else if (set.naming >= Naming::pixels) {
      const bool is_likelier = is_blanked || (set.naming == Naming::colors && has_activity);
      one.merit = 2 + (is_likelier ? 1 : 0) + (is_blanked && set.naming == Naming::colors ? 1 : 0);
    } else {
      one.merit = is_blanked ? 2 : set.naming == Naming::data && is_sure ? 1 : 0;
    }
    return one;
  }

  // A bus that has no DE needs both.
  [[nodiscard]] ParallelBus syncs_of(BusTiming::Data data, std::optional<Wire> enable) const {
    ParallelBus bus{.data_enable = enable, .hsync = timing_.hsync_for(data, enable)};
    const std::optional<Wire> line = enable ? enable : bus.hsync;
    if (line) bus.vsync = timing_.vsync_for(data, timing_.line_period_ps(*line));
    return bus;
  }

  // Three buses of one scope that a DE blanks.
  void add_unordered(std::vector<Candidate>& candidates) const {
    std::map<std::string_view, ColorSet> by_scope;
    for (const int signal : survey_.signals()) {
      const int width = survey_.width(signal);
      if (width < 4 || width > 10 || survey_.outermost({signal, 0}).signal != signal) continue;
      const auto enable = timing_.enable_for({&signal, 1});
      if (!enable || !enable->blanks || !enable->marks_frames) continue;
      ColorSet& set = by_scope[scope_name(survey_.header().signals[signal].name)];
      set.colors.push_back(survey_.bits(signal));
      set.naming = Naming::unordered;
    }
    for (const auto& [scope, set] : by_scope) {
      if (set.colors.size() == 3) candidates.push_back(assess(set));
    }
  }

  [[nodiscard]] Plan plan_of(const Candidate& one) const {
    const std::vector<int> data = one.set.signals();
    ParallelBus bus = syncs_of(data, one.enable ? std::optional(one.enable->wire) : std::nullopt);
    bus.colors = one.set.colors;
    bus.is_active_low = one.enable && one.enable->is_active_low;
    const Wire line = bus.data_enable ? *bus.data_enable : *bus.hsync;
    const bool has_frame = one.enable ? one.enable->marks_frames : !survey_.is_silent(*bus.vsync);
    const bool is_named = one.set.naming >= Naming::pixels && one.enable &&
                          (request_.data_enable || is_named_data_enable(survey_.name(line)));
    Plan plan = with_clock(std::move(bus), data, line);
    plan.patience =
        std::max(plan.patience, has_frame || is_named ? Patience::a_while : Patience::to_the_end);
    plan.evidence += has_frame ? 1 : 0;
    return plan;
  }

  // Whether the colours are the same nets, or those of another stage of the pipeline.
  [[nodiscard]] bool is_same_picture(const ColorSet& set, const ColorSet& other) const {
    constexpr std::ptrdiff_t kCompared = 16;
    const std::vector<std::uint64_t>& own = survey_.trace(set.colors[0].back().signal).values;
    const std::vector<std::uint64_t>& theirs = survey_.trace(other.colors[0].back().signal).values;
    if (std::ssize(own) < 4 * kCompared) return std::ssize(theirs) < 8 * kCompared;
    const auto middle = own.begin() + std::ssize(own) / 2;
    return std::search(theirs.begin(), theirs.end(), middle, middle + kCompared) != theirs.end();
  }

  [[nodiscard]] Plan best_pixels() const {
    std::vector<Candidate> candidates;
    if (request_.colors.empty()) {
      for (const ColorSet& set : find_color_sets(survey_)) candidates.push_back(assess(set));
    } else {
      candidates.push_back(assess({request_.colors, Naming::colors}));
    }
    const auto is_likely = [](const Candidate& one) { return one.merit >= 2; };
    if (request_.colors.empty() && std::ranges::none_of(candidates, is_likely))
      add_unordered(candidates);
    std::erase_if(candidates, [](const Candidate& one) { return one.merit == 0; });
    if (candidates.empty()) return {};

    keep_best(candidates, [&](const Candidate& one) {
      return std::tuple(is_likely(one), one.enable.has_value(),
                        -survey_.depth(one.set.colors[0][0].signal), one.merit);
    });
    std::ranges::stable_sort(candidates, {}, [&](const Candidate& one) {
      const std::string name = survey_.name(one.set.colors[0][0]);
      return std::pair(!has_name_word(name, "lcd vga dpi panel out o pad pin"), name.size());
    });
    const Candidate& best = candidates.front();
    Plan plan = plan_of(best);
    std::string offers;
    for (const Candidate& rival : candidates) {
      if (!is_same_picture(best.set, rival.set))
        offers += "\n  " + flags_for(survey_.header(), *plan_of(rival).bus);
    }
    const std::string own = "\n  " + flags_for(survey_.header(), *plan.bus);
    if (!offers.empty()) {
      plan.refusal = "more than one bus could be the picture. Give one of:" + own + offers;
    } else if (best.set.naming == Naming::unordered) {
      plan.refusal =
          "three buses carry a picture, but their names do not say which is red, green and blue. "
          "Give these flags, with the buses in that order:" +
          own;
    }
    return plan;
  }

  const SignalSurvey& survey_;
  const Request& request_;
  BusTiming timing_;
};

}  // namespace

Plan find_parallel_bus(const SignalSurvey& survey, const Request& request) {
  return BusSearch(survey, request).run();
}

}  // namespace vpanel
