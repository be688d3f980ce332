#include "lvds/link/wire_names.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/text.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

using TextPair = std::pair<std::string_view, std::string_view>;

constexpr std::string_view kLinkWords = "lvds lane lanes fpd oldi txout rxin";

bool is_count_letter(char c) { return c >= 'a' && c <= 'd'; }

// Whether replacing one occurrence of `change.first` turns `from` into `to`.
bool becomes(const std::string& from, const std::string& to, TextPair change) {
  for (std::size_t at = from.find(change.first); at != std::string::npos;
       at = from.find(change.first, at + 1)) {
    if (std::string(from).replace(at, change.first.size(), change.second) == to) return true;
  }
  return false;
}

std::string without_underscores(std::string_view name) {
  std::string plain = to_lower(name);
  std::erase(plain, '_');
  return plain;
}

std::vector<std::string> words_with_scopes(std::string_view name) {
  std::string flat(name);
  std::ranges::replace_if(flat, [](char c) { return c == '.' || c == '/' || c == '|'; }, '_');
  return name_words(flat);
}

}  // namespace

int scope_depth(std::string_view name) {
  return static_cast<int>(std::ranges::count_if(name, [](char c) { return c == '.' || c == '/'; }));
}

std::string_view scope_name(std::string_view name) {
  const std::size_t end = name.find_last_of("./");
  return name.substr(0, end == std::string_view::npos ? 0 : end);
}

bool has_name_word(std::string_view name, std::string_view words) {
  return std::ranges::any_of(name_words(name),
                             [&](const std::string& word) { return is_listed(words, word); });
}

bool is_named_clock(std::string_view name) {
  const auto says_clock = [](const std::string& word) {
    return word.contains("clk") || word.contains("clock") || word == "ck" || word.ends_with("xck");
  };
  return std::ranges::any_of(name_words(name), says_clock) &&
         !has_name_word(name, "lock locked en enable rst reset sel ok stop ready valid cnt count");
}

bool is_named_pixel_clock(std::string_view name) {
  return is_named_clock(name) &&
         has_name_word(name, "pclk pixclk pixelclk dclk dotclk dotclock pix pixel dot");
}

bool is_named_lane(std::string_view name) {
  constexpr std::string_view kNeutralWords =
      "tx rx d dat data out in o i p pos a b e odd even ch channel link lcd panel pad pin pins";
  const auto fits = [&](const std::string& word) {
    return is_digit(word[0]) || is_listed(kLinkWords, word) || is_listed(kNeutralWords, word);
  };
  const bool is_pair = has_name_word(name, "tx rx") && has_name_word(name, "p");
  return (is_pair || has_name_word(name, kLinkWords)) &&
         std::ranges::all_of(name_words(name), fits);
}

int link_likelihood(std::string_view name) {
  return (has_name_word(name, kLinkWords) ? 2 : 0) +
         (has_name_word(name, "tx rx out o p pad pin pins") ? 1 : 0);
}

std::vector<std::string> positive_leg_names(const std::string& name) {
  constexpr std::array<TextPair, 4> kLegs{{{"n", "p"}, {"-", "+"}, {"neg", "pos"}, {"m", "p"}}};
  std::vector<std::string> names;
  const std::size_t start = name.rfind('.') + 1;
  for (const auto& [negative, positive] : kLegs) {
    for (std::size_t at = name.find(negative, start); at != std::string::npos;
         at = name.find(negative, at + 1))
      names.push_back(std::string(name).replace(at, negative.size(), positive));
  }
  if (name.ends_with("_n")) names.push_back(name.substr(0, name.size() - 2));
  return names;
}

std::vector<std::vector<int>> name_families(std::span<const std::string> names) {
  // Each name joins a family for each of its places that could be counting.
  std::map<std::string, std::map<double, int>> by_pattern;
  for (int i = 0; i < std::ssize(names); ++i) {
    const std::string name = to_lower(names[i]);
    for (std::size_t at = 0, end = 1; at < name.size(); at = end++) {
      while (is_digit(name[at]) && is_digit(name[end])) ++end;
      const bool is_lane_letter = is_count_letter(name[at]) && !is_letter(name[end]);
      if (!is_digit(name[at]) && !is_lane_letter) continue;
      const double count = parse_number(name.substr(at, end - at)).value_or(name[at]);
      by_pattern[name.substr(0, at) + (is_lane_letter ? "\1" : "\2") + name.substr(end)][count] = i;
    }
  }
  std::vector<std::vector<int>> families;
  for (const auto& [pattern, members] : by_pattern) {
    for (const auto& [count, index] : members) {
      if (!members.contains(count - 1) || families.empty()) families.emplace_back();
      families.back().push_back(index);
    }
  }
  std::erase_if(families, [](const std::vector<int>& family) { return family.size() < 3; });
  return families;
}

std::optional<bool> names_first_link(std::string_view a, std::string_view b) {
  // The datasheets count pixels from 1, so the first link is the odd one. Often only one of the two
  // has a mark.
  constexpr auto kFirstAndSecond = std::to_array<TextPair>({{"a", "b"},
                                                            {"0", "1"},
                                                            {"1", "2"},
                                                            {"o", "e"},
                                                            {"odd", "even"},
                                                            {"first", "second"},
                                                            {"pri", "sec"},
                                                            {"odd", ""},
                                                            {"", "even"},
                                                            {"", "e"},
                                                            {"", "b"},
                                                            {"", "2"}});
  const std::string plain_a = without_underscores(a);
  const std::string plain_b = without_underscores(b);
  for (const TextPair& change : kFirstAndSecond) {
    if (becomes(plain_a, plain_b, change)) return true;
    if (becomes(plain_b, plain_a, change)) return false;
  }
  return std::nullopt;
}

bool differ_in_count(std::string_view a, std::string_view b) {
  const std::string lower_a = to_lower(a);
  const std::string lower_b = to_lower(b);
  const auto [in_a, in_b] = std::ranges::mismatch(lower_a, lower_b);
  if (a.size() != b.size() || in_a == lower_a.end()) return false;
  const bool counts =
      (is_digit(*in_a) && is_digit(*in_b)) || (is_count_letter(*in_a) && is_count_letter(*in_b));
  return counts && std::equal(in_a + 1, lower_a.end(), in_b + 1);
}

int name_affinity(std::span<const std::string> group, std::string_view name) {
  std::vector<std::string> shared = name_words(group.front());
  for (const std::string& member : group.subspan(1)) {
    const std::vector<std::string> own = name_words(member);
    std::erase_if(shared, [&](const std::string& word) { return !std::ranges::count(own, word); });
  }
  // A word may be the name of an instance, or run on into another: "rxo" in "RXOC".
  const std::vector<std::string> theirs = words_with_scopes(name);
  return static_cast<int>(std::ranges::count_if(shared, [&](const std::string& word) {
    return std::ranges::any_of(theirs, [&](const std::string& other) {
      return other == word || (word.size() > 1 && other.starts_with(word));
    });
  }));
}

}  // namespace vpanel
