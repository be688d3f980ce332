#pragma once

#include "emulator/cli/command.h"

namespace vpanel {

Command identify_command();

}  // namespace vpanel
