#pragma once

#include <cmath>
#include <cstdint>
#include <string>

namespace vpanel {

/// Virtual time. A picosecond is 0.05 % of the shortest LVDS bit, and 64 bits of them outlast an
/// endurance test. Instruments count from their trigger, so times may be negative.
using Picoseconds = std::int64_t;

inline constexpr Picoseconds kNanosecond = 1'000;
inline constexpr Picoseconds kMicrosecond = 1'000'000;
inline constexpr Picoseconds kMillisecond = 1'000'000'000;
inline constexpr Picoseconds kSecond = 1'000'000'000'000;

/// Readers refuse times further from zero (46 days), so no sum or difference of two overflows.
inline constexpr Picoseconds kMaxTime = 4'000'000 * kSecond;

constexpr double to_seconds(Picoseconds time_ps) { return static_cast<double>(time_ps) / 1e12; }
constexpr double to_milliseconds(Picoseconds time_ps) { return static_cast<double>(time_ps) / 1e9; }

/// False for NaN too.
constexpr bool is_valid_time(double time_s) {
  return time_s >= -to_seconds(kMaxTime) && time_s <= to_seconds(kMaxTime);
}

/// Requires `is_valid_time(time_s)`.
inline Picoseconds from_seconds(double time_s) { return std::llround(time_s * 1e12); }

/// For people: "16.67 ms", "500 ps".
std::string format_time(Picoseconds time_ps);

/// As oscilloscopes print it: "500 S/s", "20 kS/s", "1 MS/s".
std::string format_sample_rate(double rate_hz);

}  // namespace vpanel
