#include "lvds/power/power_names.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

// Words that may stand beside the telling ones without changing what the signal is. So may numbers.
constexpr std::string_view kNeutralWords =
    "lcd panel tft lcm disp display module en ena enable enabled on ctl ctrl gpio pin o out i in "
    "sw switch v mv volt volts voltage n b l p valid active led percent pct";

// A name with one of these is some other net of the same circuit.
constexpr std::string_view kOtherNetWords =
    "fault flt err fb sense good pg ok clk clock sda scl i2c spi gnd rst reset det count cnt "
    "counter state timer delay off current fan touch tp";

constexpr std::string_view kPanelWords = "lcd panel tft lcm disp display lvds edp";
constexpr std::string_view kEnableWords =
    "en ena enable enabled on pwren envdd vdden ctl ctrl gpio";
constexpr std::string_view kRailWords = "vcc vdd vin vlcd lcdvcc lcdvdd vccs vled";
constexpr std::string_view kLightWords = "bl bkl bklt blk backlight blpwm";

struct RoleWords {
  Channel channel;
  std::string_view telling;      // One of these is in the name,
  std::string_view also;         // and one of these, if any are given,
  std::string_view may_include;  // and the rest are these or neutral.
  std::string_view vouching;     // Unless one of these makes up for words that are not known.
};

// The first that fits counts.
constexpr std::array<RoleWords, 13> kRoleWords{{
    {Channel::lamp_current_ma, "lamp ccfl", "current ma a", "rms", ""},
    {Channel::lamp_frequency_khz, "lamp ccfl", "frequency freq khz hz", "", ""},
    {Channel::strike_voltage_v, "strike striking ignition kickoff", "", "lamp ccfl rms vrms", ""},
    {Channel::led_current_ma, "led string", "current ma a", "", ""},
    {Channel::pwm_hz, "pwm", "frequency freq hz khz", "bl backlight", ""},
    {Channel::pwm_duty, "duty", "", "pwm cycle bl backlight", ""},
    {Channel::pwm, "pwm blpwm dim dimming adj brightness", "", "bl bkl bklt blk backlight lvds edp",
     "bl bkl bklt blk backlight blpwm lcd panel tft lcm disp display"},
    {Channel::backlight,
     "backlight bl blen blon bkl bklen bklt bklten enbkl enabkl blu lamp inverter inv", "",
     "pwr power lvds edp", "backlight bl blen blon bkl bklen bklt bklten enbkl enabkl"},
    {Channel::backlight, "led blk", "en enable on", "lvds edp", "blk"},
    {Channel::floating, "floating float hiz", "", "inputs lvds data", ""},
    {Channel::supply_v, "vcc vdd vin vlcd lcdvcc lcdvdd envdd vdden vccs supply power pwr pwren",
     "", "lvds edp", "lcd panel tft lcm disp display lvds edp vlcd lcdvcc lcdvdd"},
    {Channel::video, "data video lvds signal signals", "", "tx oe", "video"},
    {Channel::video, "lvds", "en enable oe on", "", "lvds"},
}};

bool any_listed(std::string_view list, const std::vector<std::string>& words) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(list, word); });
}

bool has_low_mark(const std::vector<std::string>& words) {
  return words.size() > 1 && (words.front() == "n" || words.back() == "n" || words.back() == "l");
}

// "+5V_LCD" and "PANEL_3V3" are named after their voltage.
bool names_a_voltage(const std::vector<std::string>& words) {
  return std::ranges::adjacent_find(words, [](const std::string& one, const std::string& next) {
           return is_digit(one[0]) && next == "v";
         }) != words.end();
}

std::optional<PowerRole> role_of_words(const std::vector<std::string>& words, bool is_plain) {
  for (const RoleWords& role : kRoleWords) {
    if (!any_listed(role.telling, words) || (!role.also.empty() && !any_listed(role.also, words)))
      continue;
    const auto is_known = [&](const std::string& word) {
      return word == "%" || is_digit(word[0]) || is_listed(role.telling, word) ||
             is_listed(role.also, word) || is_listed(role.may_include, word) ||
             is_listed(kNeutralWords, word);
    };
    if (is_plain ? std::ranges::all_of(words, is_known) : any_listed(role.vouching, words))
      return PowerRole{role.channel, is_plain};
  }
  return std::nullopt;
}

}  // namespace

std::optional<PowerRole> power_role(const Signal& signal) {
  if (signal.kind == Signal::Kind::text || signal.width > 1 || signal.indexed) return std::nullopt;
  std::vector<std::string> words = name_words(signal.name);
  if (names_a_voltage(words) && any_listed(kPanelWords, words)) words.emplace_back("vcc");
  // Scopes head a column with its unit, whatever it measures: a bare "Volt" names nothing.
  if (!signal.unit.empty()) words.push_back(to_lower(signal.unit));

  std::optional<PowerRole> role = role_of_words(words, /*is_plain=*/true);
  const bool is_light_rail = any_listed(kRailWords, words) && any_listed(kLightWords, words);
  if (!role && !any_listed(kOtherNetWords, words) && !is_light_rail)
    role = role_of_words(words, /*is_plain=*/false);
  if (!role) return std::nullopt;
  // LVDS_D0 is a lane, which says when there is video only if the user says so.
  if (role->channel == Channel::video && !any_listed(kEnableWords, words) &&
      std::ranges::any_of(words, [](const std::string& word) { return is_digit(word[0]); })) {
    return std::nullopt;
  }
  if (role->channel == Channel::supply_v &&
      (any_listed(kEnableWords, words) || is_named_active_low(signal))) {
    role->channel = Channel::supply_on;
  }
  return role;
}

bool is_named_active_low(const Signal& signal) {
  const std::string_view name = trim(signal.name);
  const bool starts_with_bar = name.starts_with('/') && name.rfind('/') == 0;
  return has_low_mark(name_words(name)) || name.ends_with('#') || name.ends_with('*') ||
         name.starts_with('~') || name.starts_with('!') || name.starts_with('#') || starts_with_bar;
}

double unit_scale(const Signal& signal, Channel channel) {
  const std::vector<std::string> words = name_words(signal.name);
  const std::string unit = !signal.unit.empty() ? to_lower(signal.unit)
                           : words.empty()      ? ""
                                                : words.back();
  switch (channel) {
    case Channel::lamp_current_ma:
    case Channel::led_current_ma:
      return unit == "a" ? 1e3 : 1;
    case Channel::lamp_frequency_khz:
      return unit == "hz" ? 1e-3 : 1;
    case Channel::pwm_hz:
      return unit == "khz" ? 1e3 : 1;
    case Channel::pwm_duty:
      return is_listed("% percent pct", unit) ? 1e-2 : 1;
    default:
      return unit == "mv" ? 1e-3 : 1;
  }
}

}  // namespace vpanel
