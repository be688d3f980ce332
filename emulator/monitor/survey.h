#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "emulator/monitor/pass.h"

namespace vpanel {

/// Judges a file once, on a thread of its own and as fast as it can be read. So its findings and
/// its length are known before the player gets there, and stay the same wherever the player goes.
class Survey {
 public:
  struct State {
    std::shared_ptr<const Results> results = std::make_shared<Results>();
    std::optional<double> done_ratio = 0;  ///< Unset once it has ended.
  };

  Survey(const Panel& panel, PlayerOptions options);

  [[nodiscard]] State state() const;

  /// Waits for the end of the file. If the user interrupts, that is the error of the results.
  Report finish();

 private:
  void run(const PlayerOptions& options, const std::stop_token& stop);
  void publish(Results results, std::optional<double> done_ratio);

  Pipeline pipeline_;
  Pass pass_{pipeline_};
  mutable std::mutex mutex_;
  State state_;
  std::jthread thread_;  // Last, so that it ends first.
};

}  // namespace vpanel
