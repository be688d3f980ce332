#include "lvds/findings/rule.h"

#include <ranges>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {

const std::vector<Rule>& all_rules() {
  static const auto kAll = std::views::iota(0UZ, rule_table::kRows.size()) |
                           std::views::transform([](auto row) { return static_cast<Rule>(row); }) |
                           std::ranges::to<std::vector>();
  return kAll;
}

const std::vector<Quantity>& all_quantities() {
  static const auto kAll =
      std::views::iota(0UZ, rule_table::kRows.size() * kMaxQuantitiesOfARule) |
      std::views::transform([](auto place) { return static_cast<Quantity>(place); }) |
      std::views::filter([](Quantity one) { return !info_of(one).name.empty(); }) |
      std::ranges::to<std::vector>();
  return kAll;
}

std::vector<Quantity> quantities_of(Rule rule) {
  std::vector<Quantity> quantities = all_quantities();
  std::erase_if(quantities, [&](Quantity one) { return rule_of(one) != rule; });
  return quantities;
}

std::string_view group_of(Rule rule) {
  const std::string_view name = to_string(rule);
  return name.substr(0, name.find('.'));
}

std::vector<Rule> rules_named(std::string_view name) {
  const std::string_view stem = name.ends_with(".*") ? name.substr(0, name.size() - 2) : name;
  std::vector<Rule> named;
  std::vector<std::string> names;
  for (const Rule rule : all_rules()) {
    if (to_string(rule) == stem || group_of(rule) == stem) named.push_back(rule);
    names.emplace_back(to_string(rule));
  }
  if (named.empty()) {
    throw Error("there is no rule " + quote(name) + ". The rules are: " + join(names, ", "));
  }
  return named;
}

}  // namespace vpanel
