#include "emulator/app/commands.h"
#include "emulator/app/invocation.h"

namespace vpanel {

Command check_command() {
  const auto flags = std::make_shared<Invocation>();
  flags->refuses_ideal_panel = true;
  flags->input.options.stream.expects_link = false;
  return {
      .name = "check",
      .summary = "Judge a power trace, device tree, EDID or modeline against a panel",
      .groups =
          {{"Input",
            {{.name = "FILE",
              .target = &flags->spec,
              .help = "A power trace: CSV with time_s,vcc,data,backlight, or those signals in any "
                      "capture format. Or a device tree, an EDID, a modeline, the mode that a "
                      "running board prints, or anything that `replay` takes. - is standard input",
              .required = true},
             {"MORE", "", &flags->input.options.stream.more_paths,
              "The other files of a power trace that has a file for each channel"},
             {"--panel", "NAME", &flags->panel.panel,
              "A built-in panel (see `vpanel panels`) or a panel file. A device tree can name its "
              "own"},
             flags->panel.mapping_flag()}},
           flags->stretch_group(),
           flags->input.power_group(),
           flags->input.link_group(),
           tree_source_flags(flags->tree),
           flags->reports.group()},
      .notes = kExitStatusHelp,
      .examples = {"vpanel check boot.csv --panel M190CGE-L23 --html boot.html",
                   "vpanel check scope.csv --panel M190EN04 --vcc CH1 --data CH2 --backlight CH3",
                   "vpanel check board.dtb", "vpanel check board.dts --panel M190E5-L0A"},
      .run = [flags] { return flags->run(); }};
}

}  // namespace vpanel
