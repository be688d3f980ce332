#pragma once

#include "emulator/cli/command.h"

namespace vpanel {

Command replay_command();

}  // namespace vpanel
