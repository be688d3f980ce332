#include "emulator/host/faults.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {

std::span<const FaultInfo> all_faults() {
  using enum Fault;
  using enum FaultCarrier;
  // clang-format off
  static constexpr std::array<FaultInfo, 31> kFaults{{
    {mapping, "mapping", "link.mapping"_rule, words, "JEIDA for VESA, or the reverse"},
    {eighteen_bits, "18-bit", "link.stuck_lane"_rule, words, "six bits a colour on three lanes"},
    {stuck_lane, "stuck-lane", "link.stuck_lane"_rule, words, "lane 1 has a loose contact"},
    {swapped_links, "swapped-links", "link.swapped_links"_rule, words, "odd and even links exchanged"},
    {polarity, "polarity", "link.polarity"_rule, words, "P and N of lane 0 exchanged"},
    {clock_polarity, "clock-polarity", "link.polarity"_rule, edges, "P and N of the clock exchanged"},
    {lane_order, "lane-order", "link.lane_order"_rule, words, "lanes 0 and 1 exchanged"},
    {bit_order, "bit-order", "link.bit_order"_rule, words, "slot 6 sent first"},
    {word_phase, "word-phase", "link.word_phase"_rule, words, "words two bits behind the clock"},
    {color_order, "color-order", "link.color_order"_rule, words, "red and blue exchanged"},
    {torn_words, "torn-words", "link.torn_words"_rule, words, "words latched as the pixel changes"},
    {temporal_dither, "temporal-dither", "picture.temporal_dither"_rule, words, "the source dithers too"},
    {short_first_line, "short-first-line", "timing.h_active"_rule, words, "DE starts a clock late"},
    {spread, "spread", "timing.spread"_rule, time, "spread spectrum of 5 %"},
    {clock_lost, "clock-lost", "timing.clock_lost"_rule, time, "the clock stops for 50 ms"},
    {jitter, "jitter", "timing.jitter"_rule, edges, "cycle-to-cycle jitter of 5 %"},
    {clock, "clock", "timing.clock"_rule, time, "the PLL runs too fast"},
    {cvt_blanking, "cvt-blanking", "timing.clock"_rule, time, "full blanking, and the clock for it"},
    {other_timing, "other-timing", "timing.h_active"_rule, words, "the mode of a smaller panel"},
    {totals_plus_one, "totals-plus-one", "timing.h_total"_rule, words, "totals one above the maximum"},
    {early_backlight, "early-backlight", "power.backlight_without_data"_rule, power, "light before video"},
    {late_backlight_off, "late-backlight-off", "power.backlight_off_to_data_off"_rule, power, "light off last"},
    {mode_change_flash, "mode-change-flash", "power.backlight_without_data"_rule, power, "a lit mode change"},
    {early_data, "early-data", "power.data_without_supply"_rule, power, "video before the supply"},
    {short_off_time, "short-off-time", "power.off_time"_rule, power, "a quick reboot"},
    {slow_rise, "slow-rise", "power.rise"_rule, power, "too soft a start"},
    {powered_sleep, "powered-sleep", "power.supply_without_data"_rule, power, "sleep with the supply on"},
    {brown_out, "brown-out", "power.dip"_rule, power, "the supply dips to 60 %"},
    {inverted_backlight, "inverted-backlight", "backlight.dark"_rule, power, "the enable is inverted"},
    {pwm_flicker, "pwm-flicker", "backlight.pwm"_rule, power, "dimming too slow for the eye"},
    {pwm_beat, "pwm-beat", "backlight.pwm"_rule, power, "dimming near a frame harmonic"},
  }};
  // clang-format on
  return kFaults;
}

const FaultInfo& info_of(Fault fault) {
  return *std::ranges::find(all_faults(), fault, &FaultInfo::fault);
}

Fault parse_fault(std::string_view name) {
  const auto plain = [](std::string_view text) {
    std::string lower = to_lower(text);
    std::ranges::replace(lower, '_', '-');
    return lower;
  };
  for (const FaultInfo& info : all_faults()) {
    if (plain(info.name) == plain(name)) return info.fault;
  }
  for (const FaultInfo& info : all_faults()) {
    if (plain(to_string(info.rule)) == plain(name)) return info.fault;
  }
  throw Error(quote(name) + " is no fault. The faults are:\n" + describe_faults());
}

std::string describe_faults() {
  std::vector<std::string> lines;
  for (const FaultInfo& info : all_faults()) {
    lines.push_back(fmt::format("  {:<20}{:<38}{}", info.name, info.cause, to_string(info.rule)));
  }
  return join(lines, "\n");
}

Mode faulty_mode(Mode mode, const Panel& panel, const Faults& faults) {
  const TimingLimits& limits = panel.timing;
  const auto lengthen = [](Axis& axis, double total) {
    axis.back_porch += std::max(1, static_cast<int>(total) - axis.total());
  };
  const double too_fast_hz = 1.1 * limits.clock_mhz.max.value_or(mode.clock_hz / 1e6) * 1e6;
  if (faults.contains(Fault::other_timing)) {
    for (Axis* axis : {&mode.h, &mode.v}) {
      axis->front_porch += axis->active / 4;
      axis->active -= axis->active / 4;
    }
  }
  if (faults.contains(Fault::totals_plus_one)) {
    lengthen(mode.h, limits.h_total.max.value_or(0) + 1);
    mode.v.front_porch +=
        std::max(1, static_cast<int>(limits.v_total.max.value_or(0)) + 1 - mode.v.total());
  }
  if (faults.contains(Fault::cvt_blanking)) {
    lengthen(mode.h, mode.h.total() * too_fast_hz / mode.clock_hz);
    mode.clock_hz = too_fast_hz;
  }
  if (faults.contains(Fault::clock)) mode.clock_hz = too_fast_hz;
  return mode;
}

}  // namespace vpanel
