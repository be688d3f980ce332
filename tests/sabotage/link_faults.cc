#include "tests/sabotage/link_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace vpanel {
namespace {

constexpr Word kDe = Word{1} << 20;

Word lane_of(Word word, int lane) { return word >> 7 * lane & 0x7F; }
Word with_lane(Word word, int lane, Word bits) {
  return (word & ~(Word{0x7F} << 7 * lane)) | bits << 7 * lane;
}

// A bit for each link: one of them, or all.
unsigned some_links(Victim& victim) { return victim.links() == 1 ? 1 : 1 + victim.below(3); }

// `change` gets a word, and one that gives the link's word so many clocks before it.
void change_words(Victim& victim, unsigned links, const auto& change) {
  const std::vector<Word> sound = victim.words;
  const std::size_t count = victim.links();
  for (std::size_t clock = victim.fault_from; clock < std::min(victim.fault_to, victim.clocks());
       ++clock) {
    for (std::size_t link = 0; link < count; ++link) {
      const auto earlier = [&](std::size_t clocks) {
        return sound[(clock - std::min(clock, clocks)) * count + link];
      };
      if ((links >> link & 1) != 0)
        victim.words[clock * count + link] = change(earlier(0), earlier);
    }
  }
}

std::string send_instead(Victim& victim, const std::vector<Word>& other) {
  for (std::size_t i = victim.fault_from * victim.links(); i < victim.fault_to * victim.links();
       ++i)
    victim.words[i] = other[i];
  return "";
}

std::string wrong_mapping(Victim& victim) {
  return send_instead(victim,
                      victim.traffic(victim.host.mapping == Mapping::vesa_24 ? Mapping::jeida_24
                                                                             : Mapping::vesa_24));
}

std::string swap_colors(Victim& victim) {
  victim.needs_reference = true;
  return send_instead(victim, victim.traffic(victim.host.mapping, [](Rgb color) {
    return Rgb{color[2], color[1], color[0]};
  }));
}

std::string narrow_lines(Victim& victim) {
  change_words(victim, 3,
               [](Word word, const auto& earlier) { return word & (earlier(1) | ~kDe); });
  return "";
}

std::string drop_lines(Victim& victim) {
  const std::size_t line = victim.host.mode.h.total();
  const std::size_t frame = line * victim.host.mode.v.total();
  for (std::size_t clock = victim.fault_from; clock < victim.fault_to; ++clock) {
    const bool is_last_line = (clock + victim.first_clock) % frame / line == 5 + Victim::kHeight;
    for (int link = 0; link < victim.links() && is_last_line; ++link)
      victim.words[clock * victim.links() + link] &= ~kDe;
  }
  return "";
}

// Repeats the first clock of each line period, which lies in its sync.
std::string lengthen_lines(Victim& victim) {
  constexpr int kExtraClocks = 9;
  std::vector<Word> longer;
  std::size_t added = 0;
  for (std::size_t clock = 0; clock < victim.clocks(); ++clock) {
    const bool repeats = clock >= victim.fault_from && clock < victim.fault_to &&
                         (clock + victim.first_clock) % victim.host.mode.h.total() == 0;
    for (int i = 0; i < (repeats ? 1 + kExtraClocks : 1) * victim.links(); ++i)
      longer.push_back(victim.words[clock * victim.links() + i % victim.links()]);
    added += repeats ? kExtraClocks : 0;
  }
  victim.words = std::move(longer);
  victim.fault_to += added;
  return "";
}

// DE drops out for one clock, in one line.
std::string glitch_de(Victim& victim) {
  const std::size_t frame =
      static_cast<std::size_t>(victim.host.mode.h.total()) * victim.host.mode.v.total();
  std::size_t clock = std::max(victim.fault_from, frame) + victim.below(500);
  const auto is_active = [&](std::size_t at) {
    return (victim.words[at * victim.links()] & kDe) != 0;
  };
  while (!is_active(clock - 1) || !is_active(clock)) ++clock;
  for (int link = 0; link < victim.links(); ++link)
    victim.words[clock * victim.links() + link] &= ~kDe;
  return "";
}

std::string hold_de(Victim& victim) {
  const Word level = victim.below(2) * kDe;
  change_words(victim, 3, [&](Word word, const auto&) { return (word & ~kDe) | level; });
  return level != 0 ? "high" : "low";
}

std::string delay_second_link(Victim& victim) {
  const std::size_t clocks = std::array{1, 2, 8, 30}[victim.below(4)];
  change_words(victim, 2, [&](Word, const auto& earlier) { return earlier(clocks); });
  return std::to_string(clocks);
}

std::string swap_links(Victim& victim) {
  for (std::size_t clock = victim.fault_from; clock < victim.fault_to; ++clock)
    std::swap(victim.words[2 * clock], victim.words[2 * clock + 1]);
  return "";
}

std::string mirror(Victim& victim) {
  const unsigned links = some_links(victim);
  change_words(victim, links, [](Word word, const auto&) {
    Word mirrored = 0;
    for (int bit = 0; bit < 28; ++bit) mirrored |= (word >> bit & 1) << (bit / 7 * 7 + 6 - bit % 7);
    return mirrored;
  });
  return fmt::format("links {:b}", links);
}

std::string shift_words(Victim& victim) {
  const unsigned links = some_links(victim);
  const int bits = 1 + victim.below(6);
  change_words(victim, links, [&](Word word, const auto& earlier) {
    for (int lane = 0; lane < 4; ++lane)
      word = with_lane(word, lane,
                       (lane_of(earlier(1), lane) << 7 | lane_of(word, lane)) >> bits & 0x7F);
    return word;
  });
  return fmt::format("by {}, links {:b}", bits, links);
}

std::string slip_lane(Victim& victim) {
  const unsigned links = some_links(victim);
  const int lane = victim.below(4);
  const int bits = 1 + victim.below(3);
  change_words(victim, links, [&](Word word, const auto& earlier) {
    return with_lane(word, lane,
                     (lane_of(earlier(1), lane) << 7 | lane_of(word, lane)) >> bits & 0x7F);
  });
  return fmt::format("{} by {}, links {:b}", lane, bits, links);
}

std::string swap_lanes(Victim& victim) {
  const unsigned links = some_links(victim);
  const int one = victim.below(4);
  const int other = (one + 1 + victim.below(3)) % 4;
  change_words(victim, links, [&](Word word, const auto&) {
    return with_lane(with_lane(word, one, lane_of(word, other)), other, lane_of(word, one));
  });
  return fmt::format("{} and {}, links {:b}", one, other, links);
}

std::string invert_lane(Victim& victim) {
  const unsigned links = some_links(victim);
  const int lane = victim.below(4);
  change_words(victim, links,
               [&](Word word, const auto&) { return word ^ Word{0x7F} << 7 * lane; });
  return fmt::format("{}, links {:b}", lane, links);
}

std::string stick(Victim& victim, unsigned links, unsigned lanes) {
  const Word level = victim.below(2) * 0x7F;
  // A JEIDA host whose lane 3 is low from the start is an 18-bit host, and no fault.
  if (lanes == 8 && level == 0 && victim.host.mapping != Mapping::vesa_24) lanes = 9;
  change_words(victim, links, [&](Word word, const auto&) {
    for (int lane = 0; lane < 4; ++lane)
      word = (lanes >> lane & 1) != 0 ? with_lane(word, lane, level) : word;
    return word;
  });
  return fmt::format("{:04b} {}, links {:b}", lanes, level != 0 ? "high" : "low", links);
}

std::string scramble(Victim& victim) {
  change_words(victim, 3, [&](Word, const auto&) { return static_cast<Word>(victim.dice() >> 4); });
  return "";
}

template <class Value>
std::function<std::string(Victim&)> setting(Value Victim::* member, Value value) {
  return [=](Victim& victim) {
    victim.*member = value;
    return "";
  };
}

}  // namespace

