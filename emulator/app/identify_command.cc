#include <fmt/core.h>

#include "base/output.h"
#include "base/png.h"
#include "base/text.h"
#include "emulator/app/commands.h"
#include "emulator/app/invocation.h"
#include "emulator/app/signal_list.h"
#include "emulator/app/terminal.h"
#include "emulator/instruments/identify/identification.h"
#include "emulator/module/rules/wiring_rules.h"
#include "lvds/capture/open.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

std::string replay_flags(const Invocation& flags, const std::string& wire_flags,
                         const Diagnosis& diagnosis) {
  const StreamOptions& given = flags.input.options.stream;
  std::string text = wire_flags.empty() ? "" : " " + wire_flags;
  if (given.links) text += fmt::format(" --links {}", *given.links);
  if (given.clock_hz) text += fmt::format(" --clock-hz {}", *given.clock_hz);
  if (!flags.input.word_layout.empty()) text += " --word-layout " + flags.input.word_layout;
  if (flags.from_s) text += fmt::format(" --from {}", *flags.from_s);
  if (flags.to_s) text += fmt::format(" --to {}", *flags.to_s);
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
  IdentifySection& section =
      report.identify.emplace(std::string(confidence_of(found)), flags, found.accepting_panels);
  for (const Trait trait : kTraits) {
    const std::string rule(to_string(rule_of(trait)));
    const std::string evidence = evidence_for(diagnosis, trait, found.reference);
    report.notes.emplace_back(trait == kTraits[0] ? "because" : "",
                              fmt::format("{:<20}{}", rule, evidence));
    section.evidence.emplace_back(rule, evidence);
    if (!diagnosis.knows(trait)) section.undetermined.push_back(rule);
  }
  report.notes.emplace_back("overall", fmt::format("{} confidence", confidence_of(found)));
  if (!diagnosis.is_conclusive() && diagnosis.link.wiring_known) {
    report.notes.back().second +=
        "; to settle the rest, give --expect, or show `vpanel generate --pattern wiring`";
  }
  report.notes.emplace_back("fits", found.accepting_panels.empty()
                                        ? "no built-in panel"
                                        : join(found.accepting_panels, ", "));
  report.notes.emplace_back("replay", replay + " " + flags);
}

void write_pictures(const std::string& folder, const Evidence& evidence) {
  if (const auto& meant = evidence.corrected_frame)
    write_file(folder + "/frame_000000.png", encode_png(*meant));
  if (evidence.last_frame) write_file(folder + "/as_shown.png", encode_png(*evidence.last_frame));
}

ExitStatus run_identify(Invocation& flags) {
  const std::string& folder = flags.pictures.folder;
  flags.reports.validate();
  if (!folder.empty()) check_writable(folder + "/frame_000000.png");
  const Panel panel = flags.panel.open();
  std::optional<Image> expected;
  if (!flags.pictures.expect_path.empty())
    expected = read_png(Input::open(flags.pictures.expect_path));

  std::string wire_flags;
  InputOptions options = flags.input_options();
  options.source.stream.wires.any_order = true;
  options.source.stream.on_link_found = [&](const std::string& found) { wire_flags = found; };
  Pipeline pipeline(panel, flags.pipeline_options(panel));
  flags.open(options, pipeline);

  Identification found = identify(pipeline, flags.panel.chosen_mapping(), expected);
  if (found.diagnosis) {
    const std::string panel_flag =
        flags.panel.panel.empty() ? "" : " --panel " + shell_word(flags.panel.panel);
    describe(found, replay_flags(flags, wire_flags, *found.diagnosis),
             "vpanel replay " + shell_word(flags.spec) + panel_flag, found.report);
  }
  if (!folder.empty()) write_pictures(folder, *found.report.evidence);
  return flags.reports.deliver(std::move(found.report));
}

}  // namespace

Command identify_command() {
  const auto flags = std::make_shared<Invocation>();
  const auto lists = std::make_shared<bool>();
  return {
      .name = "identify",
      .summary = "Work out an unknown or miswired link, and what to change",
      .groups = {{"Input",
                  {{.name = "INPUT",
                    .target = &flags->spec,
                    .help = "A waveform, a .lvds recording or raw .words; - for standard input",
                    .required = true},
                   {"--list", "", lists.get(), "Only list a waveform's signals and time base"},
                   flags->panel.panel_flag(),
                   flags->panel.mapping_flag("The mapping that the panel takes, if not its own"),
                   {"--expect", "PNG", &flags->pictures.expect_path,
                    "The picture that the host is showing, which settles every case"},
                   {"--out", "DIR", &flags->pictures.folder,
                    "Write the corrected picture as frame_000000.png, and what the panel gets as "
                    "as_shown.png"}}},
                 flags->stretch_group(),
                 flags->input.link_group(),
                 flags->reports.group()},
      .examples = {"vpanel identify capture.sr --panel M190E5-L0A",
                   "vpanel identify dump.vcd --expect splash.png --out found/",
                   "vpanel identify --list scope.csv"},
      .run = [flags, lists] {
        if (!*lists) return run_identify(*flags);
        print(Stream::out, list_signals(open_capture(flags->spec)->header()));
        return ExitStatus::ok;
      }};
}

}  // namespace vpanel
