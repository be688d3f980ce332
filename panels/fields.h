#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "panels/panel.h"

// The keys of a panel file, as one table from which files are read and written and panels shown.

namespace vpanel {

/// The values that make sense for a key. They catch a wrong unit, and keep the models finite.
struct Domain {
  double lowest = 0;
  double highest = 0;
  bool whole = false;
};

/// A `Fact` of any enumeration.
struct Choice {
  std::span<const std::string_view> names;  ///< In the order of the enumerators.
  std::function<int()> get;
  std::function<void(int)> set;
  Origin* origin;
};

/// In the order of `Mapping`, and of `SyncRule`.
inline constexpr std::array<std::string_view, 3> kMappingNames{"vesa-24", "jeida-24", "jeida-18"};
inline constexpr std::array<std::string_view, 3> kSyncNames{"ignored", "low", "timed"};

using Curve = Fact<std::vector<double>>;
using MappingList = Fact<std::vector<Mapping>>;

struct Field {
  std::string_view table;
  std::string_view key;
  std::variant<Figure*, Fact<int>*, Fact<double>*, Choice, Curve*, MappingList*> member;
  Domain domain;

  [[nodiscard]] std::string path() const { return std::string(table) + "." + std::string(key); }
  [[nodiscard]] Origin& origin() const;

  /// False for an empty figure or list, and for a count or a size of zero.
  [[nodiscard]] bool has_value() const;

  /// The value as text, a list as in TOML. Requires a member that is no figure.
  [[nodiscard]] std::string fact() const;
};

/// The minimum, typical value and maximum as the sheet prints them; "" where it has none.
std::array<std::string, 3> printed_values(const Figure& figure);

/// Every key, in the order of a file, bound to the members of `panel`.
std::vector<Field> fields_of(Panel& panel);

}  // namespace vpanel
