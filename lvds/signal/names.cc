#include "lvds/signal/names.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <ranges>

#include "base/error.h"
#include "base/text.h"
#include "lvds/signal/block_builder.h"

namespace vpanel {
namespace {

constexpr std::string_view kScopeSeparators = "./|";

std::string list_names(const CaptureHeader& header, const std::vector<int>& signals) {
  constexpr std::size_t kMaxListed = 12;
  std::vector<std::string> names;
  for (const int i : std::views::take(signals, kMaxListed)) names.push_back(header.signals[i].name);
  if (signals.size() > kMaxListed) {
    names.push_back(fmt::format("and {} more", signals.size() - kMaxListed));
  }
  return join(names, ", ");
}

// Lower is closer: the whole name, whole scopes, or any tail; in the case given or in another.
std::optional<int> match_rank(std::string_view name, std::string_view tail) {
  if (tail.empty() || tail.size() > name.size()) return std::nullopt;
  const std::size_t start = name.size() - tail.size();
  const bool same_case = name.substr(start) == tail;
  if (!same_case && to_lower(name.substr(start)) != to_lower(tail)) return std::nullopt;
  const int extent = start == 0 ? 0 : kScopeSeparators.contains(name[start - 1]) ? 1 : 2;
  return 2 * extent + (same_case ? 0 : 1);
}

bool has_label(const Signal& signal, int label) {
  return signal.indexed && label >= std::min(signal.left_index, signal.right_index) &&
         label <= std::max(signal.left_index, signal.right_index);
}

// One signal for each net that matches best.
std::vector<int> best_matches(const CaptureHeader& header, std::string_view tail,
                              std::optional<int> label = std::nullopt) {
  std::vector<int> matches;
  std::vector<bool> net_listed(header.signals.size());
  std::optional<int> best_rank;
  for (int i = 0; i < std::ssize(header.signals); ++i) {
    const std::optional<int> rank = match_rank(header.signals[i].name, tail);
    if (!rank || (best_rank && rank > best_rank)) continue;
    if (label && !has_label(header.signals[i], *label)) continue;
    if (rank != best_rank) {
      for (const int match : matches) net_listed[original_signal(header, match)] = false;
      matches.clear();
    }
    best_rank = rank;
    if (!net_listed[original_signal(header, i)]) matches.push_back(i);
    net_listed[original_signal(header, i)] = true;
  }
  return matches;
}

int only_match(const CaptureHeader& header, const std::vector<int>& matches,
               std::string_view asked) {
  if (matches.size() == 1) return matches.front();
  if (matches.empty()) {
    throw Error(header.file, fmt::format("no signal is named {}. The signals are: {}", quote(asked),
                                         some_signal_names(header)));
  }
  throw Error(header.file, fmt::format("{} could be any of {}. Give more of the name", quote(asked),
                                       list_names(header, matches)));
}

}  // namespace

std::optional<Slice> parse_slice(std::string_view text) {
  const std::size_t open = text.rfind('[');
  if (open == text.npos || open == 0 || !text.ends_with(']')) return std::nullopt;
  const std::string_view range = text.substr(open + 1, text.size() - open - 2);
  const auto first = parse_integer<int>(range.substr(0, range.find_first_of(":.")));
  const auto last = parse_integer<int>(range.substr(range.find_last_of(":.") + 1));
  if (!first || !last) return std::nullopt;
  return Slice{trim(text.substr(0, open)), *first, *last};
}

int bit_label(const Signal& signal, int bit) {
  return signal.right_index + (signal.left_index >= signal.right_index ? bit : -bit);
}

std::string wire_name(const CaptureHeader& header, Wire wire) {
  const Signal& signal = header.signals[wire.signal];
  if (!signal.indexed) return signal.name;
  return fmt::format("{}[{}]", signal.name, bit_label(signal, wire.bit));
}

std::string short_wire_name(const CaptureHeader& header, Wire wire) {
  const Signal& signal = header.signals[wire.signal];
  const auto label = signal.indexed ? std::optional(bit_label(signal, wire.bit)) : std::nullopt;
  for (std::size_t start = signal.name.size(); start > 0; --start) {
    if (!kScopeSeparators.contains(signal.name[start - 1])) continue;
    if (best_matches(header, signal.name.substr(start), label).size() == 1) {
      return wire_name(header, wire).substr(start);
    }
  }
  return wire_name(header, wire);
}

int find_signal(const CaptureHeader& header, std::string_view tail) {
  return only_match(header, best_matches(header, tail), tail);
}

std::vector<Wire> find_wires(const CaptureHeader& header, std::string_view tail) {
  std::vector<Wire> wires;
  // An array element such as `lane[0]` may be a signal of its own, so the whole text goes first.
  const std::optional<Slice> slice = parse_slice(tail);
  if (!slice || !best_matches(header, tail).empty()) {
    const int index = find_signal(header, tail);
    const Signal& signal = header.signals[index];
    for (int bit = 0; bit < signal.width; ++bit) wires.push_back({index, bit});
    if (signal.left_index < signal.right_index) std::ranges::reverse(wires);
    return wires;
  }
  const int step = slice->last >= slice->first ? 1 : -1;
  for (int label = slice->first;; label += step) {
    const int index = only_match(header, best_matches(header, slice->bus, label), tail);
    wires.push_back({index, std::abs(label - header.signals[index].right_index)});
    if (label == slice->last) return wires;
  }
}

std::vector<std::string> name_words(std::string_view name) {
  name.remove_prefix(name.find_last_of(kScopeSeparators) + 1);
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : name) {
    const bool continues =
        (is_digit(c) && is_digit(before)) ||
        (is_letter(c) && is_letter(before) && (is_upper(before) || !is_upper(c)));
    if (is_digit(c) || is_letter(c)) {
      if (!continues) words.emplace_back();
      words.back() += to_lower({&c, 1});
    }
    before = c;
  }
  // The legs of a pair, as connectors label them.
  if (name.ends_with('+')) words.emplace_back("p");
  if (name.ends_with('-')) words.emplace_back("n");
  return words;
}

std::string some_signal_names(const CaptureHeader& header) {
  const std::vector<int> all(std::from_range, std::views::iota(0UZ, header.signals.size()));
  return all.empty() ? "none" : list_names(header, all);
}

}  // namespace vpanel
