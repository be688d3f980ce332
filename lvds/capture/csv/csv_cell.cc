#include "lvds/capture/csv/csv_cell.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <string>

#include "base/text.h"

namespace vpanel {
namespace {

struct UnitSpelling {
  Unit unit;
  std::string_view words;  // In lower case, each between spaces.
};

// Nobody measures a panel in megavolts, so the case of the prefix is ignored, except for hertz.
constexpr std::array<UnitSpelling, 19> kUnitSpellings{{
    {{"s", "s"}, " s sec secs second seconds "},
    {{"ms", "s", -3}, " ms msec msecs millis millisecond milliseconds "},
    {{"us", "s", -6}, " us µs μs \xB5s usec µsec usecs micros microsecond microseconds "},
    {{"ns", "s", -9}, " ns nsec nanos nanosecond nanoseconds "},
    {{"ps", "s", -12}, " ps psec picosecond picoseconds "},
    {{"min", "s", 0, 60}, " min mins minute minutes "},
    {{"h", "s", 0, 3600}, " h hour hours "},
    {{"V", "V"}, " v volt volts "},
    {{"mV", "V", -3}, " mv millivolt millivolts "},
    {{"uV", "V", -6}, " uv µv μv \xB5v microvolt microvolts "},
    {{"kV", "V", 3}, " kv "},
    {{"A", "A"}, " a amp amps ampere amperes "},
    {{"mA", "A", -3}, " ma milliamp milliamps "},
    {{"uA", "A", -6},
     " ua µa μa \xB5"
     "a "},
    {{"Hz", "Hz"}, " hz "},
    {{"kHz", "Hz", 3}, " khz "},
    {{"MHz", "Hz", 6}, " mhz "},
    {{"GHz", "Hz", 9}, " ghz "},
    {{"%", "%"}, " % percent pct "},
}};

bool skip_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool skip_space(std::string_view& text) {
  return skip_prefix(text, " ") || skip_prefix(text, "\u00A0") || skip_prefix(text, "\u202F");
}

bool starts_with_digit(std::string_view text) { return !text.empty() && is_digit(text.front()); }

/// Appends a run of digits to the number, and returns how long it was.
int take_digits(std::string_view& text, CsvCell& cell, bool is_fraction) {
  constexpr std::int64_t kRoomBelow = 900'000'000'000'000'000;
  int count = 0;
  for (; starts_with_digit(text); text.remove_prefix(1), ++count) {
    if (cell.digits < kRoomBelow) {
      cell.digits = 10 * cell.digits + (text.front() - '0');
      cell.exponent -= is_fraction ? 1 : 0;
    } else if (!is_fraction) {
      ++cell.exponent;
    }
  }
  return count;
}

bool starts_with_group(std::string_view text) {
  return text.size() >= 3 && std::ranges::all_of(text.substr(0, 3), is_digit) &&
         !starts_with_digit(text.substr(3));
}

/// Takes groups of thousands where they cannot be a fraction: "1 250", "1,250.5", "1.250.000".
/// Returns the point or comma between them, if that is what it was.
char take_thousands(std::string_view& text, CsvCell& cell) {
  char used = 0;
  while (!text.empty()) {
    std::string_view rest = text;
    const char mark = text.front();
    if (mark == '.' || mark == ',') {
      rest.remove_prefix(1);
      const bool goes_on = rest.size() > 3 && (rest[3] == '.' || rest[3] == ',');
      if (!starts_with_group(rest) || (used == 0 ? !goes_on : used != mark)) break;
      used = mark;
    } else if (!(skip_space(rest) || skip_prefix(rest, "'")) || !starts_with_group(rest)) {
      break;
    }
    text = rest;
    take_digits(text, cell, false);
  }
  return used;
}

bool take_exponent(std::string_view& text, CsvCell& cell) {
  if (!skip_prefix(text, "e") && !skip_prefix(text, "E")) return true;
  const bool is_negative = skip_prefix(text, "-");
  if (!is_negative) skip_prefix(text, "+");
  CsvCell power;
  if (take_digits(text, power, false) == 0 || power.digits > 999) return false;
  cell.exponent += is_negative ? -power.digits : power.digits;
  cell.may_group = false;
  return true;
}

bool take_number(std::string_view text, CsvCell& cell) {
  const bool is_negative = skip_prefix(text, "-") || skip_prefix(text, "\u2212");
  if (!is_negative) skip_prefix(text, "+");
  const bool has_leading_zero = text.starts_with('0');
  const int whole = take_digits(text, cell, false);
  const bool could_group = whole >= 1 && whole <= 3 && !has_leading_zero;
  const std::size_t before_groups = text.size();
  const char group_mark = could_group ? take_thousands(text, cell) : 0;
  const bool is_grouped = text.size() != before_groups;

  int fraction = 0;
  if (text.starts_with('.') || text.starts_with(',')) {
    cell.mark = text.front();
    text.remove_prefix(1);
    fraction = take_digits(text, cell, true);
    if (cell.mark == group_mark || (cell.mark == ',' && fraction == 0)) return false;
    cell.may_group = could_group && !is_grouped && fraction == 3;
  }
  if (whole + fraction == 0) return false;
  if (is_negative) cell.digits = -cell.digits;
  if (text.empty()) return true;
  if (!take_exponent(text, cell)) return false;
  skip_space(text);
  if (!text.empty()) cell.unit = find_unit(text);
  return text.empty() || cell.unit != nullptr;
}

std::optional<int> take_field(std::string_view& text, int max, std::string_view then) {
  CsvCell field;
  if (take_digits(text, field, false) == 0 || field.digits > max) return std::nullopt;
  if (!skip_prefix(text, then)) return std::nullopt;
  return field.digits;
}

/// "2024-03-01T12:00:00.25+01:00", or only the time of day.
bool take_instant(std::string_view text, CsvCell& cell) {
  namespace chrono = std::chrono;
  std::int64_t minutes = 0;
  if (text.size() > 4 && text[4] == '-') {
    const auto year = take_field(text, 2200, "-");
    const auto month = take_field(text, 12, "-");
    const auto day = take_field(text, 31, "");
    if (!year || !month || !day || !(skip_prefix(text, "T") || skip_space(text))) return false;
    const auto date = chrono::year(*year) / *month / *day;
    if (!date.ok() || *year < 1970) return false;
    minutes = chrono::minutes(chrono::sys_days(date).time_since_epoch()).count();
  }
  const auto hour = take_field(text, 9999, ":");
  const auto minute = take_field(text, 59, ":");
  const auto second = take_field(text, 60, "");
  if (!hour || !minute || !second) return false;
  minutes += 60 * *hour + *minute;

  const std::size_t zone_at = std::min(text.find_first_of("+-Z"), text.size());
  std::string_view zone = text.substr(zone_at);
  text = text.substr(0, zone_at);
  if (!zone.empty() && zone != "Z") {
    const int sign = zone.front() == '-' ? -1 : 1;
    zone.remove_prefix(1);
    const auto zone_hour = take_field(zone, 23, ":");
    const auto zone_minute = take_field(zone, 59, "");
    if (!zone_hour || !zone_minute || !zone.empty()) return false;
    minutes -= sign * (60 * *zone_hour + *zone_minute);
  }
  cell = {.type = CsvCell::Type::instant, .digits = 60 * minutes + *second, .unit = find_unit("s")};
  if (skip_prefix(text, ".") || skip_prefix(text, ",")) take_digits(text, cell, true);
  return text.empty();
}

}  // namespace

const Unit* find_unit(std::string_view text) {
  if (text.size() > 2 && (text.front() == '(' || text.front() == '[') &&
      (text.back() == ')' || text.back() == ']')) {
    text = trim(text.substr(1, text.size() - 2));
  }
  const std::string lower = to_lower(text);
  for (const UnitSpelling& spelling : kUnitSpellings) {
    if (is_listed(spelling.words, lower)) return &spelling.unit;
  }
  return nullptr;
}

double CsvCell::value(int shift) const {
  // Powers of ten are exact up to here, so one operation rounds correctly.
  static constexpr auto kPowers = [] {
    std::array<double, 23> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  if (digits == 0) return 0;
  const int power = exponent + shift;
  const std::size_t size = std::abs(power);
  const double scale = size < kPowers.size() ? kPowers[size] : std::pow(10.0, size);
  return power < 0 ? digits / scale : digits * scale;
}

std::optional<WideTime> CsvCell::picoseconds(const Unit& time_unit) const {
  constexpr WideTime kAbsurd = WideTime{1} << 100;
  WideTime time = WideTime{digits} * time_unit.factor;
  int power = exponent + time_unit.exponent + 12;
  for (; power > 0 && time != 0; --power) {
    time *= 10;
    if (time > kAbsurd || time < -kAbsurd) return std::nullopt;
  }
  if (power >= 0) return time;
  if (power < -30) return 0;
  WideTime divisor = 1;
  for (; power < 0; ++power) divisor *= 10;
  return (time + (time < 0 ? -divisor : divisor) / 2) / divisor;
}

CsvCell parse_cell(std::string_view text) {
  if (text.empty()) return {.type = CsvCell::Type::empty};
  if (text.size() == 1 && is_digit(text[0])) return {CsvCell::Type::number, text[0] - '0'};
  if (CsvCell cell{.type = CsvCell::Type::number}; take_number(text, cell)) return cell;
  if (CsvCell cell; take_instant(text, cell)) return cell;
  const std::string lower = to_lower(text);
  if (is_listed("true high hi h on yes", lower)) return {CsvCell::Type::number, 1};
  if (is_listed("false low lo l off no", lower)) return {CsvCell::Type::number, 0};
  if (is_listed("x z u nan -nan", lower)) return {.type = CsvCell::Type::unknown};
  if (is_listed("∞ +∞ inf +inf infinity +infinity", lower)) return {CsvCell::Type::over_range, 1};
  if (is_listed("-∞ \u2212∞ -inf -infinity", lower)) return {CsvCell::Type::over_range, -1};
  return {};
}

}  // namespace vpanel
