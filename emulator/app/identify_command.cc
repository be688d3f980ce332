#include "emulator/app/identify_command.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/interrupt.h"
#include "base/png.h"
#include "base/text.h"
#include "base/unicode.h"
#include "emulator/app/input_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/report_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/signal_list.h"
#include "emulator/app/terminal.h"
#include "emulator/instruments/identify/identification.h"
#include "emulator/module/rules/wiring_rules.h"
#include "emulator/output/report/evidence.h"
#include "lvds/capture/open.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

struct IdentifyFlags {
  std::string path;
  bool list = false;
  std::string expect_path;
  std::string folder;
  PanelFlags panel;
  InputFlags input;
  ReportFlags reports;
};

// Returns why the input could not be read as far as was wanted, or "".
std::string take_excerpt(Source& source, Excerpt& excerpt) {
  try {
    while (!excerpt.is_full() && source.pump(excerpt)) {
      if (interrupted()) throw Error("interrupted");
    }
  } catch (const Error& error) {
    if (excerpt.words().empty()) throw;
    return error.what();
  }
  return "";
}

std::string replay_flags(const IdentifyFlags& flags, const std::string& wire_flags,
                         const Diagnosis& diagnosis) {
  const StreamOptions& given = flags.input.options;
  std::string text = wire_flags.empty() ? "" : " " + wire_flags;
  if (given.links) text += fmt::format(" --links {}", *given.links);
  if (given.clock_hz) text += fmt::format(" --clock-hz {}", *given.clock_hz);
  if (!flags.input.word_layout.empty()) text += " --word-layout " + flags.input.word_layout;
  text += flags_of(diagnosis.wiring, diagnosis.link.links);
  if (diagnosis.knows(Trait::mapping))
    text += fmt::format(" --mapping {}", to_string(diagnosis.mapping));
  return text.erase(0, 1);
}

void describe(const Identification& found, const std::string& flags, const std::string& replay,
              Report& report) {
  const Diagnosis& diagnosis = *found.diagnosis;
  const std::string mapping(to_string(diagnosis.mapping));
  report.notes.emplace_back(
      "host", fmt::format("sends {}", diagnosis.knows(Trait::mapping)
                                          ? mapping
                                          : "a mapping that this picture does not reveal"));
  nlohmann::ordered_json details{{"confidence", confidence_of(found)},
                                 {"flags", flags},
                                 {"accepted_by", found.accepting_panels}};
  for (const Trait trait : kTraits) {
    const std::string rule(to_string(rule_of(trait)));
    const std::string evidence = evidence_for(diagnosis, trait, found.reference);
    report.notes.emplace_back(trait == kTraits[0] ? "because" : "",
                              fmt::format("{:<20}{}", rule, evidence));
    details["evidence"][rule] = evidence;
    if (!diagnosis.knows(trait)) details["undetermined"].push_back(rule);
  }
  if (!details.contains("undetermined")) details["undetermined"] = nlohmann::ordered_json::array();
  report.notes.emplace_back("overall", fmt::format("{} confidence", confidence_of(found)));
  if (!diagnosis.is_conclusive() && diagnosis.link.wiring_known) {
    report.notes.back().second +=
        "; to settle the rest, give --expect, or show `vpanel generate --pattern wiring`";
  }
  report.notes.emplace_back("fits", found.accepting_panels.empty()
                                        ? "no built-in panel"
                                        : join(found.accepting_panels, ", "));
  report.notes.emplace_back("replay", replay + " " + flags);
  report.amend_json = [details, knows_mapping =
                                    diagnosis.knows(Trait::mapping)](nlohmann::ordered_json& json) {
    if (!knows_mapping) json["link"]["mapping"] = nullptr;
    json["identify"] = details;
  };
}

void write_pictures(const std::string& folder, const Identification& found) {
  if (found.corrected) write_file(folder + "/frame_000000.png", encode_png(*found.corrected));
  if (found.shown) write_file(folder + "/as_shown.png", encode_png(*found.shown));
}

ExitStatus run_identify(IdentifyFlags& flags) {
  if (flags.list) {
    print(Stream::out, list_signals(open_capture(flags.path)->header()));
    return ExitStatus::ok;
  }
  flags.reports.validate();
  if (!flags.folder.empty()) check_writable(flags.folder + "/frame_000000.png");
  clear_frames(flags.folder);
  const Panel panel = flags.panel.open();
  std::optional<Image> expected;
  if (!flags.expect_path.empty()) expected = read_png(Input::open(flags.expect_path));

  Report report{panel, flags.path};
  std::string wire_flags;
  StreamOptions options = flags.input.resolve(flags.panel);
  options.wires.any_order = true;
  options.on_link_found = [&](const std::string& found) { wire_flags = found; };
  std::optional<LinkView> view;
  options.on_view = [&](const LinkView& better) { view = better; };
  Excerpt excerpt;
  report.input_error = take_excerpt(*open_stream(flags.path, panel, options), excerpt);

  const std::optional<Mapping> taken =
      panel.is_ideal() ? options.mapping : options.mapping.value_or(panel.interface.mapping.value);
  const Identification found = identify(excerpt, panel, taken, expected);
  report.measurements = found.measurements;
  report.findings = found.findings;
  if (found.diagnosis) {
    const std::string panel_flag =
        flags.panel.panel.empty() ? "" : " --panel " + shell_word(flags.panel.panel);
    describe(found, replay_flags(flags, wire_flags, *found.diagnosis),
             "vpanel replay " + shell_word(flags.path) + panel_flag, report);
  }
  if (!flags.folder.empty()) write_pictures(flags.folder, found);
  const Evidence evidence{
      .link = view, .last_frame = found.shown, .corrected_frame = found.corrected};
  report.evidence = &evidence;
  return flags.reports.deliver(std::move(report));
}

}  // namespace

Command identify_command() {
  const auto flags = std::make_shared<IdentifyFlags>();
  return {
      .name = "identify",
      .summary = "Work out an unknown or miswired link, and what to change",
      .groups = {{"Input",
                  {{.name = "INPUT",
                    .target = &flags->path,
                    .help = "A waveform, a .lvds recording or raw .words; - for standard input",
                    .required = true},
                   {"--list", "", &flags->list, "Only list a waveform's signals and time base"},
                   flags->panel.panel_flag(),
                   flags->panel.mapping_flag("The mapping that the panel takes, if not its own"),
                   {"--expect", "PNG", &flags->expect_path,
                    "The picture that the host is showing, which settles every case"},
                   {"--out", "DIR", &flags->folder,
                    "Write the corrected picture as frame_000000.png, and what the panel gets as "
                    "as_shown.png"}}},
                 flags->input.link_group(),
                 flags->reports.group()},
      .examples = {"vpanel identify capture.sr --panel M190E5-L0A",
                   "vpanel identify dump.vcd --expect splash.png --out found/",
                   "vpanel identify --list scope.csv"},
      .run = [flags] { return run_identify(*flags); }};
}

}  // namespace vpanel
