#include "lvds/diagnose/silent_lanes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

namespace vpanel {
namespace {

constexpr int kSampledRows = 16;
constexpr Word kSixBitLanes = kColorBits & ~lane_mask(3);

// A colour is on the same lanes in every mapping.
constexpr Word bits_of_color(int color) {
  Rgb full{};
  full[color] = 255;
  return map(full, Mapping::vesa_24);
}

constexpr int six_bits(Word word, int color) {
  return static_cast<int>(word >> fields_of(Mapping::vesa_24, color).six_at & 0x3F);
}

void for_sampled_pixels(const LinkPicture& picture, const auto& visit) {
  const int width = picture.width();
  const int step = picture.rows.step_for(kSampledRows);
  for (int y = 0; y < picture.height(); y += step) {
    for (int x = 0; x < width; ++x) visit(x, y);
  }
}

using LinkActivities = std::array<BitActivity, kMaxLinks>;

// Stops as soon as all of `watched` have shown life, which in most rows is at once. So the result
// is whole only for a row in which one of them is silent.
LinkActivities scan_row(std::span<const Word> row, int links, unsigned watched) {
  constexpr std::size_t kStride = 16;  // Even, so that each position belongs to one link.
  std::array<Word, kStride> ever{};
  std::array<Word, kStride> always{};
  always.fill(~Word{0});
  LinkActivities activities;
  for (std::size_t chunk = kStride; !row.empty(); chunk *= 8) {
    std::span<const Word> part = row.first(std::min(chunk, row.size()));
    row = row.subspan(part.size());
    for (; part.size() >= kStride; part = part.subspan(kStride)) {
      for (std::size_t i = 0; i < kStride; ++i) {
        ever[i] |= part[i];
        always[i] &= part[i];
      }
    }
    for (std::size_t i = 0; i < kStride; ++i) activities[i & (links - 1)].add({ever[i], always[i]});
    for (std::size_t i = 0; i < part.size(); ++i) activities[i & (links - 1)].add(part[i]);
    unsigned silent = 0;
    for (int link = 0; link < links; ++link) {
      for (const int wire : {0, 1, 3})
        silent |= activities[link].is_silent(wire) ? lane_bit(link, wire) : 0;
    }
    if ((silent & watched) == 0) break;
  }
  return activities;
}

// Consecutive rows in which one lane stays at one level.
struct Band {
  int first_row = 0;
  int row_count = 0;
  int busy_rows = 0;  // In which other lanes change.
  BitActivity activity;
};

// For each lane, the band with the most going on in the other lanes.
using Bands = std::array<std::array<Band, kMaxLanes>, kMaxLinks>;

Bands find_bands(const Rows& rows, int links, unsigned watched) {
  Bands best;
  Bands open;
  for (int y = 0; y < rows.height(); ++y) {
    const LinkActivities row = scan_row(rows.part(y, 1).words, links, watched);
    for (int link = 0; link < links; ++link) {
      for (const int wire : {0, 1, 3}) {
        if ((watched & lane_bit(link, wire)) == 0 || !row[link].is_silent(wire)) continue;
        Band& band = open[link][wire];
        const bool continues = band.first_row + band.row_count == y && band.row_count > 0 &&
                               band.activity.is_high(wire) == row[link].is_high(wire);
        if (!continues) band = {.first_row = y};
        ++band.row_count;
        band.busy_rows += (row[link].changing() & kColorBits) != 0 ? 1 : 0;
        band.activity.add(row[link]);
        if (band.busy_rows >= best[link][wire].busy_rows) best[link][wire] = band;
      }
    }
  }
  return best;
}

// The two links carry neighbouring pixels, so what one sends on a lane the other should too.
bool is_busy_on_other_link(const LinkPicture& picture, int wire) {
  constexpr std::size_t kManyValues = 12;
  const LinkPicture other{picture.rows, 1 - picture.link, picture.links};
  const Word rest = kColorBits & ~lane_mask(wire);
  std::array<BitActivity, 2> activities;
  std::bitset<128> values;
  int pixels = 0;
  int alike = 0;
  int far_apart = 0;
  for_sampled_pixels(picture, [&](int x, int y) {
    const Word difference = picture.at(x, y) ^ other.at(x, y);
    activities[0].add(picture.at(x, y));
    activities[1].add(other.at(x, y));
    values.set(other.at(x, y) >> kSlots * wire & 0x7F);
    ++pixels;
    alike += (difference & rest) == 0 ? 1 : 0;
    far_apart += std::popcount(difference & lane_mask(wire)) >= 3 ? 1 : 0;
  });
  if ((activities[0].changing() & rest) == 0) return false;
  // Stripes of one pixel differ on the other lanes too.
  const Word changing_on_one = (activities[0].changing() ^ activities[1].changing()) & rest;
  return (values.count() >= kManyValues && std::popcount(changing_on_one) <= 3) ||
         (10 * alike >= 9 * pixels && 4 * far_apart >= pixels);
}

// Whether a colour changes in a higher bit than one that it has on `wire`. Grain on black moves
// only the lowest bits, which says nothing about the others.
bool changes_above(int wire, Word changing, Mapping mapping) {
  const Rgb on_wire = unmap(lane_mask(wire), mapping);
  const Rgb changes = unmap(changing, mapping);
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int color) {
    return changes[color] >> std::countr_zero(on_wire[color]) != 0;
  });
}

