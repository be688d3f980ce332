#include "emulator/app/commands.h"
#include "emulator/app/session.h"

namespace vpanel {

Command replay_command() {
  const auto session = std::make_shared<Session>();
  return {.name = "replay",
          .summary = "Show a capture as a panel would, and judge it by the datasheet",
          .groups = {{"Input",
                      {{.name = "INPUT", .target = &session->spec, .help = kSourceHelp},
                       session->panel.panel_flag(),
                       session->panel.mapping_flag(),
                       session->record_flag()}},
                     session->stretch_group(),
                     session->source.group(),
                     session->input.link_group(),
                     session->input.wiring.group(),
                     session->input.power_group(),
                     session->pictures.group(),
                     session->optics.group(),
                     session->reports.group()},
          .notes = kExitStatusHelp,
          .examples =
              {"vpanel replay dump.vcd.xz --panel M190E5-L0A --out frames/ --report report.json",
               "vpanel replay dump.fst --view data --expect golden.png --junit results.xml",
               "vpanel replay grab.words --panel M185B1-L01 --clock-hz 76e6 --from 1e-5 --crc -",
               "vpanel replay splash.png --power boot.csv --panel M190CGE-L23 --video boot.mp4",
               "vpanel replay --panel M185B1-L01 --frames 1 --out shots/ -- ./my_ui"},
          .run =
              [session] {
                if (session->source.name_of(session->spec).empty())
                  throw UsageError("INPUT is required, or a command after --", "vpanel replay");
                return session->run();
              },
          .trailing = &session->source.options.command};
}

}  // namespace vpanel
