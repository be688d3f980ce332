#include "emulator/live/live_source.h"

#include <atomic>
#include <mutex>

#include "emulator/host/fault_injector.h"

namespace vpanel {
namespace {

class FileSource final : public LiveSource {
 public:
  FileSource(std::unique_ptr<Source> source, Mapping mapping, Faults faults)
      : source_(std::move(source)), mapping_(mapping), faults_(std::move(faults)) {}

  bool pump(StreamSink& sink) override {
    if (!injector_) injector_.emplace(sink, mapping_, Faults{});
    {
      const std::lock_guard lock(mutex_);
      injector_->set_faults(faults_);
    }
    return !stopped_ && source_->pump(*injector_);
  }

  [[nodiscard]] std::optional<double> progress() const override { return source_->progress(); }
  [[nodiscard]] bool is_live() const override { return false; }
  [[nodiscard]] RemoteControl* remote_control() override { return nullptr; }
  [[nodiscard]] std::string status() const override { return {}; }
  void stop() override { stopped_ = true; }
  [[nodiscard]] bool can_carry(Fault fault) const override {
    return fault <= Fault::clock_lost && fault != Fault::clock_polarity;
  }

  void set_faults(Faults faults) override {
    const std::lock_guard lock(mutex_);
    faults_ = std::move(faults);
  }

 private:
  std::unique_ptr<Source> source_;
  Mapping mapping_;
  std::optional<FaultInjector> injector_;
  std::mutex mutex_;
  Faults faults_;
  std::atomic<bool> stopped_ = false;
};

}  // namespace

std::unique_ptr<LiveSource> open_source(const std::string& spec, const Panel& panel,
                                        const SourceOptions& options) {
  return std::make_unique<FileSource>(
      open_stream(spec, panel, options.stream),
      options.stream.mapping.value_or(panel.interface.mapping.value), options.faults);
}

}  // namespace vpanel
