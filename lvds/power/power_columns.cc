#include "lvds/power/power_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "lvds/link/wire_names.h"
#include "lvds/power/power_names.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"
#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

using Candidates = std::map<Channel, std::vector<int>>;

// The rail and its switch compete for one role.
Channel role_channel(Channel channel) {
  return channel == Channel::supply_on ? Channel::supply_v : channel;
}

// A synthesised netlist ties its constant inputs to a VCC and a GND in each module.
std::set<std::string> tie_off_names(const CaptureHeader& header) {
  std::set<std::string> names;
  for (const Signal& signal : header.signals) {
    if (signal.name.ends_with(".GND") && scope_depth(signal.name) > 1)
      names.insert(fmt::format("{}.VCC", scope_name(signal.name)));
  }
  return names;
}

// For each role, the signals with the plainest names, nearest the top of the design.
Candidates signals_by_role(const CaptureHeader& header, bool only_plain) {
  Candidates found;
  std::map<Channel, std::tuple<bool, int, bool>> best_ranks;
  const std::set<std::string> tie_offs = tie_off_names(header);
  for (int i = 0; i < std::ssize(header.signals); ++i) {
    const Signal& signal = header.signals[i];
    const std::optional<PowerRole> role = power_role(signal);
    if (!role || (only_plain && !role->is_plain)) continue;
    if (signal.kind == Signal::Kind::logic && tie_offs.contains(signal.name)) continue;
    const Channel channel = role_channel(role->channel);
    // A measured rail says more than the pin that switches it.
    const std::tuple<bool, int, bool> rank(!role->is_plain, scope_depth(signal.name),
                                           role->channel == Channel::supply_on);
    std::vector<int>& best = found[channel];
    if (!best.empty() && rank < best_ranks[channel]) best.clear();
    if (best.empty()) best_ranks[channel] = rank;
    if (best.empty() || (rank == best_ranks[channel] && signal.alias_of < 0)) best.push_back(i);
  }
  return found;
}

struct RoleFlag {
  Channel channel;
  const char* flag;
  std::string PowerChoice::* name;
};

constexpr std::array<RoleFlag, 5> kRoleFlags{{
    {Channel::supply_v, "--vcc", &PowerChoice::supply},
    {Channel::supply_v, "--vcc-enable", &PowerChoice::supply_enable},
    {Channel::video, "--data", &PowerChoice::video},
    {Channel::backlight, "--backlight", &PowerChoice::backlight},
    {Channel::pwm, "--pwm", &PowerChoice::pwm},
}};

// Scopes spell their first channel "CH 1", "CH1V", "CH1_Voltage" or "C1Trace00000".
int find_probe(const CaptureHeader& header, const std::string& name) {
  try {
    return find_signal(header, name);
  } catch (const Error&) {
    const std::vector<std::string> wanted = name_words(name);
    std::vector<int> matches;
    for (int i = 0; i < std::ssize(header.signals); ++i) {
      std::vector<std::string> words = name_words(header.signals[i].name);
      words.resize(wanted.size());
      if (header.signals[i].kind == Signal::Kind::analog && words == wanted) matches.push_back(i);
    }
    if (matches.size() != 1 || wanted.empty()) throw;
    return matches[0];
  }
}

void apply_role_flags(const CaptureHeader& header, const PowerChoice& choice, Candidates& found) {
  if (!choice.supply.empty() && !choice.supply_enable.empty())
    throw Error("give the supply with --vcc or with --vcc-enable, not with both");
  std::map<int, const char*> taken;
  for (const auto& [channel, flag, member] : kRoleFlags) {
    const std::string& name = choice.*member;
    if (name.empty()) continue;
    found[channel].clear();
    if (name == "none") continue;
    const int signal = find_probe(header, name);
    const int net = original_signal(header, signal);
    if (const auto [earlier, is_new] = taken.emplace(net, flag); !is_new) {
      throw Error(header.file,
                  fmt::format("{} is given for both {} and {}. One signal cannot show the time "
                              "between two events: give each role its own, or `none`",
                              quote(header.signals[signal].name), earlier->second, flag));
    }
    for (auto& [other, signals] : found)
      std::erase_if(signals, [&](int one) { return original_signal(header, one) == net; });
    found[channel] = {signal};
  }
}

[[noreturn]] void refuse_rivals(const CaptureHeader& header, Channel channel,
                                const std::vector<int>& signals) {
  const auto* const flag = std::ranges::find(kRoleFlags, channel, &RoleFlag::channel);
  throw Error(
      header.file,
      fmt::format(
          "both {} and {} could be the {} signal. {}", quote(header.signals[signals[0]].name),
          quote(header.signals[signals[1]].name), to_string(channel),
          flag == kRoleFlags.end() ? "Rename one" : fmt::format("Name one with {}", flag->flag)));
}

PowerColumn column_for(const Signal& signal, int index, Channel channel,
                       const PowerChoice& choice) {
  if (channel == Channel::supply_v) {
    const std::optional<PowerRole> role = power_role(signal);
    const bool is_one_bit = signal.kind == Signal::Kind::logic && signal.width == 1;
    if (is_one_bit || !choice.supply_enable.empty() ||
        (role && role->channel == Channel::supply_on)) {
      channel = Channel::supply_on;
    }
  }
  // The negative leg of a pair is no inverted enable: it is driven whenever the other is.
  const bool is_leg = channel == Channel::video && !power_role(signal);
  const bool inverted = (is_switch(channel) && !is_leg && is_named_active_low(signal)) ||
                        (channel == Channel::backlight && choice.backlight_active_low);
  return {index, channel, inverted, unit_scale(signal, channel)};
}

}  // namespace

PowerColumns choose_power_columns(const CaptureHeader& header, const PowerChoice& choice,
                                  bool with_lanes) {
  Candidates found = signals_by_role(header, /*only_plain=*/with_lanes);
  if (with_lanes) found.erase(Channel::video);
  apply_role_flags(header, choice, found);

  PowerColumns columns{.with_lanes = with_lanes};
  for (const auto& [channel, signals] : found) {
    if (signals.size() == 1) {
      columns.used.push_back(column_for(header.signals[signals[0]], signals[0], channel, choice));
      continue;
    }
    if (!signals.empty() && !with_lanes) refuse_rivals(header, channel, signals);
    constexpr std::size_t kMaxListed = 4;
    for (std::size_t i = 0; i < std::min(signals.size(), kMaxListed); ++i) {
      columns.passed_over.push_back(
          {"", header.signals[signals[i]].name,
           fmt::format("one of several that could be {}", to_string(channel))});
    }
  }
  return columns;
}

SignalUse describe_use(const CaptureHeader& header, const PowerColumn& column, std::string note) {
  if (column.inverted) note = add_clause("active low", note);
  if (column.channel == Channel::supply_on) note = add_clause("as a logic level", note);
  return {std::string(to_string(role_channel(column.channel))), header.signals[column.signal].name,
          std::move(note)};
}

double scaled_value(const std::string& file, const PowerColumn& column, const Sample& sample) {
  const double value = sample.value * column.scale;
  if (std::abs(value) > kMaxLevel) {
    throw Error(file, fmt::format("at {}: {} is no plausible value of {}",
                                  format_time(sample.time_ps), value, to_string(column.channel)));
  }
  return value;
}

}  // namespace vpanel
