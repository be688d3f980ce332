#include "emulator/app/signal_list.h"

#include <fmt/core.h>

#include <array>

#include "base/unicode.h"
#include "lvds/power/power_names.h"
#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

std::string describe_time_base(const CaptureHeader& header) {
  if (!header.has_time_base) return "none: the file only counts samples (see --clock-hz)";
  if (header.tick_s == 0) return "a time for each row";
  const std::string tick = header.tick_s < 0.999e-12
                               ? fmt::format("{:g} fs", header.tick_s * 1e15)
                               : format_time(from_seconds(std::min(header.tick_s, 1e6)));
  return header.sampled ? fmt::format("{:.9g} Hz, a sample every {}", 1 / header.tick_s, tick)
                        : "ticks of " + tick;
}

}  // namespace

std::string list_signals(const CaptureHeader& header) {
  constexpr std::array kKinds{"logic", "real", "analog", "text"};
  std::string text = fmt::format("format     {}\ntime base  {}\nsignals    {}\n", header.format,
                                 describe_time_base(header), header.signals.size());
  for (const Signal& signal : header.signals) {
    text += fmt::format("  {:<7}{}", kKinds[static_cast<int>(signal.kind)], printable(signal.name));
    if (signal.indexed)
      text += signal.width > 1 ? fmt::format("[{}:{}]", signal.left_index, signal.right_index)
                               : fmt::format("[{}]", signal.left_index);
    if (!signal.unit.empty()) text += " in " + printable(signal.unit);
    if (signal.alias_of >= 0) text += " = " + printable(header.signals[signal.alias_of].name);
    if (const std::optional<PowerRole> role = power_role(signal))
      text += fmt::format(" (as {})", to_string(role->channel));
    text += "\n";
  }
  return text;
}

}  // namespace vpanel
