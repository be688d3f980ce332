#include "lvds/stream/raster.h"

#include <algorithm>

namespace vpanel {
namespace {

Word sync_level(Sync sync, bool in_pulse, Word bit) {
  return (sync == Sync::positive && in_pulse) || (sync == Sync::negative && !in_pulse) ? bit : 0;
}

}  // namespace

std::array<ControlSpan, 4> line_spans(const Mode& mode, int y) {
  const int pulse_start = mode.v.active + mode.v.front_porch;
  const bool in_vsync = y >= pulse_start && y < pulse_start + mode.v.sync_width;
  const Word vsync = sync_level(mode.v.sync, in_vsync, kVSync);
  const Word porch = vsync | sync_level(mode.h.sync, false, kHSync);
  return {{{porch | (y < mode.v.active ? kDataEnable : 0), mode.h.active},
           {porch, mode.h.front_porch},
           {vsync | sync_level(mode.h.sync, true, kHSync), mode.h.sync_width},
           {porch, mode.h.back_porch}}};
}

void expand(const FrameRun& frame, const std::function<void(const WordRun&)>& take) {
  const Mode& mode = frame.mode;
  const WordRun whole{.start_ps = frame.start_ps, .period_ps = mode.clock_period_ps()};
  std::vector<Word> line(mode.h.total() * mode.links);
  for (int y = 0; y < mode.v.total(); ++y) {
    auto next = line.begin();
    for (const auto [control, clocks] : line_spans(mode, y)) {
      next = std::fill_n(next, clocks * mode.links, control);
    }
    if (y < mode.height()) {
      const Word* pixels = &frame.picture->words[y * mode.width()];
      for (int x = 0; x < mode.width(); ++x) line[x] |= pixels[x] & ~kControlBits;
    }
    take({whole.time_of(static_cast<std::size_t>(y) * mode.h.total()), whole.period_ps, line});
  }
}

}  // namespace vpanel
