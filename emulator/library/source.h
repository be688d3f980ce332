#pragma once

#include <map>
#include <memory>
#include <string>

#include "emulator/library/vpanel.h"
#include "emulator/scaler/chip/signal.h"

namespace vpanel::api {

struct SourceStep {
  std::shared_ptr<const rtd2660::Signal> signal;  ///< Null for none.
  vp_mode mode{};
};

/// By the time from which each holds.
using SourceSteps = std::map<Picoseconds, SourceStep>;

}  // namespace vpanel::api

struct vp_source {
  std::string error;
  std::shared_ptr<vpanel::api::SourceSteps> steps = std::make_shared<vpanel::api::SourceSteps>();
};
