#include "lvds/power/power_hints.h"

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <map>

#include "base/text.h"
#include "base/unicode.h"

namespace vpanel {

std::string suggest_power_flags(std::span<const UnnamedChannel> channels) {
  using Look = SwitchReader::Look;
  std::map<const UnnamedChannel*, const char*> guesses;
  std::string flags;
  // Gives the role to the free channel with the highest score above zero.
  const auto guess = [&](const char* flag, const char* role,
                         const std::function<double(const SwitchReader&)>& score) {
    const UnnamedChannel* best = nullptr;
    for (const UnnamedChannel& channel : channels) {
      const double best_score = best != nullptr ? score(*best->reader) : 0;
      if (!guesses.contains(&channel) && score(*channel.reader) > best_score) best = &channel;
    }
    if (best == nullptr) return false;
    guesses[best] = role;
    flags += fmt::format(" {} {}", flag, shell_word(printable(best->name)));
    return true;
  };
  // In a sound sequence, each signal is on for less time than the one before.
  const auto longest_on = [](const SwitchReader& one) {
    return one.look() == Look::level ? 1 + to_seconds(one.high_ps()) : 0;
  };
  const auto rail = [](const SwitchReader& one) {
    constexpr double kLeastRailV = 2.5;
    const bool may_be = one.look() <= Look::level && one.levels().high > kLeastRailV;
    return may_be ? 1e9 * std::round(one.levels().high) + to_seconds(one.high_ps()) : 0;
  };
  const auto lane = [](const SwitchReader& one) {
    const bool is_leg = one.look() == Look::level && std::abs(one.levels().high - 1.25) < 0.2;
    return is_leg || one.look() >= Look::toggling ? 1 : 0;
  };
  if (!guess("--vcc", "the supply", rail)) guess("--vcc-enable", "the supply's enable", longest_on);
  if (!guess("--data", "a wire of the link", lane)) guess("--data", "the video enable", longest_on);
  guess("--backlight", "the backlight's enable", longest_on);
  guess("--pwm", "the dimming", [](const SwitchReader& one) { return one.look() == Look::pulses; });

  std::string text;
  for (const UnnamedChannel& channel : channels) {
    text += fmt::format("\n  {} {}", printable(channel.name), channel.reader->describe_look());
    if (guesses.contains(&channel)) text += fmt::format(": perhaps {}", guesses[&channel]);
  }
  return flags.empty() ? text : text + "\nIf that is how you probed them, add:" + flags;
}

}  // namespace vpanel
