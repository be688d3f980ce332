#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "emulator/monitor/playhead.h"
#include "emulator/monitor/survey.h"

namespace vpanel {

/// Plays a source into a panel on a thread of its own, by the wall clock. Every frame is checked;
/// the window takes as many as it can from the playhead.
///
/// A live source is one pass. A file is a new pass for each loop and each seek back, always in its
/// own time. Its results are those of a Survey, so that playing it again counts nothing again; a
/// pass adds only the findings that the user's switches and faults have caused.
class Player final : EmulatorListener {
 public:
  /// Throws Error if the source or the recording cannot be opened.
  Player(PlayerOptions options, Panel panel, Controls controls);
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;
  ~Player() override { stop(); }

  [[nodiscard]] Playhead& playhead() { return playhead_; }
  [[nodiscard]] PlayerStatus status() const;

  /// As they were given.
  [[nodiscard]] const PlayerOptions& options() const { return options_; }

  /// Null if the source takes no keys.
  [[nodiscard]] const std::shared_ptr<RemoteControl>& remote_control() const {
    return remote_control_;
  }

  void set_controls(const Controls& controls);

  /// Does nothing unless the source is a scaler board.
  void act(rtd2660::Action action);

  /// Forgets the findings. A file or a firmware starts again, and any other source goes on.
  void set_panel(Panel panel, bool scale);

  /// Stops playing, and waits until all of a file has been judged.
  Report finish();

 private:
  struct Setup {
    std::shared_ptr<const Panel> panel;
    bool scale = false;
  };

  void on_scene(const Scene& scene, const Connector& connector) override;
  void on_time(Picoseconds time_ps) override { refresher_->advance(time_ps); }
  void on_finish(Picoseconds time_ps) override { refresher_->finish(time_ps); }

  void stop();
  void run(const std::stop_token& stop);
  [[nodiscard]] PlayerOptions present_options() const;
  [[nodiscard]] BoardSource* board() const { return dynamic_cast<BoardSource*>(source_); }
  void listen();
  void begin_pass();
  void obey_controls();
  void obey_faults();
  void obey_recording(const std::string& path);
  void advance();
  void after_the_end();
  [[nodiscard]] bool is_done();
  void offer(const TimedRefresh& period);
  void publish();

  const PlayerOptions options_;

  // Of the player's thread.
  Setup setup_;
  Switchboard switchboard_;
  std::unique_ptr<Pipeline> pipeline_;
  LiveSource* source_;  // The pipeline owns it.
  const std::shared_ptr<RemoteControl> remote_control_;
  std::optional<Pass> pass_;
  std::optional<Refresher> refresher_;
  Controls obeyed_;
  enum class Phase {
    reading,
    unplugged,  // The file is spent, but its video is switched off, and that outage goes on.
    ended,
  } phase_ = Phase::reading;
  bool has_looped_ = false;
  std::uint64_t periods_ = 0;  // In all passes.
  std::uint64_t periods_in_pass_ = 0;
  std::shared_ptr<const WordImage> card_;  // Set once it has stood in for a trace's video.
  bool card_is_driven_ = false;
  std::string failure_;
  std::string recording_error_;

  // Shared.
  Playhead playhead_;
  mutable std::mutex mutex_;
  Controls controls_;
  std::vector<rtd2660::Action> actions_;
  std::optional<Setup> next_setup_;
  std::unique_ptr<Survey> survey_;  // Null for a live source.
  PlayerStatus status_;             // With the results of the present pass.
  bool is_disturbed_ = false;       // In this pass, by a switch or by another choice of faults.
  Findings earlier_findings_;       // Of passes that saw more than the survey does.

  std::jthread thread_;  // Last, so that it ends first.
};

}  // namespace vpanel
