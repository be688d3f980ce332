#pragma once

#include <optional>
#include <vector>

#include "lvds/link/discovery/lane_evidence.h"

namespace vpanel {

/// Wires that could be the lanes of one link.
struct LaneGroup {
  std::vector<Wire> lanes;
  /// The bits of a vector, or names that count. Otherwise they only share a scope, and are in the
  /// file's order.
  bool is_labelled = true;
  /// Shared by groups that were cut from one vector or one list of names, in their order there.
  int family = 0;
  /// A clock that is one of that family: it ticks, or it is silent where one should.
  std::optional<Wire> own_clock;

  int depth = 0;
  Traffic traffic = Traffic::silent;    ///< That of the best lane.
  const ClockBehavior* rate = nullptr;  ///< Null if no lane is serial.
};

/// Fills in the depth, the traffic and the rate.
LaneGroup make_group(LaneEvidence& evidence, LaneGroup group);

/// Every group in the survey, dead ones included. A labelled one has three to five lanes. Counters,
/// parallel buses and shift registers are left out.
std::vector<LaneGroup> find_lane_groups(LaneEvidence& evidence);

/// How `copy` repeats `original`, if all its lanes do so alike.
std::optional<Echo> echo_of(LaneEvidence& evidence, const LaneGroup& original,
                            const LaneGroup& copy);

}  // namespace vpanel
