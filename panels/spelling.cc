#include "panels/spelling.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "base/text.h"

namespace vpanel {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 0; i < b.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == b[i] ? 0 : 1);
      diagonal = std::exchange(row[i + 1], std::min({replaced, row[i] + 1, row[i + 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string closest_word(std::string_view word, std::span<const std::string> candidates) {
  const std::string typed = to_lower(word);
  std::string closest;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string known = to_lower(candidate);
    const std::size_t distance = edit_distance(typed, known);
    // People leave off a unit or a suffix, and spell out what is short.
    const bool is_part = typed.size() >= 3 && (known.contains(typed) || typed.starts_with(known));
    const bool is_shuffled = std::ranges::is_permutation(typed, known);
    if ((is_part || is_shuffled || distance <= (typed.size() + 2) / 3) && distance < least) {
      least = distance;
      closest = candidate;
    }
  }
  return closest;
}

}  // namespace vpanel
