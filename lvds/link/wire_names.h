#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lvds/signal/capture.h"

// What names say about the wires of a link.

namespace vpanel {

/// The wires that could be part of a link, in the file's order, without aliases and without the
/// negative legs of pairs. Where there are more than `limit`, likely names and shallow scopes win.
std::vector<Wire> plausible_wires(const CaptureHeader& header, std::size_t limit);

bool is_named_clock(std::string_view name);

int scope_depth(std::string_view name);

/// The lists of three or more names that differ only in one counting number or letter, as indices
/// into `names`, in counting order: "rx0_p", "rx1_p", "rx2_p".
std::vector<std::vector<int>> name_families(const std::vector<std::string>& names);

/// For the same lane of two links: true if `a` names the first link ("A", "odd", "0"), false if `b`
/// does, and nothing if the names do not say.
std::optional<bool> names_first_link(std::string_view a, std::string_view b);

/// Greater for names that have more in common.
int name_affinity(std::string_view a, std::string_view b);

}  // namespace vpanel
