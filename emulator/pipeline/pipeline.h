#pragma once

#include <functional>
#include <memory>
#include <string>

#include "emulator/host/fault_injector.h"
#include "emulator/output/report/evidence.h"
#include "emulator/output/report/report.h"
#include "lvds/store/optional_recording.h"
#include "lvds/stream/stretch_filter.h"

namespace vpanel {

namespace rtd2660 {
class Machine;
}

struct PipelineOptions {
  std::string input;               ///< What the report calls it.
  std::optional<Mapping> mapping;  ///< In place of the panel's own.
  Faults faults;
  Stretch stretch;
  std::optional<std::uint64_t> frame_limit;
  OpticsOptions optics;            ///< The temperature and the current in it are judged.
  bool collects_evidence = false;  ///< For the HTML page.
  bool needs_video = false;        ///< A run without a frame fails, whatever else it shows.
};

/// An input that has more to say than its stream carries.
class Witness {
 public:
  virtual ~Witness() = default;
  virtual void add_findings(Findings& findings) const = 0;
  virtual void describe(Report& report) const = 0;
};

/// The one place where a run is put together, so that the same evidence gives the same report by
/// every command, in the monitor and in the library:
///
///     source -> faults -> stretch -> a caller's filter -> time order -> recording -> module
///
/// One thread at a time may use it. Whatever it is given by reference must outlive its last event.
class Pipeline {
 public:
  explicit Pipeline(Panel panel, PipelineOptions options = {});
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// A host is either a source that is pumped, or sends to the inlet by itself.
  void connect(std::unique_ptr<Source> source, const Witness* witness = nullptr);
  [[nodiscard]] StreamSink& inlet() { return injector_; }

  /// The host is this scaler board. Its firmware is judged too, and named as the cause of findings.
  void attach(const rtd2660::Machine& board) { board_ = &board; }

  void insert(StreamFilter& filter);
  void set_faults(Faults faults) { injector_.set_faults(std::move(faults)); }
  void add_listener(EmulatorListener& listener) { module_->add_listener(listener); }

  /// Plugs another panel into a stream that goes on. The findings and the listeners are dropped.
  void replace_panel(Panel panel);

  /// See `Emulator::take_as_mended_excerpt`.
  void take_as_mended_excerpt() { module_->take_as_mended_excerpt(); }

  /// A recording that starts late begins with the link and the levels as they then stand.
  void start_recording(const std::string& path);
  [[nodiscard]] OptionalRecording& recording() { return recording_; }

  /// Sends the next piece of the source. False at its end, after an error, after Ctrl-C, and once
  /// the stretch or the frames that were asked for are over.
  bool pump();

  /// Pumps until that is false or `is_done`, and finishes. An error that comes before any signal at
  /// all is thrown, since there is nothing to report.
  void run(const std::function<bool()>& is_done);

  void finish();
  [[nodiscard]] bool is_finished() const { return is_finished_; }

  /// Enters something that the caller has judged itself. It is not recorded.
  void note(const Remark& remark) { module_->on_remark(remark); }

  [[nodiscard]] const Emulator& module() const { return *module_; }
  [[nodiscard]] const Panel& panel() const { return module_->panel(); }

  /// Why the source could not be read to its end, or "". What came before stays valid.
  [[nodiscard]] const std::string& error() const { return error_; }

  /// Without the complaint about video that may yet come.
  [[nodiscard]] Findings findings_so_far() const;

  /// These two are as if the run ended now. The drawings take a while.
  [[nodiscard]] Findings findings() const;
  [[nodiscard]] Report report(bool with_drawings = true) const;

 private:
  [[nodiscard]] std::optional<Finding> missing_video(const Findings& findings) const;

  const PipelineOptions options_;
  std::unique_ptr<Emulator> module_;
  std::optional<EvidenceCollector> collector_;
  OptionalRecording recording_;
  TimeOrder order_{recording_};
  StretchFilter stretch_{options_.stretch, order_};
  FaultInjector injector_;

  const Witness* witness_ = nullptr;
  const rtd2660::Machine* board_ = nullptr;
  std::string error_;
  bool is_finished_ = false;
  std::unique_ptr<Source> source_;  // Last, so that its threads end first.
};

}  // namespace vpanel
