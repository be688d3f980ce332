#include "base/version.h"
#include "emulator/app/cli/manual.h"
#include "emulator/app/commands.h"
#include "emulator/app/terminal.h"
#include "emulator/host/faults.h"
#include "emulator/host/live/media.h"
#include "lvds/findings/rule.h"
#include "panels/catalog.h"

namespace vpanel {
namespace {

Suggestions suggestions() {
  Suggestions words;
  for (const Panel& panel : builtin_panels()) words["--panel"].push_back(panel.name);
  for (const FaultInfo& fault : all_faults()) words["--fault"].emplace_back(fault.name);
  for (const Rule rule : all_rules()) words["--waive"].emplace_back(to_string(rule));
  words["--require"] = words["--waive"];
  words["NAME"] = words["--panel"];
  return words;
}

// Only the program with the window knows the flags of `monitor`.
ExitStatus print_description(const std::string& text) {
  if (!has_media()) throw Handover{};
  print(Stream::out, text);
  return ExitStatus::ok;
}

}  // namespace

Command manual_command(Command (*program)()) {
  return {.name = "manual",
          .summary = "Print the manual page",
          .examples = {"vpanel manual | man -l -"},
          .run = [program] { return print_description(manual_page(program(), kVersion)); }};
}

Command completion_command(Command (*program)()) {
  return {
      .name = "completion",
      .summary = "Print the script that completes commands, flags and panel names in Bash",
      .examples = {"source <(vpanel completion)"},
      .run = [program] { return print_description(bash_completion(program(), suggestions())); }};
}

}  // namespace vpanel
