#include "emulator/module/rules/state_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// In the order of the states.
constexpr std::array kStateQuantities{
    "driven_unpowered_ms"_quantity, "driven_undersupplied_ms"_quantity,
    "powered_idle_ms"_quantity,     "lit_idle_ms"_quantity,
    "floating_ms"_quantity,         "unlit_ms"_quantity};

bool lacks_supply(const Connector& pins) {
  return pins.supply && pins.supply->band < Rail::Band::low;
}

std::string unlit_cells_text(const Fact<CellKind>& cell) {
  if (cell.origin.assumed) return "the glass flashes white if its cell is normally white";
  return cell.value == CellKind::normally_white ? "the glass flashes white"
                                                : "this glass stays black, but the order is wrong";
}

}  // namespace

void StateRules::on_change(Picoseconds time_ps, const Connector& connector, Judge& judge) {
  const Connector before = std::exchange(now_, connector);
  note(before);
  const PinEdge edge = PinEdge::at(time_ps, now_.doubt);
  const std::array<bool, kStateCount> holds = states();
  for (int i = 0; i < kStateCount; ++i) {
    const auto state = static_cast<State>(i);
    if (now_.in_gap && !before.in_gap) {
      judge.findings.miss(
          {rule_of(kStateQuantities[state]),
           fmt::format("Nothing was recorded for a time, from {} on. Record without a "
                       "pause.",
                       format_time(time_ps)),
           /*bars_pass=*/true});
    }
    if (holds[state] == since_[state].has_value()) continue;
    // Light that comes late is only a slow boot.
    const bool is_excused = state == kDark && now_.video != false;
    if (since_[state] && !is_excused) judge_stay(state, *since_[state], edge, judge);
    since_[state] = holds[state] ? std::optional(edge) : std::nullopt;
  }
}

void StateRules::note(const Connector& before) {
  const auto flips = [](std::optional<bool> from, std::optional<bool> to) {
    return from && to && from != to;
  };
  if (before.video == false && now_.video == true) video_was_lit_ = false;
  video_was_lit_ |= now_.lit() == true;

  const bool is_powered = now_.supply_is(Rail::Band::working);
  seen_.change |= flips(before.video, now_.video) || flips(before.lit(), now_.lit()) ||
                  flips(before.floating, now_.floating) ||
                  (before.supply && now_.supply && before.supply->phase != now_.supply->phase);
  seen_.unpowered |= lacks_supply(now_) && now_.signals;
  seen_.driven |= now_.signals == true;
  seen_.powered_video |= is_powered && now_.video == true;
  seen_.undriven_cells |= now_.lit() && now_.video == false;
  seen_.light |= now_.lit() == true;
  seen_.lit_video |= now_.lit() == true && now_.video == true;
  seen_.powered_inputs |= is_powered && now_.floating;
}

std::array<bool, StateRules::kStateCount> StateRules::states() const {
  const bool is_unpowered = lacks_supply(now_);
  return {is_unpowered && now_.signals == true,
          now_.supply_is(Rail::Band::low) && now_.signals == true,
          now_.supply_is(Rail::Band::working) && now_.video == false,
          now_.lit() == true && (now_.video == false || is_unpowered),
          now_.supply && !is_unpowered && now_.floating == true,
          now_.video == true && now_.lit() && !video_was_lit_};
}

// The table's assumed limit, with what the datasheet adds to it.
Figure StateRules::limit_of(State state, const Limits& limits) const {
  const Sequence& sequence = panel_.sequence;
  Figure limit = limits[kStateQuantities[state]];
  if (state == kDrivenUndersupplied) limit.max = std::max(limit.max, panel_.supply.dip_ms.max);
  if (state == kDark) {
    *limit.max += sequence.data_to_backlight_ms.min.value_or(0) +
                  sequence.backlight_off_to_data_off_ms.min.value_or(0);
  }
  // Every datasheet forbids three of the states in words.
  if (state == kDrivenUnpowered || state == kDrivenUndersupplied || state == kLitIdle)
    limit.origin = {};
  if (state == kPoweredIdle && sequence.data_off_to_supply_off_ms.max)
    limit.origin = sequence.data_off_to_supply_off_ms.origin;
  return limit;
}

std::string StateRules::describe(State state, const std::string& length) const {
  constexpr std::array<const char*, kStateCount> kSentences{
      "The lanes are driven for {} with the supply off, which can latch the panel up.",
      "The lanes are driven for {} with the supply below its working range.",
      "The panel is powered for {} with no video. The DC on its cells leaves a ghost.",
      "The backlight is on for {} while the cells are not driven: {}.",
      "The inputs are at high impedance for {} under power; the assumed limit is 1 ms.",
      "There is valid video for {}, and never any light."};
  return fmt::format(fmt::runtime(kSentences[state]), length,
                     unlit_cells_text(panel_.controller.cell));
}

void StateRules::judge_stay(State state, const PinEdge& from, const PinEdge& to,
                            Judge& judge) const {
  Measurement stay = time_between(from, to, kStateQuantities[state]);
  stay.can_pass = false;  // See `Seen`.
  judge.against(limit_of(state, judge.limits), stay, [&](Finding& finding) {
    finding.message = describe(state, format_time(to.time_ps - from.time_ps));
  });
}

void StateRules::observe(Judge& judge) const {
  const auto pass_if = [&](bool was_tested, Rule rule, const char* basis) {
    if (was_tested) judge.findings.observe({.rule = rule, .basis = basis});
  };
  pass_if(seen_.unpowered && seen_.driven, "power.data_without_supply"_rule,
          "The lanes were driven only under power, and were quiet while the supply was off.");
  pass_if(seen_.powered_video && seen_.change, "power.supply_without_data"_rule,
          "The powered panel had video, and never waited 500 ms for it.");
  pass_if(seen_.undriven_cells && seen_.light, "power.backlight_without_data"_rule,
          "The backlight was on only with video, and off while there was none.");
  pass_if(seen_.powered_inputs, "power.floating_inputs"_rule,
          "The inputs never floated for more than 1 ms under power.");
  pass_if(seen_.lit_video && seen_.change, "backlight.dark"_rule, "The video was lit.");
}

void StateRules::report_open(Picoseconds now_ps, Judge& judge) const {
  for (int state = 0; state < kStateCount; ++state) {
    if (since_[state])
      judge_stay(static_cast<State>(state), *since_[state], PinEdge::at(now_ps), judge);
  }
  observe(judge);

  // A scope that missed its trigger shows a sound supply, and nothing of the sequence.
  const bool shows_more_than_pins = std::ranges::any_of(
      std::array{"link.no_frame"_rule, "backlight.pwm"_rule, "backlight.current"_rule},
      [&](Rule rule) { return judge.findings.has_judged(rule); });
  const bool has_sequence_pins = now_.supply && now_.supply->in_volts && (now_.video || now_.lit());
  if (!has_sequence_pins || seen_.change || shows_more_than_pins || !judge.findings.all().empty())
    return;
  judge.findings.add(
      {.rule = "input.nothing_judged"_rule,
       .message = "Nothing happens in this trace: the supply, the video and the backlight "
                  "never change, so nothing of their sequence was judged.",
       .fix = "Trigger on the supply's edge. To judge a steady supply by itself, give "
              "--data none --backlight none."});
}

}  // namespace vpanel
