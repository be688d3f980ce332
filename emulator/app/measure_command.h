#pragma once

#include "emulator/cli/command.h"

namespace vpanel {

Command measure_command();

}  // namespace vpanel
