#pragma once

#include "emulator/cli/command.h"

namespace vpanel {

Command check_command();

}  // namespace vpanel
