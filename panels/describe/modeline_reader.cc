#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/readers.h"

namespace vpanel {
namespace {

constexpr std::size_t kModelineNumbers = 9;

using Words = std::vector<std::string_view>;

/// cvt and gtf print a decimal comma in some locales.
std::optional<double> modeline_number(std::string_view word) {
  std::string text(word);
  std::ranges::replace(text, ',', '.');
  return parse_number(text);
}

std::size_t leading_numbers(const Words& words) {
  return std::ranges::find_if_not(words,
                                  [](auto word) { return modeline_number(word).has_value(); }) -
         words.begin();
}

/// What follows a mode's name. The X server's log puts the rate behind the closing quote.
std::string_view after_name(std::string_view text) {
  text = trim(text);
  const std::size_t name_end = text.starts_with('"') ? text.find('"', 1) : 0;
  return text.substr(std::min(text.find_first_of(" \t", name_end), text.size()));
}

/// The numbers and flags of a modeline, or nothing if `line` is none.
Words modeline_words(std::string_view line) {
  line = trim(line.substr(0, line.find('#')));
  const std::string lower = to_lower(line);
  for (const std::string_view keyword : {"modeline", "--newmode"}) {
    const std::size_t at = lower.find(keyword);
    if (at == std::string::npos) continue;
    const std::string_view rest = line.substr(at + keyword.size());
    if (Words words = words_of(rest, ";&"); leading_numbers(words) == kModelineNumbers)
      return words;
    if (Words words = words_of(after_name(rest), ";&"); leading_numbers(words) >= 2) return words;
  }
  // With no keyword it could be a row of any table, so it must have a modeline's very shape.
  for (Words words : {words_of(line), words_of(after_name(line))}) {
    if (leading_numbers(words) != kModelineNumbers) continue;
    const auto rises = [&](int first) {
      const auto at = [&](int i) { return *modeline_number(words[first + i]); };
      return at(0) >= 16 && at(0) <= at(1) && at(1) < at(2) && at(2) <= at(3);
    };
    if (rises(1) && rises(5)) return words;
  }
  return {};
}

Description modeline_description(const Words& words) {
  if (const std::size_t count = leading_numbers(words); count != kModelineNumbers) {
    throw Error(fmt::format(
        "a modeline has nine numbers (MHz, four horizontal, four vertical), and this one has {}",
        count));
  }
  Description description{.format = DescriptionFormat::modeline};
  Mode& mode = description.pixels;
  mode.clock_hz = std::round(*modeline_number(words[0]) * 1e6);
  mode.h = axis_from_edges(std::span(words).subspan(1), "horizontal");
  mode.v = axis_from_edges(std::span(words).subspan(5), "vertical");
  for (const std::string_view word : words) {
    std::string flag = to_lower(word);
    std::erase(flag, '"');
    if (flag == "-hsync") mode.h.sync = Sync::negative;
    if (flag == "-vsync") mode.v.sync = Sync::negative;
    if (flag.starts_with("interlace") || flag == "doublescan") description.progressive = false;
  }
  validate(mode);
  return description;
}

/// Calls `take` with the words and the number of each modeline. Lines may be continued, as in a
/// shell.
void for_each_modeline(std::string_view text,
                       const std::function<void(const Words&, std::size_t)>& take) {
  std::string joined;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    joined += text.substr(0, end);
    text.remove_prefix(std::min(end + 1, text.size()));
    if (joined.ends_with('\\')) {
      joined.back() = ' ';
      if (!text.empty()) continue;
    }
    if (const Words words = modeline_words(joined); !words.empty()) take(words, number);
    joined.clear();
  }
}

}  // namespace

int mode_count(std::string_view word) {
  const double value = modeline_number(word).value_or(-1);
  if (value < 0 || value > kMaxTotal || value != std::floor(value)) {
    throw Error(fmt::format("{} is no count from 0 to {}", quote(word), kMaxTotal));
  }
  return static_cast<int>(value);
}

Axis axis_from_edges(std::span<const std::string_view> words, std::string_view direction) {
  std::array<int, 4> edges{};
  std::ranges::transform(words.first(edges.size()), edges.begin(), mode_count);
  if (!std::ranges::is_sorted(edges)) {
    throw Error(fmt::format(
        "the {} numbers must not fall: they are active size, sync start, sync end and total",
        direction));
  }
  return {edges[0], edges[1] - edges[0], edges[2] - edges[1], edges[3] - edges[2], Sync::positive};
}

bool has_modeline(std::string_view text) {
  bool found = false;
  for_each_modeline(text, [&](const Words&, std::size_t) { found = true; });
  return found;
}

std::vector<Description> read_modelines(std::string_view text, const std::string& file) {
  std::vector<Description> descriptions;
  for_each_modeline(text, [&](const Words& words, std::size_t line) {
    if (descriptions.size() > kMaxDescriptions) return;
    try {
      descriptions.push_back(modeline_description(words));
    } catch (const Error& error) {
      throw Error::at_line(file, line, error.what());
    }
    descriptions.back().place = fmt::format("{}:{}", file, line);
  });
  return descriptions;
}

}  // namespace vpanel
