#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "lvds/findings/finding.h"
#include "lvds/findings/rule_table.h"

// Code names a rule as reports do, "timing.skew"_rule, and a quantity as "skew_ps"_quantity. A name
// that is not in the table does not compile.

namespace vpanel {

constexpr const RuleInfo& info_of(Rule rule) {
  return rule_table::kRows.at(static_cast<std::size_t>(rule));
}

constexpr Rule rule_of(Quantity quantity) {
  return static_cast<Rule>(static_cast<std::size_t>(quantity) / kMaxQuantitiesOfARule);
}

constexpr const QuantityInfo& info_of(Quantity quantity) {
  const auto& of_the_rule = info_of(rule_of(quantity)).quantities;
  return of_the_rule[static_cast<std::size_t>(quantity) % kMaxQuantitiesOfARule];
}

constexpr std::optional<Rule> find_rule(std::string_view name) {
  for (std::size_t row = 0; row < rule_table::kRows.size(); ++row) {
    if (rule_table::kRows[row].name == name) return static_cast<Rule>(row);
  }
  return std::nullopt;
}

constexpr std::optional<Quantity> find_quantity(std::string_view name) {
  for (std::size_t i = 0; i < rule_table::kRows.size() * kMaxQuantitiesOfARule; ++i) {
    if (!name.empty() && info_of(static_cast<Quantity>(i)).name == name)
      return static_cast<Quantity>(i);
  }
  return std::nullopt;
}

consteval Rule operator""_rule(const char* name, std::size_t size) {
  return find_rule({name, size}).value();
}

consteval Quantity operator""_quantity(const char* name, std::size_t size) {
  return find_quantity({name, size}).value();
}

/// These three are in the order of the table.
const std::vector<Rule>& all_rules();
const std::vector<Quantity>& all_quantities();
std::vector<Quantity> quantities_of(Rule rule);

inline std::string_view to_string(Rule rule) { return info_of(rule).name; }

/// The part of the name before the dot, such as "timing".
std::string_view group_of(Rule rule);

/// The rule of that name, or those of a group, written "power" or "power.*". Throws Error if there
/// are none, since a misspelt waiver or requirement would otherwise do nothing, silently.
std::vector<Rule> rules_named(std::string_view name);

}  // namespace vpanel
