#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "base/enum_set.h"

// The columns of the table of rules.

namespace vpanel {

/// For which panels a report lists a rule.
enum class RuleScope {
  limited,  ///< Those that limit one of its quantities.
  always,
  two_links,
  timed_syncs,
  low_syncs,
  on_request,  ///< Only some commands and flags bring it into play.
};

/// Something that rules are judged from, and that another fault can take away. See `Outage`.
/// Recordings store these numbers: append, and never reorder.
enum class Ground : std::uint8_t {
  raster,       ///< The lines and frames that the host's DE marks.
  slots,        ///< Where in the word DE and the syncs lie.
  picture,      ///< The colours on every lane.
  second_link,  ///< Its DE, beside that of the first.
};

/// What a host's firmware sets. The latest such write before a finding is named as its cause.
enum class Setting {
  supply,
  backlight,
  pwm,
  video,
  clock,
  h_timing,
  v_timing,
  sync,
  ports,
  mapping
};
inline constexpr int kSettingCount = static_cast<int>(Setting::mapping) + 1;

struct LimitInfo {
  /// In the panel file, or "KEY or KEY". A ratio limits a percentage.
  std::string_view key;
  std::optional<double> assumed_min;  ///< These stand in for a limit that no datasheet gives.
  std::optional<double> assumed_max;
  bool as_printed = false;  ///< The value is rounded to the limit's digits: "75" allows 75.025.
};

/// Something that is measured, and what limits it.
struct QuantityInfo {
  std::string_view name;     ///< Recordings store it: never change it.
  std::string_view subject;  ///< Of a sentence: "The horizontal total".
  std::string_view unit;
  LimitInfo limit;
  /// What to change, as a sentence, in which "{}" is the typical value. Empty: set that value.
  std::string_view fix;
  std::string_view harm;           ///< What breaking it does, where that is not plain.
  std::string_view tree_property;  ///< The delay in a device tree that sets it.

  /// Whether it is the time between two events of the power sequence.
  [[nodiscard]] constexpr bool is_interval() const { return limit.key.starts_with("sequence."); }
};

inline constexpr std::size_t kMaxQuantitiesOfARule = 6;

struct RuleInfo {
  std::string_view name;        ///< Such as "timing.h_total". Scripts match on it: never change it.
  std::string_view asks;        ///< What passing means.
  std::string_view to_observe;  ///< What a user must do to have it judged, as a sentence.
  RuleScope scope = RuleScope::limited;
  EnumSet<Ground> rests_on;
  EnumSet<Setting> set_by;
  std::array<QuantityInfo, kMaxQuantitiesOfARule> quantities;
};

}  // namespace vpanel