// `picture` is a band in which `wire` is silent and the bits `changing` are not.
bool should_have_changed(const LinkPicture& picture, int wire, Word changing, Mapping mapping,
                         bool is_whole) {
  if (picture.links == 2 && (changing & kColorBits) != 0 && is_busy_on_other_link(picture, wire))
    return true;
  // Two bits a colour, as small FPGA designs send, need only lane 3.
  if ((changing & kSixBitLanes) == 0) return false;
  int varying_colors = 0;
  bool own_colors_vary = true;
  for (int color = 0; color < 3; ++color) {
    const bool varies = (changing & bits_of_color(color)) != 0;
    varying_colors += varies ? 1 : 0;
    own_colors_vary &= varies || (bits_of_color(color) & lane_mask(wire)) == 0;
  }
  // A ramp of pure red leaves lane 1 silent, but then green does not change on lanes 0 and 3.
  if (wire != 3 && own_colors_vary && changes_above(wire, changing, mapping) &&
      has_many_colors(picture))
    return true;
  if ((changing & kColorBits & lane_mask(3)) != 0 || (wire != 3 && !is_whole)) return false;

  // Lane 3 is silent too. In JEIDA it has the lowest bits, which an 18-bit source leaves at zero.
  if (mapping != Mapping::vesa_24) return wire != 3 && is_textured(picture);
  // No picture is made of the four middle bits of blue alone.
  if (is_whole && changing == (lane_mask(2) & kColorBits)) return true;
  return judge_six_bits(picture) == SixBits::bottom &&
         ((varying_colors > 1 && has_many_colors(picture)) || is_textured(picture));
}

// Where it carries no DE, the second link's lane 2 is silent if its four bits of blue are.
std::optional<StuckLane> dead_second_lane_2(const Rows& rows) {
  const LinkPicture second{rows, 1, 2};
  const int step = rows.step_for(kSampledRows);
  const Word blue = lane_mask(2) & kColorBits;
  const BitActivity activity = bit_activity(second, step);
  if ((activity.changing() & blue) != 0 || !is_busy_on_other_link(second, 2)) return std::nullopt;
  return StuckLane{1, 2, (activity.always & blue) != 0};
}

}  // namespace

SilentLanes find_silent_lanes(const Rows& rows, const LinkInfo& link, Mapping mapping,
                              bool second_link_has_de) {
  unsigned watched = 0;
  for (int index = 0; index < link.links; ++index)
    watched |= (lane_bit(index, link.lanes) - lane_bit(index, 0)) & ~link.unprobed_lanes;
  const Bands bands = find_bands(rows, link.links, watched);

  SilentLanes lanes;
  for (int index = 0; index < link.links; ++index) {
    // What an unprobed lane would have shown may be what makes the picture sound.
    const bool is_probed = (link.unprobed_lanes >> kMaxLanes * index & 0xF) == 0;
    for (const int wire : {0, 1, 3}) {
      const Band& band = bands[index][wire];
      if (band.row_count == 0) continue;
      const bool is_whole = band.row_count == rows.height();
      lanes.silent |= is_whole ? lane_bit(index, wire) : 0;
      const LinkPicture picture{rows.part(band.first_row, band.row_count), index, link.links};
      const Word changing =
          band.activity.changing() & (link.lanes == 3 ? kSixBitLanes : kColorBits);
      if (should_have_changed(picture, wire, changing, mapping, is_whole && is_probed))
        lanes.stuck.push_back({index, wire, band.activity.is_high(wire)});
    }
  }
  if (link.links == 2 && !second_link_has_de && (watched & lane_bit(1, 2)) != 0) {
    if (const std::optional<StuckLane> dead = dead_second_lane_2(rows))
      lanes.stuck.push_back(*dead);
  }
  return lanes;
}

std::vector<StuckLane> lanes_that_died(const Rows& before, const Rows& now, int links,
                                       unsigned silent) {
  std::vector<StuckLane> died;
  if (before.width != now.width || before.height() != now.height()) return died;
  for (int link = 0; link < links; ++link) {
    const LinkPicture then{before, link, links};
    const LinkPicture picture{now, link, links};
    Word quiet = 0;
    for (const int wire : {0, 1, 3})
      quiet |= (silent & lane_bit(link, wire)) != 0 ? lane_mask(wire) : 0;
    if (quiet == 0) continue;
    BitActivity activity;
    Word changed = 0;
    int pixels = 0;
    std::array<int, kMaxLanes> lost{};
    for_sampled_pixels(picture, [&](int x, int y) {
      const Word difference = then.at(x, y) ^ picture.at(x, y);
      activity.add(picture.at(x, y));
      changed |= difference;
      ++pixels;
      for (const int wire : {0, 1, 3})
        lost[wire] += std::popcount(difference & lane_mask(wire)) > 1;
    });
    if ((changed & ~quiet) != 0 || (activity.changing() & kColorBits) == 0) continue;
    // With 18 bits, a red shape that goes away changes lane 0 and nothing else.
    if ((quiet & lane_mask(3)) != 0 && lost[3] == 0) continue;
    for (const int wire : {0, 1, 3}) {
      if (4 * lost[wire] >= pixels) died.push_back({link, wire, activity.is_high(wire)});
    }
  }
  return died;
}

