#pragma once

#include <string>

#include "emulator/instruments/photometer/measurement.h"

namespace vpanel::measure {

/// For a terminal.
std::string to_table(const Measurement& result);

/// A number that could not be measured, or is infinite, is null.
std::string to_json(const Measurement& result);

/// One page with plots, which needs no other file.
std::string to_html(const Measurement& result);

// The words that all three share.

std::string_view to_string(Agreement agreement);
std::string heading_of(const Measurement& result);
std::string verdict_of(const Measurement& result);

/// The label, the value, the unit, the sheet's minimum, typical and maximum, and the agreement.
std::array<std::string, 7> cells_of(const Reading& reading);

/// "-" for what is not a number.
std::string format_measured(double value, int decimals);

}  // namespace vpanel::measure
