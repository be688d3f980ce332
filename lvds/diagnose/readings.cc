#include "lvds/diagnose/readings.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <unordered_map>

namespace vpanel {
namespace {

// Keeps an arbitrary few of the keys offered, each once.
class DistinctSample {
 public:
  explicit DistinctSample(int size_bits)
      : shift_(64 - size_bits), slots_(1U << size_bits, kEmpty) {}

  void offer(std::uint32_t high, std::uint32_t low) {
    const std::uint64_t key = std::uint64_t{high} << 32 | low;
    slots_[(key ^ key >> 29) * 0x9E3779B97F4A7C15 >> shift_] = key;
  }

  [[nodiscard]] std::vector<std::array<std::uint32_t, 2>> pairs() const {
    std::vector<std::array<std::uint32_t, 2>> kept;
    for (const std::uint64_t key : slots_) {
      if (key != kEmpty)
        kept.push_back({static_cast<std::uint32_t>(key >> 32), static_cast<std::uint32_t>(key)});
    }
    return kept;
  }

 private:
  static constexpr std::uint64_t kEmpty = ~std::uint64_t{0};
  int shift_;
  std::vector<std::uint64_t> slots_;
};

// Roughly the bits that it takes to code a step in a natural picture. All edges cost the same: how
// large they are says nothing.
float step_bits(int step) {
  static const auto kBits = [] {
    std::array<float, 256> bits{};
    for (int i = 0; i < 256; ++i) bits[i] = std::log2(1.0F + std::min(i, 20));
    return bits;
  }();
  return kBits[std::abs(step)];
}

// A paired test: the sum of the differences over its standard deviation, were their signs random.
class Lead {
 public:
  void add(double difference) {
    sum_ += difference;
    squares_ += difference * difference;
  }
  [[nodiscard]] double sigma() const { return squares_ > 0 ? sum_ / std::sqrt(squares_) : 0; }

 private:
  double sum_ = 0;
  double squares_ = 0;
};

std::vector<float> roughness(const std::vector<std::array<Word, 2>>& pairs,
                             const Reading& reading) {
  std::vector<std::array<Rgb, 2>> colors(pairs.size());
  std::array<std::array<int, 256>, 3> ranks{};
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    for (const int side : {0, 1}) {
      colors[i][side] = unmap(reading.lanes.sorted(pairs[i][side]), reading.mapping);
      for (int c = 0; c < 3; ++c) ranks[c][colors[i][side][c]] = 1;
    }
  }
  for (auto& used : ranks) std::partial_sum(used.begin(), used.end(), used.begin());
  std::vector<float> bits(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    for (int c = 0; c < 3; ++c)
      bits[i] += step_bits(ranks[c][colors[i][0][c]] - ranks[c][colors[i][1][c]]);
  }
  return bits;
}

Word wrong_bits(const Reading& reading, Word word, Word expected_vesa, Word live_wires) {
  Word expected = map(unmap(expected_vesa, Mapping::vesa_24), reading.mapping);
  if (reading.swapped_colors) expected = swap_red_blue(expected);
  const Word carried = reading.mapping == Mapping::jeida_18 ? ~lane_mask(3) : ~Word{0};
  return (reading.lanes.sorted(word) ^ expected) &
         LaneWiring{reading.lanes.order}.sorted(live_wires) & kColorBits & carried;
}

}  // namespace

bool BitActivity::is_constant(int wire) const {
  const Word level = first & lane_mask(wire);
  return wire != 2 && (changing & lane_mask(wire)) == 0 && (level == 0 || level == lane_mask(wire));
}

BitActivity bit_activity(const LinkPicture& picture, int row_step) {
  BitActivity activity{.first = picture.at(0, 0)};
  for (int y = 0; y < picture.height(); y += row_step) {
    for (int x = 0; x < picture.width(); ++x)
      activity.changing |= picture.at(x, y) ^ activity.first;
  }
  return activity;
}

std::vector<Reading> all_readings(const BitActivity& activity, int lanes) {
  const auto has_spare_bit = [&](int wire) {
    return (activity.changing >> bit_of(wire, 0) & 1) == 0;
  };
  std::vector<Reading> readings;
  std::array wires{0, 1, 3};
  const bool any_has_spare_bit = std::ranges::any_of(wires, has_spare_bit);
  do {
    if (lanes == 3 ? wires[2] != 3 : any_has_spare_bit && !has_spare_bit(wires[2])) continue;
    for (unsigned inverted = 0; inverted < 1U << lanes; ++inverted) {
      if ((inverted >> 2 & 1) != 0) continue;
      for (const Mapping mapping : {Mapping::vesa_24, Mapping::jeida_24, Mapping::jeida_18}) {
        if (lane_count(mapping) == lanes)
          readings.push_back({{{wires[0], wires[1], 2, wires[2]}, inverted}, mapping});
      }
    }
  } while (std::ranges::next_permutation(wires).found);
  return readings;
}

