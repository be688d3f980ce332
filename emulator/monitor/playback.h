#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "emulator/host/faults.h"
#include "emulator/host/live/pacer.h"
#include "emulator/module/power/refresher.h"
#include "emulator/monitor/pass.h"
#include "emulator/monitor/switchboard.h"

// What passes between the player's thread and the window's.

namespace vpanel {

struct Controls {
  bool paused = false;  ///< A live source goes on being checked; only its picture stands.
  double speed = 1;
  bool loops = true;
  Switches switches;
  Faults faults;
  std::string recording_path;  ///< "" for none.

  bool operator==(const Controls&) const = default;
};

/// A frame period for the glass.
struct Showing {
  TimedRefresh period;
  std::shared_ptr<const Panel> panel;
  std::optional<SentFrame> frame;  ///< Unset if none arrived in this period.
  /// The period before, if the window has not seen that, lengthened by any others that it missed.
  /// The cells must go through it first.
  std::optional<Refresh> unseen;
  WallClock::time_point due;
};

/// The word that carried a pixel of the panel, with DE, HS and VS as they were sent. Unset where
/// no word did: off the panel, in the blanking of a smaller picture, or without video.
std::optional<Word> sent_word(const Showing& showing, int x, int y);

/// Among how many links the pixels of a row take turns. Requires a frame.
int links_of(const Showing& showing);

/// What a person sees of a scaler board. An Action refers to keys and connectors by their places.
struct BoardState {
  struct Connector {
    std::string name;
    std::optional<Mode> mode;  ///< Of the source that is plugged in.
  };

  std::string name;
  std::vector<std::string> keys;
  std::vector<Connector> connectors;
  bool has_power = true;
};

BoardState state_of(const rtd2660::Machine& machine);

struct PlayerStatus {
  /// Of a file, those of the whole of it, however it has been played. The findings that the user's
  /// switches and faults have caused are added.
  Results results;
  std::optional<double> judged_ratio;  ///< Set until all of a file has been judged.
  bool controller_failed = false;
  std::optional<BoardState> board;  ///< If the source is a firmware image.

  bool is_live = false;
  bool has_pixels_only = false;  ///< The mode is ours, and so can be given faults.
  std::string note;              ///< What the user should know about the source, or "".
  std::uint64_t skipped = 0;     ///< Periods that the window was too slow for.
  bool is_recording = false;
  /// The frame limit is reached, the program has ended, or the player failed.
  bool is_done = false;
};

}  // namespace vpanel
