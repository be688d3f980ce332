#include "emulator/monitor/survey.h"

#include <exception>
#include <string>
#include <utility>

#include "base/interrupt.h"
#include "emulator/host/live/pacer.h"

namespace vpanel {

Survey::Survey(const Panel& panel, PlayerOptions options) : pipeline_(panel, options.pipeline) {
  if (!options.pipeline.stretch.has_end()) options.input.source.stream.still_frames = 1;
  thread_ = std::jthread(
      [this, options = std::move(options)](const std::stop_token& stop) { run(options, stop); });
}

Survey::State Survey::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

Report Survey::finish() {
  thread_.join();
  return pipeline_.report();
}

void Survey::run(const PlayerOptions& options, const std::stop_token& stop) {
  constexpr double kPublishEveryS = 0.1;
  std::string error;
  try {
    const LiveSource& source = open_input(options.spec, options.input, pipeline_);
    WallClock::time_point published = WallClock::now();
    pipeline_.run([&] {
      if (seconds_since(published) >= kPublishEveryS) {
        publish(pass_.results(), source.progress().value_or(0));
        published = WallClock::now();
      }
      return stop.stop_requested();
    });
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  Results results = pass_.results();
  if (results.error.empty()) results.error = error;
  if (!results.error.empty() && interrupted())
    results.error = options.spec + ": interrupted before all of it was judged";
  publish(std::move(results), std::nullopt);
}

void Survey::publish(Results results, std::optional<double> done_ratio) {
  State state{std::make_shared<Results>(std::move(results)), done_ratio};
  const std::lock_guard lock(mutex_);
  state_ = std::move(state);
}

}  // namespace vpanel
