#include "emulator/app/mode_flags.h"

#include <algorithm>

#include "emulator/app/shared_flags.h"

namespace vpanel {
namespace {

void add_axis_flags(std::vector<Flag>& flags, const std::string& prefix, const std::string& unit,
                    ModeFlags::AxisFlags& axis) {
  flags.push_back({prefix + "active", "N", &axis.active, "Active " + unit});
  flags.push_back({prefix + "total", "N", &axis.total, "All " + unit + ", blanking included"});
  flags.push_back({prefix + "front-porch", "N", &axis.front_porch, "Those before the sync"});
  flags.push_back({prefix + "sync-width", "N", &axis.sync_width, "Those of the sync"});
  flags.push_back({prefix + "back-porch", "N", &axis.back_porch, "Those after the sync"});
}

Axis apply_axis(const ModeFlags::AxisFlags& flags, const std::string& prefix, Axis axis) {
  for (const auto& value :
       {flags.active, flags.total, flags.front_porch, flags.sync_width, flags.back_porch}) {
    if (value) require_range("a count of " + prefix + "*", *value, 0, kMaxTotal);
  }
  axis = {flags.active.value_or(axis.active), flags.front_porch.value_or(axis.front_porch),
          flags.sync_width.value_or(axis.sync_width), flags.back_porch.value_or(axis.back_porch),
          axis.sync};
  if (!flags.total) return axis;

  // Panels bound the back porch, so a longer blanking goes to the front, and a shorter one is taken
  // from the back first.
  const auto absorb = [&](int& part, const std::optional<int>& given, int least) {
    if (!given) part = std::max(std::min(part, least), part + *flags.total - axis.total());
  };
  if (*flags.total > axis.total()) absorb(axis.front_porch, flags.front_porch, 0);
  for (const int least : {7, 4, 1, 0}) {
    absorb(axis.back_porch, flags.back_porch, least);
    absorb(axis.front_porch, flags.front_porch, least);
    absorb(axis.sync_width, flags.sync_width, least);
  }
  if (axis.total() == *flags.total) return axis;
  throw Error(prefix + "total " + std::to_string(*flags.total) +
              " does not fit the active size of " + std::to_string(axis.active) +
              " and the porches given");
}

}  // namespace

FlagGroup ModeFlags::group() {
  FlagGroup group{"Timing (default: the panel's typical)",
                  {{"--links", "N", &links, "1 or 2"},
                   {"--clock-hz", "F", &clock_hz, "The clock of each link"},
                   {"--sync", "S", &sync, "What HS and VS do", {"low", "positive", "negative"}}}};
  add_axis_flags(group.flags, "--h-", "link clocks of a line", h);
  add_axis_flags(group.flags, "--v-", "lines of a frame", v);
  return group;
}

Mode ModeFlags::apply(Mode mode) const {
  mode.clock_hz = clock_hz.value_or(mode.clock_hz);
  mode.h = apply_axis(h, "--h-", mode.h);
  mode.v = apply_axis(v, "--v-", mode.v);
  if (!sync.empty()) {
    mode.h.sync = mode.v.sync = sync == "low"        ? Sync::low
                                : sync == "positive" ? Sync::positive
                                                     : Sync::negative;
  }
  validate(mode);
  return mode;
}

}  // namespace vpanel
