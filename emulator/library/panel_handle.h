#pragma once

#include "emulator/library/bench.h"
#include "emulator/library/boundary.h"

struct vp_panel {
  std::string error;
  std::unique_ptr<vpanel::api::Bench> bench;  ///< Null if opening failed.
  vpanel::Cable* clocked = nullptr;           ///< Set while the calls that send by the clock may.
};

namespace vpanel::api {

/// The time once `duration` has passed.
inline Picoseconds after(const Cable& cable, vp_time duration) {
  require(duration >= 0, "time cannot run backwards");
  require(duration <= kMaxTime - cable.now_ps(), "virtual time ends after 46 days");
  return cable.now_ps() + duration;
}

/// For a call that reads results.
vp_status with_bench(vp_panel* panel, const char* function, const auto& action) noexcept {
  return guard(panel, function, [&] {
    require(panel->bench != nullptr, "the panel could not be opened", VP_ERROR_STATE);
    panel->bench->cable.flush_words();
    action(*panel->bench);
  });
}

/// For a call that does something to the panel.
vp_status with_cable(vp_panel* panel, const char* function, const auto& action) noexcept {
  return guard(panel, function, [&] {
    require(panel->bench != nullptr, "the panel could not be opened", VP_ERROR_STATE);
    Bench& bench = *panel->bench;
    require(!bench.pipeline.is_finished(), "the run has been finished", VP_ERROR_STATE);
    action(bench.cable);
    panel->clocked =
        bench.cable.has_link_clock() && !bench.pipeline.is_finished() ? &bench.cable : nullptr;
    bench.pipeline.recording().check();
  });
}

}  // namespace vpanel::api
