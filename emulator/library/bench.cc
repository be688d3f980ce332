#include "emulator/library/bench.h"

#include <algorithm>

#include "emulator/glass/cpu/cpu_renderer.h"
#include "emulator/host/generator.h"
#include "emulator/library/boundary.h"
#include "emulator/library/scaler.h"
#include "lvds/findings/rule.h"
#include "lvds/video/pixels.h"
#include "panels/describe/edid.h"

namespace vpanel::api {

Bench::Bench(Panel given)
    : pipeline(std::move(given),
               {.input = "libvpanel", .collects_evidence = true, .needs_video = true}),
      cable(pipeline.inlet(),
            {default_links(emulator.panel()), lane_count(emulator.measurements().mapping)}) {
  pipeline.add_listener(*this);
  const Panel& panel = emulator.panel();
  info_ = {.name = panel.name.c_str(),
           .width = panel.geometry.width.value,
           .height = panel.geometry.height.value,
           .supply_v = panel.supply.nominal_v()};
  if (panel.is_ideal()) return;
  typical_mode_ = from_mode(typical_mode(panel), panel.interface.mapping.value);
  info_.typical_mode = &typical_mode_;
  try {
    const EdidBlock block = edid_of(panel);
    edid_.assign(block.begin(), block.end());
    info_.edid = edid_.data();
    info_.edid_size = edid_.size();
  } catch (const Error&) {
    return;  // The panel is of use without one.
  }
}

void Bench::on_scene(const Scene& scene, const Connector& /*connector*/) {
  // Ten times the slowest edge of a cell at room temperature.
  constexpr Picoseconds kMemoryPs = 120 * kMillisecond;
  steady_frames_.add(scene);
  scenes_.push_back(scene);
  while (scenes_.size() > 2 && scenes_[2].start_ps < scene.start_ps - kMemoryPs)
    scenes_.pop_front();
}

const PanelFrame& Bench::latest_frame() const {
  require(has_frame(), "no complete frame has been received", VP_ERROR_STATE);
  return latest_frame_;
}

Image Bench::picture(View view) const {
  if (view == View::data) return unmap_image(*latest_frame().picture, latest_frame().mapping);
  std::optional<Image> image;
  if (!scenes_.empty()) {
    const Picoseconds time_ps = std::max(certain_ps_ - 1, scenes_.back().start_ps);
    Screen screen(emulator.panel(),
                  {.view = view, .make_renderer = make_cpu_renderer, .at_ps = {time_ps}},
                  [&](const Shot& /*shot*/, const Image& shown) { image = shown; });
    for (const Scene& scene : scenes_) screen.on_scene(scene, {});
    screen.on_finish(time_ps + 5 * scenes_.back().frame.period_ps);
  }
  require(image.has_value(), "the panel has had neither power nor a frame", VP_ERROR_STATE);
  return *std::move(image);
}

Findings Bench::compare(Reference reference) {
  Expectation expectation(std::move(reference), {});
  expectation.on_frame(latest_frame());
  Findings result;
  expectation.report(result);
  // The picture of a finding stays; that of a mere comparison gives way to the next.
  if (emulator.settled_findings().find("picture.expect"_rule) == nullptr) {
    mismatch_ = expectation.mismatch();
  }
  return result;
}

bool Bench::expect(Reference reference) {
  const Findings result = compare(std::move(reference));
  for (const Remark& remark : result.remarks()) pipeline.note(remark);
  return result.all().empty();
}

bool Bench::shows(Reference reference) {
  // The emulator is up to two frames behind, so the cable has the last word on what is off.
  const bool is_driven =
      emulator.controller().scene().drive == Drive::scanning && emulator.connector().video == true;
  return has_frame() && is_driven && !cable.is_dark() &&
         compare(std::move(reference)).all().empty();
}

void Bench::advance_to(Picoseconds time_ps) {
  if (scaler && scaler->is_open) scaler->advance_to(time_ps);
  cable.advance_to(time_ps);
}

void Bench::finish() {
  cable.finish();
  pipeline.finish();
}

bool Bench::is_passing() {
  if (pipeline.is_finished()) return verdict().passes();
  return std::ranges::none_of(findings().all(),
                              [&](const Finding& one) { return policy.fails(one); });
}

const Findings& Bench::findings() {
  return findings_ = pipeline.is_finished()
                         ? verdict().findings()
                         : findings_so_far(pipeline.panel(), pipeline.findings_so_far(), policy);
}

std::string Bench::report(std::string (*write)(const Report&)) {
  Report report = pipeline.report(/*with_drawings=*/write == to_html);
  report.policy = policy;
  report.evidence->mismatch = mismatch_;
  return write(report);
}

}  // namespace vpanel::api
