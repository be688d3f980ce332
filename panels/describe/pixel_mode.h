#pragma once

#include "panels/panel.h"

// Device trees, EDIDs and modelines count pixels, as though there were one link. Datasheets count
// the clocks of one link, which on a dual-link panel are half as many.

namespace vpanel {

/// The panel's typical mode in pixels. None of the formats can hold a sync low, so the syncs are
/// positive, which leaves them low for most of the time.
Mode typical_pixel_mode(const Panel& panel);

/// What each of `links` links carries of a mode in pixels. Odd counts are rounded.
Mode per_link(const Mode& pixels, int links);

}  // namespace vpanel
