#include "panels/describe/pixel_mode.h"

namespace vpanel {

Mode typical_pixel_mode(const Panel& panel) {
  Mode mode = typical_mode(panel);
  for (int* count : {&mode.h.active, &mode.h.front_porch, &mode.h.sync_width, &mode.h.back_porch}) {
    *count *= mode.links;
  }
  mode.clock_hz *= mode.links;
  mode.links = 1;
  mode.h.sync = mode.v.sync = Sync::positive;
  return mode;
}

Mode per_link(const Mode& pixels, int links) {
  // Rounding the edges, not the lengths, keeps an even total exact even if two porches are odd.
  const auto clock_of = [&](int pixel) { return (pixel + links - 1) / links; };
  const Axis& h = pixels.h;
  const int active_end = clock_of(h.active);
  const int sync_start = clock_of(h.active + h.front_porch);
  const int sync_end = clock_of(h.active + h.front_porch + h.sync_width);
  return {pixels.clock_hz / links,
          links,
          {active_end, sync_start - active_end, sync_end - sync_start,
           clock_of(h.total()) - sync_end, h.sync},
          pixels.v};
}

}  // namespace vpanel
