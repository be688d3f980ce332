// The calls of vpanel.h that read what a panel has made of its signals.

#include <algorithm>
#include <array>
#include <cmath>

#include "base/png.h"
#include "emulator/library/panel_handle.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"
#include "lvds/video/pixels.h"

using namespace vpanel;
using namespace vpanel::api;

namespace {

View to_view(int view) {
  require(view >= VP_VIEW_DATA && view <= VP_VIEW_GLASS, "the view is no vp_view");
  return static_cast<View>(view);
}

std::optional<Region> to_region(const vp_region* given, const WordImage& picture) {
  if (given == nullptr) return std::nullopt;
  const Region region{given->x, given->y, given->width, given->height};
  require(region.fits(picture.width, picture.height), "the region is not inside the frame");
  return region;
}

std::vector<Rule> to_rules(const char* name) {
  require(name != nullptr, "the rule is null");
  return as_argument([&] { return rules_named(name); });
}

vp_result to_result(Result result) {
  return result == Result::passed   ? VP_PASSED
         : result == Result::failed ? VP_FAILED
                                    : VP_NOT_OBSERVED;
}

Reference to_reference(const Bench& bench, const char* path, const vp_region* region,
                       int tolerance) {
  require(path != nullptr, "the path is null");
  require(tolerance >= 0 && tolerance <= 255, "the tolerance must be from 0 to 255");
  const std::optional<Region> part =
      bench.has_frame() ? to_region(region, *bench.latest_frame().picture) : std::nullopt;
  return {path, read_png(Input::open(path)), part, tolerance};
}

std::string to_plain_text(const Report& report) { return to_summary(report, /*colored=*/false); }

}  // namespace

vp_status vp_get_info(vp_panel* panel, vp_info* info) {
  return with_bench(panel, __func__, [&](const Bench& bench) { fill(info, bench.info()); });
}

vp_status vp_get_state(vp_panel* panel, vp_state* state) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    const Findings& findings = bench.findings();
    const Scene& scene = bench.emulator.controller().scene();
    const Measurements& measured = bench.emulator.measurements();
    fill(state,
         {.passing = bench.is_passing(),
          .running = scene.is_running,
          .video = scene.drive == Drive::scanning && bench.emulator.connector().video == true,
          .lit = scene.light.enabled,
          .finding_count = findings.all().size(),
          .frame_count = measured.frame_count,
          .stable_frames = bench.stable_frames(),
          .width = measured.width,
          .height = measured.height,
          .frame_rate_hz = measured.timing.frame_rate_hz.value_or(0)});
  });
}

vp_status vp_get_finding(vp_panel* panel, size_t index, vp_finding* finding) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    const std::vector<Finding>& all = bench.findings().all();
    require(index < all.size(), "there is no finding of that index");
    const Finding& one = all[index];
    const double none = std::nan("");
    fill(finding, {.rule = to_string(one.rule).data(),
                   .message = one.message.c_str(),
                   .fix = one.fix.c_str(),
                   .unit = one.unit.c_str(),
                   .is_error = one.severity == Severity::error,
                   .fails = bench.policy.fails(one),
                   .time = one.time_ps,
                   .count = one.count,
                   .measured = one.measured.value_or(none),
                   .min = one.min.value_or(none),
                   .max = one.max.value_or(none)});
  });
}

vp_status vp_waive(vp_panel* panel, const char* rule) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    to_rules(rule);
    bench.policy.waived.emplace_back(rule);
  });
}

vp_status vp_require(vp_panel* panel, const char* rule) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    to_rules(rule);
    bench.policy.required.emplace_back(rule);
  });
}

vp_status vp_count_findings(vp_panel* panel, const char* rule, size_t* count) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    require(count != nullptr, "the result is null");
    const std::vector<Rule> rules = to_rules(rule);
    *count = std::ranges::count_if(bench.findings().all(), [&](const Finding& finding) {
      return std::ranges::contains(rules, finding.rule);
    });
  });
}

vp_status vp_get_rule_count(vp_panel* panel, size_t* count) {
  return with_bench(panel, __func__, [&](const Bench& bench) {
    require(count != nullptr, "the result is null");
    *count = bench.verdict().outcomes().size();
  });
}

vp_status vp_get_rule(vp_panel* panel, size_t index, vp_rule* rule) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    const Verdict verdict = bench.verdict();
    require(index < verdict.outcomes().size(), "there is no rule of that index");
    const RuleOutcome& one = bench.lent_outcome = verdict.outcomes()[index];
    if (one.reason.empty() && one.seen.basis.empty())
      bench.lent_outcome.seen.basis = describe(one.seen);
    const double none = std::nan("");
    fill(rule, {.rule = to_string(one.rule).data(),
                .result = to_result(one.result),
                .fails = one.fails_run,
                .detail = (one.reason.empty() ? one.seen.basis : one.reason).c_str(),
                .unit = one.seen.unit.c_str(),
                .measured = one.seen.measured.value_or(none),
                .min = one.seen.min.value_or(none),
                .max = one.seen.max.value_or(none)});
  });
}

vp_status vp_set_strict(vp_panel* panel, int strict) {
  return with_bench(panel, __func__, [&](Bench& bench) { bench.policy.strict = strict != 0; });
}

vp_status vp_get_frame(vp_panel* panel, int view, uint8_t* rgb, size_t rgb_size) {
  return with_bench(panel, __func__, [&](const Bench& bench) {
    require(rgb != nullptr, "the buffer is null");
    const Image image = bench.picture(to_view(view));
    require(rgb_size >= image.rgb.size(), "the buffer is smaller than 3 x width x height");
    std::ranges::copy(image.rgb, rgb);
  });
}

vp_status vp_save_png(vp_panel* panel, int view, const char* path) {
  return with_bench(panel, __func__, [&](const Bench& bench) {
    require(path != nullptr, "the path is null");
    write_file(path, encode_png(bench.picture(to_view(view))));
  });
}

vp_status vp_get_crc(vp_panel* panel, const vp_region* region, uint32_t* crc) {
  return with_bench(panel, __func__, [&](const Bench& bench) {
    require(crc != nullptr, "the result is null");
    const PanelFrame& frame = bench.latest_frame();
    const std::optional<Region> part = to_region(region, *frame.picture);
    *crc = part ? data_crc(*frame.picture, frame.mapping, *part)
                : data_crc(*frame.picture, frame.mapping);
  });
}

vp_status vp_expect_png(vp_panel* panel, const char* path, const vp_region* region, int tolerance,
                        int* matches) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    require(matches != nullptr, "the result is null");
    *matches = bench.expect(to_reference(bench, path, region, tolerance));
  });
}

vp_status vp_shows_png(vp_panel* panel, const char* path, const vp_region* region, int tolerance,
                       int* shows) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    require(shows != nullptr, "the result is null");
    *shows = bench.shows(to_reference(bench, path, region, tolerance));
  });
}

vp_status vp_write_report(vp_panel* panel, int report, const char* path) {
  return with_bench(panel, __func__, [&](Bench& bench) {
    constexpr std::array kWriters{to_plain_text, to_json, to_junit, to_html};
    require(report >= 0 && report < std::ssize(kWriters), "the report is no vp_report");
    require(path != nullptr, "the path is null");
    write_file(path, bench.report(kWriters[report]));
  });
}
