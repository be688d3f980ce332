#include "lvds/link/discovery/color_sets.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "base/text.h"
#include "lvds/link/wire_names.h"
#include "lvds/signal/names.h"
#include "lvds/stream/word.h"

namespace vpanel {
namespace {

constexpr std::array<std::string_view, 3> kColorNames{"red", "green", "blue"};

// What is left of a word without a colour's name or its initial: "data" of "rdata".
std::vector<std::string> without_color(const std::string& word, std::string_view color) {
  std::vector<std::string> rests;
  for (const std::string_view mark : {color, color.substr(0, 1)}) {
    if (word.starts_with(mark)) rests.push_back("*" + word.substr(mark.size()));
    if (word.ends_with(mark) && word != mark)
      rests.push_back(word.substr(0, word.size() - mark.size()) + "*");
  }
  return rests;
}

void add_named_triples(const SignalSurvey& survey, std::vector<ColorSet>& sets) {
  // By the name without its colour, then by colour, then by the number of a single probe.
  std::map<std::string, std::array<std::map<double, int>, 3>> by_pattern;
  for (const int signal : survey.signals()) {
    if (static_cast<std::size_t>(survey.width(signal)) > kMaxColorBits) continue;
    const bool is_probe = survey.width(signal) == 1;
    const std::string name =
        is_probe ? survey.name({signal, 0}) : survey.header().signals[signal].name;
    std::vector<std::string> words = name_words(name);
    const std::optional<double> number =
        is_probe && !words.empty() ? parse_number(words.back()) : std::nullopt;
    if (number) words.pop_back();
    for (std::string& word : words) {
      const std::string whole = word;
      for (int color = 0; color < 3; ++color) {
        for (const std::string& rest : without_color(whole, kColorNames[color])) {
          word = rest;
          const std::string pattern =
              std::string(scope_name(name)) + (number ? "#" : ".") + join(words, "_");
          by_pattern[pattern][color][number.value_or(0)] = signal;
        }
      }
      word = whole;
    }
  }
  for (const auto& [pattern, colors] : by_pattern) {
    ColorSet set{.naming = ColorSet::Naming::colors};
    for (const std::map<double, int>& parts : colors) {
      Bits bits;
      for (const auto& [number, signal] : parts) bits.append_range(survey.bits(signal));
      if (!bits.empty() && bits.size() <= kMaxColorBits) set.colors.push_back(bits);
    }
    if (set.colors.size() == 3) sets.push_back(std::move(set));
  }
}

void add_packed(const SignalSurvey& survey, int signal, std::vector<ColorSet>& sets) {
  using enum ColorSet::Naming;
  const std::string& name = survey.header().signals[signal].name;
  const int width = survey.width(signal);
  ColorSet set{split_colors(survey.bits(signal))};
  if (set.colors.empty() || set.colors[0].size() > kMaxColorBits) return;
  const bool is_place = has_name_word(name, "x y h v addr address cnt count counter pos col row");
  if (has_name_word(name, "data dat d") && !is_place && width >= 16 && width <= 24)
    set.naming = data;
  if (has_name_word(name, "rgb bgr pixel pixels pix video color colour lcd dpi") && !is_place &&
      (width >= 12 || has_name_word(name, "rgb bgr")))
    set.naming = pixels;
  if (has_name_word(name, "bgr")) std::swap(set.colors[0], set.colors[2]);
  if (set.naming != none || width >= 12) sets.push_back(std::move(set));
}

}  // namespace

std::vector<int> ColorSet::signals() const {
  std::vector<int> all;
  for (const Bits& bits : colors) {
    for (const Wire wire : bits) {
      if (!std::ranges::contains(all, wire.signal)) all.push_back(wire.signal);
    }
  }
  return all;
}

std::vector<ColorSet> find_color_sets(const SignalSurvey& survey) {
  std::vector<ColorSet> sets;
  add_named_triples(survey, sets);
  for (const int signal : survey.signals()) add_packed(survey, signal, sets);
  return sets;
}

std::vector<std::vector<std::vector<Bits>>> find_lane_words(const SignalSurvey& survey) {
  std::vector<int> buses;
  std::vector<std::string> names;
  for (const int signal : survey.signals()) {
    if (survey.width(signal) != kSlots) continue;
    buses.push_back(signal);
    names.push_back(survey.header().signals[signal].name);
  }
  const std::vector<std::vector<int>> families = name_families(names);
  std::vector<std::vector<std::vector<Bits>>> found;
  for (std::vector<int> family : families) {
    bool is_second_link = false;
    for (const std::vector<int>& other : families) {
      const std::optional<bool> is_first = names_first_link(names[family[0]], names[other[0]]);
      if (!is_first || other.size() != family.size() || other.size() > kMaxLanes) continue;
      is_second_link = !*is_first;
      family.append_range(other);
    }
    const std::size_t count = family.size();
    if (is_second_link || count > 2 * kMaxLanes || count == 5 || count == 7) continue;
    std::vector<std::vector<Bits>>& links = found.emplace_back(count > kMaxLanes ? 2 : 1);
    for (std::size_t i = 0; i < count; ++i)
      links[i * links.size() / count].push_back(survey.bits(buses[family[i]]));
  }
  return found;
}

}  // namespace vpanel
