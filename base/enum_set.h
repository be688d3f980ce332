#pragma once

#include <initializer_list>

namespace vpanel {

/// A set of the values of an enumeration that has at most 32, usable in a constant table.
template <class Enum>
class EnumSet {
 public:
  constexpr EnumSet() = default;
  constexpr EnumSet(std::initializer_list<Enum> values) {
    for (const Enum value : values) bits_ |= 1U << static_cast<unsigned>(value);
  }

  [[nodiscard]] constexpr bool contains(Enum value) const {
    return (bits_ >> static_cast<unsigned>(value) & 1) != 0;
  }

 private:
  unsigned bits_ = 0;
};

}  // namespace vpanel
