#include "emulator/live/media.h"

namespace vpanel {

bool has_media() { return false; }

}  // namespace vpanel