void score_smoothness(const LinkPicture& picture, int row_step, std::vector<Reading>& readings) {
  // Noise takes 12.6 bits. A counter can happen to take fewer in a wrong reading, but not this few.
  constexpr double kRoughestPictureBits = 11.5;
  DistinctSample sample(row_step == 1 ? 14 : 10);
  for (int y = 0; y + 1 < picture.height(); y += row_step) {
    for (int x = 0; x + 1 < picture.width(); ++x) {
      const Word here = picture.at(x, y);
      for (const Word there : {picture.at(x + 1, y), picture.at(x, y + 1)}) {
        if (here != there) sample.offer(std::min(here, there), std::max(here, there));
      }
    }
  }
  // The color of paper meets every gray of the text on it, and would outvote all the rest.
  auto pairs = sample.pairs();
  std::unordered_map<Word, int> uses;
  std::erase_if(pairs, [&](const auto& pair) {
    if (uses[pair[0]] == 2 || uses[pair[1]] == 2) return true;
    ++uses[pair[0]];
    ++uses[pair[1]];
    return false;
  });
  if (pairs.empty()) return;

  std::vector<std::vector<float>> bits;
  for (Reading& reading : readings) {
    bits.push_back(roughness(pairs, reading));
    reading.cost = std::accumulate(bits.back().begin(), bits.back().end(), 0.0) / pairs.size();
  }
  const auto best = std::ranges::min_element(readings, {}, &Reading::cost) - readings.begin();
  if (readings[best].cost > kRoughestPictureBits) return;
  for (std::size_t r = 0; r < readings.size(); ++r) {
    Lead lead;
    for (std::size_t i = 0; i < pairs.size(); ++i) lead.add(bits[r][i] - bits[best][i]);
    readings[r].sigma = lead.sigma();
  }
}

bool score_against(const Image& reference, const LinkPicture& picture, const BitActivity& activity,
                   std::vector<Reading>& readings) {
  // Of 24. Leaves room for a moving part, dithering and torn words; chance gets 12 wrong.
  constexpr double kMaxWrongBits = 3.5;
  if (reference.width != picture.whole.width || reference.height < picture.height()) return false;
  Word live_wires = 0;
  for (int wire = 0; wire < kMaxLanes; ++wire)
    live_wires |= activity.is_constant(wire) ? 0 : lane_mask(wire);

  std::vector<Reading> scored;
  for (int column = 0; column < picture.links; ++column) {
    DistinctSample sample(12);
    for (int y = 0; y < picture.height(); ++y) {
      for (int x = 0; x < picture.width(); ++x) {
        sample.offer(picture.at(x, y),
                     map(reference.at(x * picture.links + column, y), Mapping::vesa_24));
      }
    }
    const auto pairs = sample.pairs();
    for (const bool swapped_colors : {false, true}) {
      for (Reading reading : readings) {
        reading.swapped_links = column != picture.link;
        reading.swapped_colors = swapped_colors;
        reading.cost = 0;
        for (const auto [word, expected] : pairs)
          reading.cost += std::popcount(wrong_bits(reading, word, expected, live_wires));
        reading.cost /= pairs.size();
        scored.push_back(reading);
      }
    }
  }
  const double best = std::ranges::min(scored, {}, &Reading::cost).cost;
  if (best > kMaxWrongBits * std::popcount(live_wires & kColorBits) / 24 ||
      (activity.changing == 0 && best > 0))
    return false;
  for (Reading& reading : scored)
    reading.sigma = reading.cost > 1.1 * best ? std::numeric_limits<double>::infinity() : 0;
  readings = std::move(scored);
  return true;
}

double link_order_sigma(const Image& picture) {
  // Of four pixels in a row, the middle two are neighbours, unless the links are exchanged: then
  // the outer two are.
  const auto distance_bits = [&](int x, int other_x, int y) {
    float bits = 0;
    for (int c = 0; c < 3; ++c) bits += step_bits(picture.at(x, y)[c] - picture.at(other_x, y)[c]);
    return bits;
  };
  const auto packed = [&](int x, int y) { return map(picture.at(x, y), Mapping::vesa_24); };
  DistinctSample sample(12);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x + 3 < picture.width; x += 2) {
      const float difference = distance_bits(x, x + 3, y) - distance_bits(x + 1, x + 2, y);
      if (difference != 0)
        sample.offer(packed(x + 1, y) * 31 + packed(x + 2, y),
                     std::bit_cast<std::uint32_t>(difference));
    }
  }
  Lead lead;
  double sum = 0;
  double size = 0;
  for (const auto [colors, packed_difference] : sample.pairs()) {
    const auto difference = std::bit_cast<float>(packed_difference);
    lead.add(difference);
    sum += difference;
    size += std::abs(difference);
  }
  // A dither pattern leans one way too, but only a little.
  return std::abs(sum) >= 0.3 * size ? lead.sigma() : 0;
}

}  // namespace vpanel
