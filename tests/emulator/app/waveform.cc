#include "tests/emulator/app/waveform.h"

#include <algorithm>
#include <cmath>

namespace vpanel {
namespace {

struct WireEdge {
  double time_ps;
  int wire;
  bool high;
};

std::vector<WireEdge> wire_edges(const Waveform& waveform) {
  std::vector<WireEdge> edges;
  for (int wire = 0; wire < 5; ++wire) {
    for (std::size_t bit = 0; bit < kSlots * waveform.words.size(); ++bit) {
      const std::size_t clock = bit / kSlots;
      const int slot = static_cast<int>(bit % kSlots);
      const bool high = wire == 0 ? "1100011"[slot] == '1'
                                  : (waveform.words[clock] >> bit_of(wire - 1, slot) & 1) != 0;
      if (bit > 0 && high == edges.back().high) continue;
      const double time_ps =
          std::lerp(waveform.start_ps(clock), waveform.start_ps(clock + 1), 1.0 * slot / kSlots);
      edges.push_back({bit == 0 ? 0 : time_ps + waveform.delay_ps[wire], wire, high});
    }
  }
  std::ranges::stable_sort(edges, {}, &WireEdge::time_ps);
  return edges;
}

}  // namespace

Waveform Waveform::of(const Image& picture) {
  const CounterHost host{{76e6, 1, make_axis(picture.width, picture.width + 20),
                          make_axis(picture.height, picture.height + 6)}};
  const std::vector<Word> words = host.frames({picture, picture, picture, picture});
  const std::size_t cut = words.size() / 5 + 11;
  return {{words.begin() + cut, words.end() - cut}};
}

std::string Waveform::vcd(const std::array<std::string, 5>& names) const {
  std::string text = "$timescale 1ps $end\n";
  std::array order{0, 1, 2, 3, 4};
  std::ranges::sort(order, {}, [&](int wire) { return names[wire]; });
  for (const int wire : order)
    text += std::string("$var wire 1 ") + "abcde"[wire] + " " + names[wire] + " $end\n";
  text += "$enddefinitions $end\n";
  for (const WireEdge& edge : wire_edges(*this)) {
    text += "#" + std::to_string(std::llround(edge.time_ps)) + (edge.high ? " 1" : " 0") +
            "abcde"[edge.wire] + "\n";
  }
  return text;
}

std::string Waveform::sampled(double sample_ps) const {
  std::string samples;
  char levels = 0;
  for (const WireEdge& edge : wire_edges(*this)) {
    samples.resize(
        std::max(samples.size(), static_cast<std::size_t>(std::ceil(edge.time_ps / sample_ps))),
        levels);
    levels = static_cast<char>((levels & ~(1 << edge.wire)) | (edge.high ? 1 << edge.wire : 0));
  }
  return samples;
}

}  // namespace vpanel
