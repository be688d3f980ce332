#include "panels/limits.h"

#include <algorithm>
#include <vector>

#include "base/text.h"
#include "lvds/findings/rule.h"
#include "panels/fields.h"

namespace vpanel {
namespace {

const Field& field_at(const std::vector<Field>& fields, std::string_view key) {
  const std::size_t dot = key.find('.');
  const auto field = std::ranges::find_if(fields, [&](const Field& one) {
    return one.key == key.substr(dot + 1) && one.table == key.substr(0, dot);
  });
  return fields.at(field - fields.begin());
}

Figure limit_in(const Field& field, std::string_view unit) {
  if (const auto* count = std::get_if<Fact<int>*>(&field.member)) {
    const double value = (*count)->value;
    return value > 0 ? Figure{.min = value, .max = value, .origin = field.origin()} : Figure{};
  }
  Figure limit = *std::get<Figure*>(field.member);
  for (std::optional<double>* value : {&limit.min, &limit.typ, &limit.max}) {
    if (*value && unit == "%" && field.key.ends_with("_ratio")) **value *= 100;
  }
  return limit;
}

}  // namespace

Limits::Limits(Panel panel) {
  const std::vector<Field> fields = fields_of(panel);
  for (const Quantity quantity : all_quantities()) {
    const LimitInfo& info = info_of(quantity).limit;
    Figure& limit = limits_[quantity];
    limit = {.min = info.assumed_min, .max = info.assumed_max, .origin = {.assumed = true}};
    for (const std::string& key : split(info.key, ' ')) {
      if (!limit.has_limit() && !key.empty() && key != "or")
        limit = limit_in(field_at(fields, key), info_of(quantity).unit);
    }
  }
}

Figure& interval_limit(Panel& panel, Quantity interval) {
  return *std::get<Figure*>(field_at(fields_of(panel), info_of(interval).limit.key).member);
}

}  // namespace vpanel
