#pragma once

#include <string>
#include <vector>

#include "emulator/app/cli/command.h"

// What every command does with the files on its command line, before and after its own work.

namespace vpanel {

/// Tells base/file_guard.h of them, which throws Error if an output is an input or another output.
void guard_arguments(const std::vector<Argument>& arguments);

/// Puts a failing report in place of each that an earlier run has left where `words` ask for one,
/// or failing that removes it. No other file is touched. With `creates`, it also writes those that
/// do not exist. It never throws.
void fail_reports(const std::vector<std::string>& words, const std::string& cause,
                  bool creates) noexcept;

}  // namespace vpanel