bool has_many_colors(const LinkPicture& picture) {
  constexpr std::size_t kManyColors = 24;
  std::set<Word> colors;
  for_sampled_pixels(picture, [&](int x, int y) {
    if (colors.size() < kManyColors && (x == 0 || picture.at(x, y) != picture.at(x - 1, y)))
      colors.insert(picture.at(x, y));
  });
  return colors.size() >= kManyColors;
}

bool is_textured(const LinkPicture& picture) {
  // In a ramp each code is followed by one or two others, and in a photograph by many.
  constexpr std::size_t kFewestSteps = 40;
  std::array<std::bitset<64>, 3> codes;
  std::array<std::bitset<std::size_t{64} * 64>, 3> steps;
  for_sampled_pixels(picture, [&](int x, int y) {
    if (x == 0 || y == 0) return;
    for (int color = 0; color < 3; ++color) {
      const int code = six_bits(picture.at(x, y), color);
      codes[color].set(code);
      for (const Word neighbor : {picture.at(x - 1, y), picture.at(x, y - 1)}) {
        if (six_bits(neighbor, color) != code)
          steps[color].set(64 * six_bits(neighbor, color) + code);
      }
    }
  });
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int color) {
    const std::size_t count = steps[color].count();
    return count >= kFewestSteps && 2 * count >= 5 * codes[color].count();
  });
}

bool is_made_by_counters(const LinkPicture& picture, const LaneWiring& lanes, Mapping mapping) {
  constexpr int kFewKinds = 12;
  std::array<int, 4093> counts{};  // By a hash of the step.
  int changes = 0;
  int even_changes = 0;  // In which some colour takes the same step as just before.
  std::array<int, 3> last_steps{};
  for_sampled_pixels(picture, [&](int x, int y) {
    if (x == 0 || picture.at(x, y) == picture.at(x - 1, y)) return;
    const Rgb here = unmap(lanes.sorted(picture.at(x, y)), mapping);
    const Rgb before = unmap(lanes.sorted(picture.at(x - 1, y)), mapping);
    std::uint32_t step = 0;
    bool is_even = false;
    for (int color = 0; color < 3; ++color) {
      const int own = here[color] - before[color];
      is_even |= std::exchange(last_steps[color], own) == own && own != 0;
      step = 521 * step + 255 + own;
    }
    even_changes += is_even ? 1 : 0;
    ++counts[step % counts.size()];
    ++changes;
  });
  std::ranges::nth_element(counts, counts.begin() + kFewKinds, std::greater());
  return 10 * even_changes >= 9 * changes ||
         4 * std::accumulate(counts.begin(), counts.begin() + kFewKinds, 0) >= 3 * changes;
}

SixBits judge_six_bits(const LinkPicture& picture, const LaneWiring& lanes) {
  std::size_t wraps = 0;
  std::size_t middle_crossings = 0;
  bool has_white = false;
  std::array<Word, 3> last{};  // This pixel, and the two before it.
  for_sampled_pixels(picture, [&](int x, int y) {
    last = {lanes.sorted(picture.at(x, y)), last[0], x > 1 ? last[1] : 0};
    has_white |= (~last[0] & kSixBitLanes) == 0;
    if (x == 0 || last[0] == last[1]) return;
    const auto around = [&](int pixel, int color) {  // A step, the shorter way around 64 codes.
      const int step = std::abs(six_bits(last[pixel], color) - six_bits(last[pixel + 1], color));
      return std::min(step, 64 - step);
    };
    if (std::max({around(0, 0), around(0, 1), around(0, 2)}) > 12) return;  // An edge.
    for (int color = 0; color < 3; ++color) {
      const int low = std::min(six_bits(last[0], color), six_bits(last[1], color));
      const int high = std::max(six_bits(last[0], color), six_bits(last[1], color));
      // Dark beside white is text, not a wrap, unless a slope leads up to it.
      const int before = six_bits(last[2], color);
      const bool is_text = around(1, color) == 0 || (before % 63 == 0 && high - low == 63);
      wraps += high - low > 58 && !is_text && (before < 5 || before > 58) ? 1 : 0;
      middle_crossings += high - low < 6 && low < 32 && high >= 32 ? 1 : 0;
    }
  });
  // Low bits pass their ends about as often as their middle. Text and XOR patterns only jump.
  if (wraps > 16 && 4 * wraps > middle_crossings && 3 * middle_crossings > wraps)
    return SixBits::bottom;
  return has_white ? SixBits::top : SixBits::unclear;
}

}  // namespace vpanel
