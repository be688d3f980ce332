#include "base/error.h"
#include "emulator/app/commands.h"

namespace vpanel {

Command monitor_command() {
  return {.name = "monitor", .summary = kMonitorSummary, .run = []() -> ExitStatus {
            throw Error("`monitor` must be the first argument");
          }};
}

}  // namespace vpanel
