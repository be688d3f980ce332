#include "emulator/live/media.h"

namespace vpanel {

bool has_media() { return true; }

}  // namespace vpanel
