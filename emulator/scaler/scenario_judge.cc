#include "emulator/scaler/scenario_judge.h"

#include <fmt/core.h>

#include <utility>

#include "base/overloaded.h"
#include "base/text.h"
#include "base/unicode.h"
#include "emulator/host/patterns.h"
#include "emulator/output/report/expectation.h"
#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {
namespace {

constexpr std::uint64_t kSteadyFrames = 3;

Image reference_image(const Expect& expect, int width, int height) {
  return std::visit(
      Overloaded{[&](const std::string& name) { return make_pattern(name, width, height).draw(0); },
                 [](const std::shared_ptr<const Image>& image) { return *image; },
                 [&](Rgb color) {
                   Image image = Image::black(width, height);
                   for (std::size_t i = 0; i < image.rgb.size(); ++i) image.rgb[i] = color[i % 3];
                   return image;
                 }},
      expect.picture);
}

Finding failure(const Step& step, const std::string& cause, const char* fix) {
  return {.rule = "scenario.expect"_rule,
          .time_ps = step.time_ps,
          .message = printable(fmt::format("`{}` ({}) failed. {}", step.text, step.place, cause)),
          .fix = fix,
          .subject = step.place};
}

}  // namespace

void ScenarioJudge::on_scene(const Scene& scene, const Connector& connector) {
  judge_until(scene.start_ps - 1);
  scene_ = scene;
  light_is_on_ = connector.lit().value_or(true);
  steady_frames_.add(scene);
  has_been_lit_ |= steady_frames_.count() > 0;
}

void ScenarioJudge::on_finish(Picoseconds time_ps) {
  judge_until(time_ps);
  for (const Step& step : std::exchange(waiting_, {})) {
    failures_.push_back(failure(step, "The run ended before its time.",
                                "Let it run for longer: give `--for` more time, or leave it out."));
  }
}

std::string ScenarioJudge::why_unlit() const {
  if (!scene_.is_running) return "The panel has no supply.";
  if (scene_.drive != Drive::scanning || !scene_.frame.picture) return "The panel shows no video.";
  return light_is_on_ ? "" : "The backlight is off.";
}

std::string ScenarioJudge::why_unmet(const Expect& expect) {
  if (expect.kind == Expect::Kind::dark) return light_is_on_ ? "The backlight is on." : "";
  if (std::string why = why_unlit(); !why.empty()) return why;
  if (expect.kind == Expect::Kind::lit)
    return steady_frames_.count() < kSteadyFrames ? "The last three frames were not lit and alike."
                                                  : "";
  const WordImage& shown = *scene_.frame.picture;
  Expectation comparison(
      {"the expected picture", reference_image(expect, shown.width, shown.height), expect.region,
       expect.tolerance},
      {});
  comparison.on_frame(scene_.frame);
  Findings result;
  comparison.report(result);
  if (!mismatch_) mismatch_ = comparison.mismatch();
  return result.all().empty() ? "" : result.all().front().message;
}

void ScenarioJudge::judge_until(Picoseconds time_ps) {
  for (; !waiting_.empty() && waiting_.front().time_ps <= time_ps; waiting_.pop_front()) {
    const auto* expect = std::get_if<Expect>(&waiting_.front().what);
    if (expect == nullptr) continue;
    const std::string why = why_unmet(*expect);
    if (why.empty()) {
      ++met_;
    } else {
      failures_.push_back(failure(
          waiting_.front(), why, "Look at that moment with `--at`, or allow the firmware longer."));
    }
  }
}

void ScenarioJudge::report(Findings& findings) const {
  for (const Finding& finding : failures_) findings.add(finding);
  if (met_ == 0) return;
  findings.observe({.rule = "scenario.expect"_rule,
                    .basis = fmt::format("The panel met {}.", counted(met_, "expectation"))});
}

}  // namespace vpanel::rtd2660
