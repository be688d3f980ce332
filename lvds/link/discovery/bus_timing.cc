#include "lvds/link/discovery/bus_timing.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>
#include <utility>

#include "lvds/link/wire_names.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr double kFewestClocksInLine = 8;

bool is_named_sync(std::string_view name, char axis) {
  const std::string letter(1, axis);
  return has_name_word(name,
                       letter + "s " + letter + "sync " + letter + "sy " + letter + "syncn") ||
         (has_name_word(name, letter) && has_name_word(name, "sync"));
}

// The width of the pulses of a wire that pulses once a frame for whole lines; or else 0.
double frame_pulse_ps(const Trace& wire, double line_ps) {
  if (wire.times_ps.size() < 3) return 0;
  const auto last = wire.times_ps.end() - 1;
  const auto [pulse_ps, rest_ps] = std::minmax({last[0] - last[-1], last[-1] - last[-2]});
  const double lines = static_cast<double>(pulse_ps) / line_ps;
  const bool is_whole = lines > 0.9 && std::abs(lines - std::rint(lines)) < 0.05;
  return is_whole && rest_ps > 3 * pulse_ps ? static_cast<double>(pulse_ps) : 0;
}

std::optional<Wire> first_of(const std::vector<int>& signals) {
  return signals.empty() ? std::nullopt : std::optional(Wire{signals.front(), 0});
}

}  // namespace

bool is_named_data_enable(std::string_view name) {
  return (has_name_word(name, "de den vde enab dena dataenable blank nblank blankn") ||
          (has_name_word(name, "data") && has_name_word(name, "enable"))) &&
         !has_name_word(name, "h v");
}

bool is_named_active_low(std::string_view name) {
  const bool is_negated =
      has_name_word(name, "n b bar inv low nblank blankn") || name.ends_with('#');
  return has_name_word(name, "blank nblank blankn") != is_negated;
}

BusTiming::BusTiming(const SignalSurvey& survey)
    : survey_(survey), slack_ps_(survey.header().sampled ? 1.01e12 * survey.header().tick_s : 0) {
  double fastest_ps = 0;
  for (const int signal : survey.signals()) {
    if (survey.width(signal) > 1) continue;
    singles_.push_back(signal);
    if (is_named_data_enable(name(signal))) named_enables_.push_back(signal);
    const int net = survey.outermost({signal, 0}).signal;
    if (clocks_.contains(net)) continue;
    std::optional<ClockBehavior> clock = clock_behavior(survey.trace(signal), slack_ps_);
    if (!clock) continue;
    fastest_ps = fastest_ps == 0 ? clock->period_ps : std::min(fastest_ps, clock->period_ps);
    clocks_.emplace(net, std::move(*clock));
  }
  for (const int signal : singles_) {
    const std::optional<LineBehavior> line = line_behavior(survey.trace(signal));
    // Where each sample is a clock, the line's own pulse is the fastest thing that ticks.
    const bool is_labelled = is_named_data_enable(name(signal)) || is_named_sync(name(signal), 'h');
    if (line && (is_labelled || line->period_ps >= kFewestClocksInLine * fastest_ps))
      lines_.emplace(signal, *line);
  }
}

double BusTiming::clock_period_ps(Wire wire) const {
  const std::optional<ClockBehavior> clock = clock_behavior(survey_.trace(wire), slack_ps_);
  if (clock) return clock->period_ps;
  // A clock that stumbles is for the rules to judge.
  return survey_.is_silent(wire) ? 0 : 2 * static_cast<double>(usual_step_ps(survey_.trace(wire)));
}

double BusTiming::line_period_ps(Wire wire) const {
  return line_behavior(survey_.trace(wire)).value_or(LineBehavior{}).period_ps;
}

int BusTiming::affinity(Data data, int signal) const {
  std::vector<std::string> names;
  for (const int one : data) names.push_back(survey_.header().signals[one].name);
  return name_affinity(names, name(signal));
}

bool BusTiming::is_own_enable(Data data, int signal) const {
  const auto is_one_word = [&](int one) {
    return name_words(survey_.header().signals[one].name).size() == 1;
  };
  return survey_.share_scope(signal, data[0]) && std::ranges::contains(named_enables_, signal) &&
         (affinity(data, signal) > 0 || (is_one_word(signal) && is_one_word(data[0])));
}

