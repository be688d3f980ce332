#include "emulator/pipeline/description_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/error.h"
#include "emulator/module/rules/description_rules.h"
#include "panels/describe/convert.h"

namespace vpanel {
namespace {

Measurements stated_by(const Description& description, const Panel& panel) {
  Measurements stated;
  if (description.has_mode()) {
    const Mode mode = link_mode(panel, description);
    stated = {.timing = timing_of(mode), .width = mode.width(), .height = mode.height()};
  }
  if (!description.mappings.empty()) {
    stated.mapping = description.mappings.back().mapping;  // The transmitter's word is the last.
    stated.link = {description.links ? description.links->count : panel.interface.links.value,
                   lane_count(stated.mapping)};
  }
  return stated;
}

/// Names each display of which no mode was judged, or each such mode where a file has no displays.
void note_passed_over(const std::vector<Description>& all, const std::vector<Description>& chosen,
                      Findings& findings) {
  const auto name_of = [](const Description& one) {
    return one.display.empty() ? one.place : one.display;
  };
  for (const Description& one : all) {
    if (std::ranges::contains(chosen, name_of(one), name_of)) continue;
    findings.use({"", name_of(one),
                  one.has_mode() ? fmt::format("{} x {}, taken to be for another panel",
                                               one.pixels.width(), one.pixels.height())
                                 : "taken to be another panel"});
  }
}

Report check_against(const Panel& panel, const std::vector<Description>& all) {
  const std::vector<Description> chosen = descriptions_for(panel, all);
  Report report{.panel = panel, .measurements = stated_by(chosen.front(), panel)};
  for (const Description& description : chosen) {
    check_description(panel, description, report.findings);
  }
  note_passed_over(all, chosen, report.findings);
  return report;
}

Panel check_against_own_panel(const Description& description, Report& report) {
  if (!description.is_lvds || (description.format != DescriptionFormat::device_tree &&
                               description.format != DescriptionFormat::allwinner)) {
    throw Error(description.place, fmt::format("this {} names no LVDS panel; give --panel",
                                               to_string(description.format)));
  }
  if (const std::optional<Panel> panel = panel_named_by(description)) {
    check_description(*panel, description, report.findings);
    return *panel;
  }
  if (!description.has_mode()) {
    if (!std::ranges::contains(description.remarks.all(), Severity::error, &Finding::severity)) {
      throw unknown_panel_error(description);
    }
    // No panel would work, so it does not matter which is meant.
    check_description(ideal_panel(), description, report.findings);
    return ideal_panel();
  }
  report.notes.emplace_back("note", description.display +
                                        " names no built-in panel, so its timing is held against "
                                        "no limits; give --panel");
  return check_description_alone(description, report.findings);
}

Report check_against_own_panels(const std::vector<Description>& all) {
  Report report;
  for (const Description& description : all) {
    const Panel panel = check_against_own_panel(description, report);
    if (&description == &all.front()) {
      report.panel = panel;
      report.measurements = stated_by(description, panel);
    } else {
      report.notes.emplace_back(
          "also", fmt::format("{} is judged against {}", description.display, panel.name));
    }
  }
  return report;
}

}  // namespace

DescriptionSource::DescriptionSource(Pipeline& pipeline, Input input,
                                     const PreprocessorOptions& options)
    : recording_(pipeline.recording()) {
  const std::vector<Description> all = read_descriptions(std::move(input), options);
  const Panel& panel = pipeline.panel();
  judged_ = panel.is_ideal() ? check_against_own_panels(all) : check_against(panel, all);
}

bool DescriptionSource::pump(StreamSink& /*sink*/) {
  if (recording_.is_on()) throw Error("a description has no stream to record");
  return false;
}

void DescriptionSource::add_findings(Findings& findings) const {
  for (const Remark& remark : judged_.findings.remarks()) findings.take(remark);
}

void DescriptionSource::describe(Report& report) const {
  report.panel = judged_.panel;
  report.measurements = judged_.measurements;
  report.notes = judged_.notes;
}

}  // namespace vpanel
