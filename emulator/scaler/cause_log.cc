#include "emulator/scaler/cause_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {
namespace {

constexpr std::array<const char*, kSettingCount> kDeeds{"switched the supply",
                                                        "switched the backlight",
                                                        "set the PWM",
                                                        "switched the video",
                                                        "set the pixel clock",
                                                        "set the horizontal timing",
                                                        "set the vertical timing",
                                                        "set a sync",
                                                        "set the number of ports",
                                                        "set the mapping"};

}  // namespace

void CauseLog::add(Setting cause, Picoseconds time_ps, const mcs51::Backtrace& trace) {
  constexpr int kKeptAtEachEnd = 500;
  std::deque<Write>& writes = writes_[static_cast<int>(cause)];
  writes.push_back({time_ps, trace});
  if (std::ssize(writes) <= 2 * kKeptAtEachEnd) return;
  writes.erase(writes.begin() + kKeptAtEachEnd);
  writes[kKeptAtEachEnd - 1].precedes_gap = true;
}

const CauseLog::Write* CauseLog::latest(Setting cause, Picoseconds time_ps) const {
  const std::deque<Write>& writes = writes_[static_cast<int>(cause)];
  const auto next = std::ranges::upper_bound(writes, time_ps, {}, &Write::time_ps);
  return next == writes.begin() || std::prev(next)->precedes_gap ? nullptr : &*std::prev(next);
}

void CauseLog::explain(Findings& findings, const Symbols& symbols) const {
  Findings explained;
  for (Remark& remark : findings.remarks()) {
    if (auto* finding = std::get_if<Finding>(&remark)) {
      const Write* culprit = nullptr;
      const char* deed = nullptr;
      for (int index = 0; index < kSettingCount; ++index) {
        const auto cause = static_cast<Setting>(index);
        if (!info_of(finding->rule).set_by.contains(cause)) continue;
        const Write* write = latest(cause, finding->time_ps);
        if (write == nullptr || (culprit != nullptr && write->time_ps < culprit->time_ps)) continue;
        culprit = write;
        deed = kDeeds[index];
      }
      if (culprit != nullptr && culprit->trace.depth > 0) {
        finding->message +=
            fmt::format(" The firmware {} at {}.", deed, symbols.describe(culprit->trace));
      }
    }
    explained.take(remark);
  }
  findings = std::move(explained);
}

}  // namespace vpanel::rtd2660