// -1 if the data hardly changes.
double BusTiming::share_active(Data data, Wire enable, bool level, double margin_ps) const {
  std::optional<double> least;
  for (const int signal : data) {
    const auto share = share_within(survey_.trace(signal), survey_.trace(enable), level, margin_ps);
    if (share) least = std::min(least.value_or(1), *share);
  }
  return least.value_or(-1);
}

BusTiming::Enable BusTiming::as_enable(Wire wire, Data data) const {
  constexpr double kAlmostAll = 0.97;
  Enable enable{wire, is_named_active_low(survey_.name(wire))};
  const std::optional<LineBehavior> line = line_behavior(survey_.trace(wire));
  if (!line) return enable;
  // The data may be a few stages of a pipeline away from it.
  const double margin_ps = line->period_ps * std::min(line->high_ratio, 1 - line->high_ratio) / 8;
  const auto blanks = [&](bool level) {
    return share_active(data, wire, level, margin_ps) > kAlmostAll;
  };
  enable.marks_frames = line->rest_level.has_value();
  if (line->rest_level) {
    enable.is_active_low = *line->rest_level;
  } else if (!is_named_data_enable(survey_.name(wire))) {
    enable.is_active_low = blanks(true) == blanks(false) ? line->high_ratio < 0.5 : blanks(false);
  }
  enable.blanks = blanks(!enable.is_active_low);
  return enable;
}

std::optional<BusTiming::Enable> BusTiming::enable_for(Data data) const {
  std::vector<int> signals;
  std::ranges::copy_if(named_enables_, std::back_inserter(signals),
                       [&](int signal) { return is_own_enable(data, signal); });
  const bool has_own = !signals.empty();
  for (const auto& [signal, line] : lines_) {
    const bool is_taken = is_named_sync(name(signal), 'h') || is_named_sync(name(signal), 'v') ||
                          std::ranges::contains(data, signal);
    if (!has_own && !is_taken) signals.push_back(signal);
  }
  if (signals.empty()) signals = named_enables_;

  std::vector<Enable> enables;
  enables.reserve(signals.size());
  for (const int signal : signals) enables.push_back(as_enable({signal, 0}, data));
  keep_best(enables, [&](const Enable& one) {
    const bool is_named = std::ranges::contains(named_enables_, one.wire.signal);
    const bool is_outside = survey_.depth(one.wire.signal) <= survey_.depth(data[0]);
    return std::tuple(one.marks_frames || is_named, is_outside, one.marks_frames && !has_own,
                      one.blanks && !has_own, is_named);
  });
  keep_best(enables, [&](const Enable& one) {
    const int signal = one.wire.signal;
    const int extra_words = static_cast<int>(name_words(name(signal)).size());
    const auto line = lines_.find(signal);
    const double high_ratio = line == lines_.end() ? 0 : line->second.high_ratio;
    const double active_ratio = one.is_active_low ? 1 - high_ratio : high_ratio;
    return std::tuple(affinity(data, signal), has_own ? -extra_words : 0,
                      share_active(data, one.wire, !one.is_active_low, 0),
                      one.blanks ? -active_ratio : active_ratio,
                      survey_.share_scope(signal, data[0]), !one.is_active_low, -extra_words);
  });
  return enables.empty() ? std::nullopt : std::optional(enables.front());
}

std::optional<Wire> BusTiming::named_sync(Data data, char axis) const {
  std::vector<int> named;
  std::ranges::copy_if(singles_, std::back_inserter(named),
                       [&](int signal) { return is_named_sync(name(signal), axis); });
  keep_best(named, [&](int signal) {
    return std::tuple(survey_.share_scope(signal, data[0]), -survey_.depth(signal),
                      affinity(data, signal), -std::ssize(name(signal)));
  });
  return first_of(named);
}

std::optional<Wire> BusTiming::hsync_for(Data data, std::optional<Wire> enable) const {
  if (const std::optional<Wire> named = named_sync(data, 'h')) return named;
  std::vector<int> found;
  for (const auto& [signal, line] : lines_) {
    const bool fits_line = !enable || std::abs(line_period_ps(*enable) / line.period_ps - 1) < 0.01;
    const bool pulse_is_high = line.high_ratio < 0.5;
    if (fits_line && !line.rest_level && std::abs(line.high_ratio - 0.5) > 0.25 &&
        survey_.share_scope(signal, data[0]) && Wire{signal, 0} != enable &&
        std::abs(share_active(data, {signal, 0}, !pulse_is_high, 0)) == 1)
      found.push_back(signal);
  }
  // VS passes all that too, but it is slower.
  keep_best(found, [&](int signal) { return -std::round(std::log2(lines_.at(signal).period_ps)); });
  // A blanking signal or a counter's carry looks the same, and a wrong sync would be judged.
  return found.size() == 1 ? first_of(found) : std::nullopt;
}

