#pragma once

#include <functional>
#include <map>
#include <string>

#include "emulator/pipeline/pipeline.h"

namespace vpanel {

/// The intervals of a power cycle in ms, by the names of their rules without "power.".
using Intervals = std::map<std::string, double>;

/// Legal on all five panels.
Intervals legal_intervals();

/// A power trace as CSV: a cycle that starts at 100 ms and is lit for 500 ms, and a legal one after
/// it. `disturb` adds volts to the supply, which is then sampled every 20 us.
std::string trace_csv(const Intervals& intervals,
                      const std::function<double(double time_ms)>& disturb = {});

/// Plays the trace into the pipeline and finishes it.
Findings judge_csv(Pipeline& pipeline, const std::string& csv);
Findings judge_csv(const std::string& panel, const std::string& csv);

}  // namespace vpanel
