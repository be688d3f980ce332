#pragma once

#include "emulator/cli/command.h"

namespace vpanel {

Command generate_command();

}  // namespace vpanel