const std::vector<LinkFault>& link_faults() {
  using enum Needs;
  static const std::vector<LinkFault> kFaults{
      {"mapping", lanes, {"link.mapping"}, wrong_mapping},
      {"red for blue", pixels, {"picture.expect", "link.color_order"}, swap_colors},
      {"narrow lines", pixels, {"timing.h_active"}, narrow_lines},
      {"DE glitch", pixels, {"timing.h_active"}, glitch_de},
      {"a line too few", pixels, {"timing.v_active"}, drop_lines},
      {"long lines", pixels, {"timing.h_total"}, lengthen_lines},
      {"DE held", pixels, {}, hold_de},
      {"second link late", two_links, {"link.agreement"}, delay_second_link},
      {"links exchanged", two_links, {"link.swapped_links"}, swap_links},
      {"slots mirrored", lanes, {"link.bit_order"}, mirror},
      {"words shifted", lanes, {"link.word_phase"}, shift_words},
      {"one lane late", lanes, {"link.word_phase"}, slip_lane},
      {"lanes exchanged", lanes, {"link.lane_order"}, swap_lanes},
      {"lane inverted", lanes, {"link.polarity"}, invert_lane},
      {"lane stuck",
       lanes,
       {"link.stuck_lane"},
       [](Victim& victim) {
         const unsigned links = some_links(victim);
         return stick(victim, links, 1U << victim.below(4));
       }},
      {"lanes stuck",
       lanes,
       {"link.stuck_lane"},
       [](Victim& victim) {
         const unsigned links = some_links(victim);
         return stick(victim, links, 1 + victim.below(15));
       }},
      {"second link dead",
       two_links,
       {"link.agreement", "link.stuck_lane"},
       [](Victim& victim) { return stick(victim, 2, 15); }},
      {"PLL unlocked", lanes, {"timing.h_active"}, scramble},
      {"clock fast", time, {"timing.clock"}, setting(&Victim::clock_ratio, 1.25)},
      {"clock slow", time, {"timing.clock"}, setting(&Victim::clock_ratio, 0.8)},
      {"clock pauses",
       time,
       {"timing.clock_lost"},
       setting<std::size_t>(&Victim::stopped_clocks, 3000)},
      {"unknown bits", time, {"link.unknown_bits"}, setting(&Victim::has_unknown_bits, true)},
      {"clock inverted", serial_edges, {"link.polarity"}, setting(&Victim::inverts_clock, true)},
      {"last clock dead",
       serial_edges,
       {"link.agreement", "timing.clock_lost"},
       [](Victim& victim) {
         victim.dead_clock_link = victim.links() - 1;
         return "";
       }},
  };
  return kFaults;
}

}  // namespace vpanel
