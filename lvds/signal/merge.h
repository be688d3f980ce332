#pragma once

#include <memory>
#include <string>
#include <vector>

#include "lvds/signal/capture.h"

namespace vpanel {

struct NamedCapture {
  std::string scope;  ///< Put before those of its signals' names that another part has too.
  std::unique_ptr<Capture> capture;
};

/// Captures that share a time axis, as one with the signals of all. `file` is for messages.
std::unique_ptr<Capture> merge_captures(const std::string& file, std::vector<NamedCapture> parts);

}  // namespace vpanel