std::optional<Wire> BusTiming::vsync_for(Data data, double line_ps) const {
  if (const std::optional<Wire> named = named_sync(data, 'v')) return named;
  std::vector<int> found;
  std::ranges::copy_if(singles_, std::back_inserter(found), [&](int signal) {
    return line_ps > 0 && survey_.share_scope(signal, data[0]) &&
           frame_pulse_ps(survey_.trace(signal), line_ps) > 0;
  });
  return found.size() == 1 ? first_of(found) : std::nullopt;
}

int BusTiming::clock_naming(Data data, int signal) const {
  if (!is_named_clock(name(signal))) return 0;
  return 1 + (is_named_pixel_clock(name(signal)) ? 1 : 0) + 2 * affinity(data, signal);
}

bool BusTiming::changes_on(Data data, Wire line, const ClockBehavior& clock) const {
  const double least_strength = slack_ps_ > 0 ? 0.4 : 0.9;
  const auto fits = [&](const Trace& trace) {
    const bool has_changes = trace.times_ps.size() > 3 && trace.times_ps.back() > clock.rises_ps[0];
    return !has_changes || fit_to_grid(trace, clock, 1).strength > least_strength;
  };
  const double line_ps = line_period_ps(line);
  return (line_ps == 0 || line_ps >= kFewestClocksInLine * clock.period_ps) &&
         fits(survey_.trace(line)) &&
         std::ranges::all_of(data, [&](int signal) { return fits(survey_.trace(signal)); });
}

bool BusTiming::is_in_other_domain(Data data, Wire line) const {
  const auto has_clock = [&](Data signals) {
    return std::ranges::any_of(
        clocks_, [&](const auto& clock) { return changes_on(signals, line, clock.second); });
  };
  return has_clock({}) && !has_clock(data);
}

bool BusTiming::changes_every_cycle(Data data, int clock) const {
  const double period_ps = clocks_.at(survey_.outermost({clock, 0}).signal).period_ps;
  return std::ranges::any_of(data, [&](int signal) {
    const auto step_ps = static_cast<double>(usual_step_ps(survey_.trace(signal)));
    return step_ps > 0 && step_ps < 1.5 * period_ps;
  });
}

std::optional<Wire> BusTiming::clock_for(Data data, Wire line) const {
  const auto ticks = [&](int signal) {
    return clocks_.find(survey_.outermost({signal, 0}).signal);
  };
  std::vector<int> fitting;
  std::vector<int> named;
  for (const int signal : singles_) {
    if (signal == line.signal || std::ranges::contains(data, signal)) continue;
    if (ticks(signal) != clocks_.end() && changes_on(data, line, ticks(signal)->second)) {
      fitting.push_back(signal);
    } else if (is_named_clock(name(signal)) &&
               (survey_.header().has_time_base || !survey_.is_silent({signal, 0}))) {
      named.push_back(signal);
    }
  }
  // The data changes on any multiple of its clock too, but not in every cycle of one.
  std::vector<int> likeliest = fitting;
  keep_best(likeliest, [&](int signal) {
    return std::tuple(changes_every_cycle(data, signal), clock_naming(data, signal),
                      ticks(signal)->second.period_ps);
  });
  // Of the clocks of that rate, the one beside the data goes out with it.
  std::erase_if(fitting, [&](int signal) {
    return !ticks(signal)->second.has_rate_of(ticks(likeliest[0])->second);
  });
  keep_best(fitting, [&](int signal) {
    return std::tuple(survey_.share_scope(signal, data[0]), clock_naming(data, signal),
                      -survey_.depth(signal));
  });
  keep_best(named, [&](int signal) {
    return std::tuple(survey_.share_scope(signal, data[0]), clock_naming(data, signal),
                      !survey_.is_silent({signal, 0}));
  });
  if (fitting.empty() || named.empty()) return first_of(fitting.empty() ? named : fitting);
  const bool is_own_and_dead =
      survey_.is_silent({named[0], 0}) && survey_.share_scope(named[0], data[0]) &&
      clock_naming(data, named[0]) > clock_naming(data, fitting[0]) &&
      (affinity(data, named[0]) > 0 || !changes_every_cycle(data, fitting[0]) ||
       !survey_.share_scope(fitting[0], data[0]));
  return first_of(is_own_and_dead ? named : fitting);
}

}  // namespace vpanel
