#include "emulator/app/commands.h"
#include "emulator/app/invocation.h"

namespace vpanel {

Command replay_command() {
  const auto flags = std::make_shared<Invocation>();
  return {.name = "replay",
          .summary = "Show a capture as a panel would, and judge it by the datasheet",
          .groups = {{"Input",
                      {{.name = "INPUT", .target = &flags->spec, .help = kSourceHelp},
                       flags->panel.panel_flag(),
                       flags->panel.mapping_flag(),
                       flags->record_flag()}},
                     flags->stretch_group(),
                     flags->input.source_group(),
                     flags->input.link_group(),
                     flags->input.wiring.group(),
                     flags->input.power_group(),
                     flags->pictures.group(),
                     flags->optics.group(),
                     flags->reports.group()},
          .notes = kExitStatusHelp,
          .examples =
              {"vpanel replay dump.vcd.xz --panel M190E5-L0A --out frames/ --report report.json",
               "vpanel replay dump.fst --view data --expect golden.png --junit results.xml",
               "vpanel replay grab.words --panel M185B1-L01 --clock-hz 76e6 --from 1e-5 --crc -",
               "vpanel replay splash.png --power boot.csv --panel M190CGE-L23 --video boot.mp4",
               "vpanel replay --panel M185B1-L01 --frames 1 --out shots/ -- ./my_ui"},
          .run =
              [flags] {
                if (flags->input.name_of(flags->spec).empty())
                  throw UsageError("INPUT is required, or a command after --", "vpanel replay");
                return flags->run();
              },
          .trailing = &flags->input.options.command};
}

}  // namespace vpanel
