#pragma once

namespace vpanel {

/// Replaces this process with vpanel-live, which is the same program with the window, FFmpeg and
/// VNC linked in. Throws Error if it cannot be found or started.
[[noreturn]] void run_live_program(char** argv);

}  // namespace vpanel
