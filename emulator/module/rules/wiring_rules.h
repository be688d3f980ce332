#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lvds/diagnose/diagnosis.h"
#include "lvds/diagnose/traffic_meter.h"
#include "lvds/findings/finding.h"

// From what was found out about the wiring to the rules: each is passed with its basis, failed, or
// missed with the reason. Where one fault may hide another, the other's rule cannot pass.

namespace vpanel {

/// The mapping in which the panel reads the words.
struct TakenMapping {
  Mapping mapping = Mapping::vesa_24;
  bool is_assumed = false;  ///< No datasheet says so, and so a mismatch is only a warning.
};

/// A fault is an error where DE, the blanking or a reference proves it, and a warning where only
/// the picture does. Without `taken`, any mapping will do. A missing lane 3 is left to
/// `report_missing_lane_3`, since a dark picture can look the same for a while.
void check_wiring(const Diagnosis& diagnosis, std::optional<TakenMapping> taken,
                  Picoseconds time_ps, Findings& findings);

/// Judges the mapping that the host says it sends. That is a fact, and needs no picture.
void check_declared_mapping(Mapping declared, TakenMapping taken, Picoseconds time_ps,
                            Findings& findings);

void check_silent_lanes(const SilentLanes& lanes, const LinkInfo& link, Picoseconds time_ps,
                        Findings& findings);

/// For a host that sends 18 bits to a vesa-24 panel.
void report_missing_lane_3(Picoseconds time_ps, Findings& findings);

void check_temporal_dither(bool dithers, Picoseconds time_ps, Findings& findings);

/// Judges DE of two links. They differed first at `time_ps`, and last at `end_ps`.
void check_agreement(const LinkComparison& links, Picoseconds time_ps, Picoseconds end_ps,
                     Findings& findings);

/// Says why the lanes are not judged, where the source had none: pixels, or a parallel bus.
void miss_wiring(const LinkInfo& link, Findings& findings);

/// The fault of the wiring, if any, by which DE is not where the panel looks for it.
std::optional<Trait> what_moves_data_enable(const LaneWiring& lanes);
inline bool moves_data_enable(const LaneWiring& lanes) {
  return what_moves_data_enable(lanes).has_value();
}

/// The rule that a trait answers to.
Rule rule_of(Trait trait);

/// A sentence on how `trait` is known, or on why it is not. `reference` names the known picture.
std::string evidence_for(const Diagnosis& diagnosis, Trait trait,
                         std::string_view reference = "the known picture");

/// "Lane 0", or "Lane 0 of the second link".
std::string lane_name(int link, int wire, int links);

}  // namespace vpanel
