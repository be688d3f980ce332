#include "base/time.h"

#include <fmt/core.h>

#include <array>
#include <utility>

namespace vpanel {

std::string format_time(Picoseconds time_ps) {
  constexpr std::array<std::pair<Picoseconds, const char*>, 4> kUnits{
      {{kSecond, "s"}, {kMillisecond, "ms"}, {kMicrosecond, "us"}, {kNanosecond, "ns"}}};
  if (time_ps == 0) return "0 s";
  if (std::abs(time_ps) >= 100 * kSecond) return fmt::format("{:.3f} s", to_seconds(time_ps));
  for (const auto& [unit_ps, symbol] : kUnits) {
    if (std::abs(time_ps) < unit_ps) continue;
    return fmt::format("{:.5g} {}", static_cast<double>(time_ps) / unit_ps, symbol);
  }
  return fmt::format("{} ps", time_ps);
}

std::string format_sample_rate(double rate_hz) {
  const char* prefix = "";
  for (const char* next : {"k", "M", "G"}) {
    if (rate_hz < 999.5) break;
    rate_hz /= 1e3;
    prefix = next;
  }
  return fmt::format("{:.3g} {}S/s", rate_hz, prefix);
}

}  // namespace vpanel
