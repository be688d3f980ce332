#pragma once

#include "emulator/app/cli/command.h"

namespace vpanel {

inline constexpr const char* kExitStatusHelp =
    "Exit status: 0 the run passes, if only with warnings; 1 it fails, by an error, a required "
    "rule that was not observed, or nothing to judge; 2 unusable input or call.";

inline constexpr const char* kMonitorSummary =
    "Show a program, a capture, a grabber or a virtual machine on the panel, in a window";

Command replay_command();
Command run_command();
Command check_command();
Command identify_command();
Command generate_command();
Command measure_command();
Command panels_command();

/// In vpanel-live, the command. In vpanel, only its line of the help: see no_monitor.cc.
Command monitor_command();

/// These two describe the program that `program` returns, which includes them.
Command manual_command(Command (*program)());
Command completion_command(Command (*program)());

}  // namespace vpanel
