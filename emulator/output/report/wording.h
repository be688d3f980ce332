#pragma once

#include <string>

#include "emulator/output/report/report.h"

// Phrases that the terminal, JUnit and HTML share.

namespace vpanel {

/// "at 16.2 ms", or "2046 times, first at 16.2 ms".
std::string when(const Finding& finding);

/// "1 error, 2 warnings, 1 waived", or "no findings".
std::string tally(const Report& report);

/// How much was judged, and against what: "12 of 40 rules judged against M190EN04".
std::string coverage(const Report& report);

/// "844 clocks (740 to 960 clocks)", or the basis of a rule that has no figure.
std::string describe(const Observation& seen);

/// For each role its signals, with their notes, and last those that were passed over.
std::vector<std::pair<std::string, std::string>> describe_signals(const Findings& findings);

/// "2 links of 4 lanes, read as vesa-24". Requires a link.
std::string describe_link(const Measurements& measurements);

/// The worst of each figure of the link's edges and levels, under the keys of the JSON report.
std::vector<std::pair<std::string_view, double>> link_quality_of(const Measurements& measurements);

/// The findings, errors first and then in order of time.
std::vector<Finding> by_importance(const Findings& findings);

}  // namespace vpanel
