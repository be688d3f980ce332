#include "emulator/app/commands.h"
#include "emulator/app/invocation.h"

namespace vpanel {

Command run_command() {
  const auto flags = std::make_shared<Invocation>();
  flags->firmware.is_image = true;
  return {
      .name = "run",
      .summary = "Boot an RTD2660 scaler's firmware image against a panel, and judge what it sends",
      .groups = {{"Input",
                  {{.name = "IMAGE",
                    .target = &flags->spec,
                    .help = "The firmware, as a raw binary or Intel hex",
                    .required = true},
                   flags->panel.panel_flag(),
                   flags->panel.mapping_flag(),
                   {"--for", "SECONDS", &flags->duration_s,
                    "How much virtual time. Default: 5, or until after the last step or --at"},
                   {"--flash", "FILE", &flags->firmware.flash_path,
                    "Keep what the firmware stores in its flash and EEPROM here, between runs"},
                   {"--pins", "", &flags->firmware.lists_pins,
                    "List the edges of the pins around the start of video"},
                   flags->record_flag()}},
                 flags->firmware_group(),
                 flags->stretch_group(),
                 flags->pictures.group(),
                 flags->optics.group(),
                 flags->reports.group()},
      .notes =
          "The steps are: plug CONNECTOR MODE [PICTURE]; unplug CONNECTOR; press KEY [SECONDS]; "
          "power off; power on; expect lit; expect dark; expect picture PICTURE; expect color "
          "R,G,B. The last two may go on with region X,Y,WIDTH,HEIGHT and tolerance CODES.\n\n" +
          std::string(kExitStatusHelp),
      .examples =
          {"vpanel run firmware.bin --board pcb800099 --panel M190E5-L0A --for 5 --html boot.html",
           "vpanel run firmware.ihx --map firmware.map --panel M190CGE-L23 --scenario "
           "boot.scenario",
           "vpanel run firmware.bin --step '0 plug vga 1024x768@60' --at 4 --out frames/"},
      .run = [flags] { return flags->run(); }};
}

}  // namespace vpanel
