#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "emulator/module/rules/wiring_rules.h"
#include "lvds/video/frame.h"

namespace vpanel {

/// Looks for faults of the wiring in the pictures that go by.
///
/// Every row of every frame is checked for dead lanes, which is cheap. The search for the smoothest
/// wiring is not, so it runs only where the picture has changed: at once if it was still before or
/// has become rougher, and else now and then, and on the last frame.
class PictureWatch {
 public:
  explicit PictureWatch(Findings& findings) : findings_(findings) {}

  /// `frame` is as it was sent, and may be incomplete.
  void examine(const Frame& frame, const Clues& clues, TakenMapping taken);

  /// Judges what a search of the words has found.
  void take(const Diagnosis& diagnosis, TakenMapping taken, Picoseconds time_ps);

  /// From now on it only looks for lanes that die.
  void trust_wiring() { trusts_wiring_ = true; }

  void finish();

  /// Adds what only the run as a whole can show.
  void report(Findings& findings) const;

 private:
  // A frame, with what it takes to judge it later.
  struct Sighting {
    std::shared_ptr<const WordImage> picture;
    Picoseconds time_ps = 0;
    Clues clues;
    TakenMapping taken;
    Image sample;                // Two dozen of its rows, as the panel takes them.
    std::vector<int> roughness;  // Of each of those.
  };

  void watch_lanes(const Sighting& now);
  void watch_changes(const Sighting& now);
  void search(const Sighting& sighting, const Rows& rows);
  [[nodiscard]] Rows changed_rows(const Sighting& now) const;

  // What searches may cost, in frames. A still picture saves up.
  static constexpr int kMostCredit = 384;

  Findings& findings_;
  std::optional<Sighting> last_;
  std::vector<int> searched_roughness_;  // Of the last frame that was searched.
  bool last_was_searched_ = false;
  bool trusts_wiring_ = false;
  int credit_ = kMostCredit;

  unsigned lived_ = 0;       // The lanes that have carried traffic.
  unsigned silent_now_ = 0;  // In the last picture that had something in it.
  std::optional<Picoseconds> lacks_lane_3_ps_;
};

}  // namespace vpanel
