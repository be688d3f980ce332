#pragma once

#include <optional>

#include "emulator/scaler/chip/display.h"
#include "lvds/findings/finding.h"
#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {

/// What the FIFO takes up, either way.
inline constexpr double kFifoLines = *info_of("frame_sync_lines"_quantity).limit.assumed_max;

/// By how many lines of the input the picture takes longer to send than to capture. Requires a
/// signal.
double lines_late(const Display& display, const Capture& capture);

/// Judges `firmware.frame_sync`. The chip has no frame buffer, so a clock that does not suit the
/// input tears the picture. The model shows it whole, which must not pass for a sound one.
///
/// Firmware finds that clock by trying, so only what it leaves standing is judged.
class FrameSyncWatch {
 public:
  /// From now on the chip shows that input at that timing.
  void show(Picoseconds time_ps, const Display& display, const Capture& capture);
  /// From now on it shows no input.
  void hide(Picoseconds time_ps) { change(time_ps, std::nullopt); }

  void report(Picoseconds now_ps, Findings& findings) const;

 private:
  void change(Picoseconds time_ps, std::optional<double> late);
  void judge_latest(Picoseconds end_ps, Findings& findings) const;

  std::optional<double> lines_late_;  // Unset unless an input is shown in frame sync.
  Picoseconds since_ps_ = 0;
  bool has_shown_input_ = false;
  Findings earlier_;
};

}  // namespace vpanel::rtd2660
