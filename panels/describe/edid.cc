#include "panels/describe/edid.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/pixel_mode.h"

namespace vpanel {
namespace {

using namespace edid_layout;
using Descriptor = std::array<int, kDescriptorBytes>;

constexpr double kClockStepHz = 1e4;

int rounded(double value) { return static_cast<int>(std::lround(value)); }

/// The typical mode, moved as little as the format's narrow fields demand.
Mode edid_mode(const Panel& panel) {
  Mode mode = typical_pixel_mode(panel);
  const int links = panel.interface.links.value;
  const auto fit = [&](const char* what, int value, int most) {
    if (value <= most) return;
    throw Error(fmt::format("an EDID cannot describe {}: its {} is {}, and the format ends at {}",
                            panel.name, what, value, most));
  };
  for (const auto& [axis, most] : {std::pair{&mode.h, 1023}, {&mode.v, 63}}) {
    for (int* length : {&axis->front_porch, &axis->sync_width}) {
      if (panel.interface.sync.value == SyncRule::timed) fit("front porch or sync", *length, most);
      const int excess = std::max(0, *length - most);
      *length -= excess;
      axis->back_porch += excess;
    }
    fit("active size", axis->active, 4095);
    fit("blanking", axis->blank(), 4095);
  }

  const double exact_hz = mode.clock_hz;
  mode.clock_hz = std::round(exact_hz / kClockStepHz) * kClockStepHz;
  if (!panel.timing.clock_mhz.allows(mode.clock_hz / links / 1e6) ||
      !panel.timing.frame_rate_hz.allows(mode.frame_rate_hz())) {
    if (mode.clock_hz != exact_hz)
      mode.clock_hz += std::copysign(kClockStepHz, exact_hz - mode.clock_hz);
  }
  fit("pixel clock in kHz", rounded(mode.clock_hz / 1e3), 655350);
  return mode;
}

Descriptor timing_descriptor(const Mode& mode, const Geometry& geometry) {
  const auto& [clock_hz, links, h, v] = mode;
  const int clock = rounded(clock_hz / kClockStepHz);
  const int width_mm = std::min(rounded(geometry.active_width_mm.value), 4095);
  const int height_mm = std::min(rounded(geometry.active_height_mm.value), 4095);
  const auto high_nibbles = [](int a, int b) { return a >> 8 << 4 | b >> 8; };
  constexpr int kSeparatePositiveSyncs = 0x1E;
  return {clock,
          clock >> 8,
          h.active,
          h.blank(),
          high_nibbles(h.active, h.blank()),
          v.active,
          v.blank(),
          high_nibbles(v.active, v.blank()),
          h.front_porch,
          h.sync_width,
          (v.front_porch & 0xF) << 4 | (v.sync_width & 0xF),
          h.front_porch >> 8 << 6 | h.sync_width >> 8 << 4 | v.front_porch >> 4 << 2 |
              v.sync_width >> 4,
          width_mm,
          height_mm,
          high_nibbles(width_mm, height_mm),
          0,
          0,
          kSeparatePositiveSyncs};
}

Descriptor name_descriptor(std::string_view name) {
  constexpr std::size_t kTextBytes = 13;
  std::string text;
  std::ranges::copy_if(name, std::back_inserter(text), [](char c) { return c >= ' ' && c <= '~'; });
  text = trim(trim(text).substr(0, kTextBytes));
  text = (text.empty() ? "panel" : text) + '\n';
  text.resize(kTextBytes, ' ');
  Descriptor descriptor{0, 0, 0, kNameTag};
  std::ranges::copy(text, descriptor.end() - kTextBytes);
  return descriptor;
}

/// Returns whether the colours are those of sRGB, which the format wants flagged.
bool put_colors(EdidBlock& block, const Optics& optics) {
  constexpr std::array kSrgb{655, 338, 307, 614, 154, 61, 320, 337};
  bool is_srgb = true;
  int index = 0;
  for (const Chromaticity* color : {&optics.red, &optics.green, &optics.blue, &optics.white}) {
    for (const Figure* coordinate : {&color->x, &color->y}) {
      const int code = rounded(coordinate->nominal() * 1024);
      block[kColorHighBits + index] = code >> 2;
      block[kColorLowBits + index / 4] |= (code & 3) << (6 - index % 4 * 2);
      is_srgb &= code == kSrgb[index++];
    }
  }
  return is_srgb;
}

}  // namespace

std::uint8_t edid_checksum(const EdidBlock& block) {
  return -std::accumulate(block.begin(), block.end() - 1, 0);
}

EdidBlock edid_of(const Panel& panel) {
  if (panel.is_ideal()) throw Error("the ideal panel has no size, and so no EDID; name a panel");
  const Geometry& geometry = panel.geometry;

  EdidBlock block{};
  std::ranges::copy(kEdidHeader, block.begin());
  // "LNX", as in the kernel's own made-up EDIDs. The maker's code would invite its quirks.
  block[kMaker] = 0x31;
  block[kMaker + 1] = 0xD8;
  block[kYear] = 2006 - 1990;  // The first year of version 1.4; a panel file has no date.
  block[kVersion] = 1;
  block[kVersion + 1] = 4;
  // Digital, with six or eight bits a colour. LVDS is not among the interfaces that can be named.
  block[kInput] = panel.interface.mapping.value == Mapping::jeida_18 ? 0x90 : 0xA0;
  if (geometry.active_width_mm.value > 0 && geometry.active_height_mm.value > 0) {
    block[kSizeCm] = std::clamp(rounded(geometry.active_width_mm.value / 10), 1, 255);
    block[kSizeCm + 1] = std::clamp(rounded(geometry.active_height_mm.value / 10), 1, 255);
  }
  block[kGamma] = std::clamp(rounded(panel.controller.gamma.nominal(2.2) * 100) - 100, 0, 254);
  constexpr int kPreferredIsNative = 0x02;
  constexpr int kIsSrgb = 0x04;
  block[kFeatures] = kPreferredIsNative | (put_colors(block, panel.optics) ? kIsSrgb : 0);
  std::fill(&block[kStandardTimings], &block[kDescriptors], 1);  // Unused.

  // No range limits: they would let a host make up modes whose blanking the panel does not take.
  const Descriptor unused{0, 0, 0, kUnusedTag};
  auto* next = &block[kDescriptors];
  for (const Descriptor& descriptor : {timing_descriptor(edid_mode(panel), geometry),
                                       name_descriptor(panel.name), unused, unused}) {
    for (const int value : descriptor) *next++ = value & 0xFF;
  }
  block.back() = edid_checksum(block);
  return block;
}

}  // namespace vpanel
