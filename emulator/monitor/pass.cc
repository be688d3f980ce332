#include "emulator/monitor/pass.h"

#include <algorithm>

namespace vpanel {

void add_new_findings(Findings& findings, const Findings& more) {
  for (const Finding& finding : more.all()) {
    const bool is_known = std::ranges::any_of(findings.all(), [&](const Finding& known) {
      return known.rule == finding.rule && known.severity == finding.severity &&
             known.subject == finding.subject;
    });
    if (!is_known) findings.add(finding);
  }
}

void Pass::on_frame(const PanelFrame& frame) {
  constexpr std::size_t kRecentFrames = 16;
  const Measurements& measured = pipeline_.module().measurements();
  if (!frames_.empty()) {
    // The length of a frame is known only once the next has begun.
    frames_.back().timing.v_total = measured.timing.v_total;
    frames_.back().timing.frame_rate_hz = measured.timing.frame_rate_hz;
    frames_.back().timing.vsync = measured.timing.vsync;
  }
  frames_.push_back({frame.start_ps, measured.link.value_or(LinkInfo{}), measured.timing});
  if (frames_.size() > kRecentFrames) frames_.pop_front();
}

void Pass::on_scene(const Scene& scene, const Connector& connector) {
  constexpr std::size_t kMaxPowerSteps = 1000;
  if (!start_ps_ && (scene.starts_frame || scene.has_power_signals)) start_ps_ = scene.start_ps;
  const PowerStep step{
      scene.start_ps,
      {connector.supply ? std::optional(connector.supply_is(Rail::Phase::on)) : std::nullopt,
       connector.video, connector.lit()}};
  if (power_.empty() || power_.back().levels != step.levels) power_.push_back(step);
  if (power_.size() > kMaxPowerSteps) power_.pop_front();
}

std::optional<SentFrame> Pass::frame_in(Picoseconds start_ps, Picoseconds end_ps) const {
  const auto frame = std::ranges::lower_bound(frames_, start_ps, {}, &SentFrame::start_ps);
  return frame != frames_.end() && frame->start_ps < end_ps ? std::optional(*frame) : std::nullopt;
}

Results Pass::results() const {
  const Picoseconds start_ps = start_ps_.value_or(0);
  return {.measurements = pipeline_.module().measurements(),
          .findings = pipeline_.findings(),
          .power = power_,
          .start_ps = start_ps,
          .end_ps = std::max(start_ps, pipeline_.module().now_ps()),
          .error = pipeline_.error()};
}

}  // namespace vpanel
