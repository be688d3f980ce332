#include "emulator/scaler/chip/frame_sync_watch.h"

#include <fmt/core.h>

#include <cmath>

#include "emulator/module/rules/judge.h"
#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {
namespace {

constexpr Picoseconds kStandingPs = 500 * kMillisecond;

}  // namespace

double lines_late(const Display& display, const Capture& capture) {
  const double sending_s = display.v.picture_size() * display.line_period_s();
  return sending_s / line_period_s(capture.signal->mode) - capture.height;
}

void FrameSyncWatch::show(Picoseconds time_ps, const Display& display, const Capture& capture) {
  has_shown_input_ = true;
  change(time_ps,
         display.follows_input ? std::optional(lines_late(display, capture)) : std::nullopt);
}

void FrameSyncWatch::change(Picoseconds time_ps, std::optional<double> late) {
  if (late == lines_late_) return;
  judge_latest(time_ps, earlier_);
  lines_late_ = late;
  since_ps_ = time_ps;
}

void FrameSyncWatch::judge_latest(Picoseconds end_ps, Findings& findings) const {
  if (!lines_late_ || end_ps - since_ps_ < kStandingPs) return;
  const double lines = std::round(std::abs(*lines_late_) * 100) / 100;
  const bool is_slow = *lines_late_ > 0;
  static const Limits kOfAnyPanel(ideal_panel());
  Judge(kOfAnyPanel, findings)(
      Measurement::at(since_ps_, "frame_sync_lines"_quantity, lines), [&](Finding& finding) {
        finding.message = fmt::format(
            "The picture is sent {:.4g} of the input's lines {} than it is "
            "captured, and the FIFO takes up about {}. A chip would tear it.",
            lines, is_slow ? "slower" : "faster", kFifoLines);
        finding.fix =
            fmt::format("{} the pixel clock until bits 0 and 1 of register 0x02 stay clear.",
                        is_slow ? "Raise" : "Lower");
      });
}

void FrameSyncWatch::report(Picoseconds now_ps, Findings& findings) const {
  for (const Remark& remark : earlier_.remarks()) findings.take(remark);
  judge_latest(now_ps, findings);
  if (!has_shown_input_ || findings.has_judged("firmware.frame_sync"_rule)) return;
  findings.miss({"firmware.frame_sync"_rule,
                 "An input was shown, but never for half a second at one clock in frame sync "
                 "(0x28 bit 3). Without frame sync a chip tears the picture, and the model does "
                 "not."});
}

}  // namespace vpanel::rtd2660
