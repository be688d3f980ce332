#include <memory>

#include "base/error.h"
#include "base/output.h"
#include "emulator/app/backend_flags.h"
#include "emulator/app/commands.h"
#include "emulator/app/optics_flags.h"
#include "emulator/app/shared_flags.h"
#include "emulator/instruments/photometer/report.h"

namespace vpanel {
namespace {

struct MeasureFlags {
  PanelFlags panel;
  BackendFlags backend;
  std::string report;
  std::string html;
  OpticsFlags optics;
};

ExitStatus run_measure(const MeasureFlags& flags) {
  if (flags.report == "-" && flags.html == "-")
    throw Error("--report and --html cannot go to the same place");
  for (const std::string& path : {flags.report, flags.html}) {
    if (!path.empty()) check_writable(path);
  }
  const Panel panel = flags.panel.open();
  const measure::Measurement result =
      measure::measure_panel(panel, flags.optics.options(panel), flags.backend.factory());
  if (flags.report != "-" && flags.html != "-") write_file("-", to_table(result));
  if (!flags.report.empty()) write_file(flags.report, to_json(result));
  if (!flags.html.empty()) write_file(flags.html, to_html(result));
  return result.passed() ? ExitStatus::ok : ExitStatus::error_finding;
}

}  // namespace

Command measure_command() {
  const auto flags = std::make_shared<MeasureFlags>();
  return {
      .name = "measure",
      .summary = "Run the datasheet's optical procedures on the emulated glass",
      .groups = {{"Options",
                  {flags->panel.panel_flag(),
                   flags->backend.backend_flag(),
                   flags->backend.device_flag(),
                   {"--report", "FILE", &flags->report, "Write the results as JSON"},
                   {"--html", "FILE", &flags->html, "Write them as a page with plots"}}},
                 flags->optics.group()},
      .notes =
          "Every --effect but sticking is always on here. The exit status is 1 if a reading is "
          "outside the sheet's limits or, in the sheet's test conditions, not near its typical "
          "value (with --corner worst, its limit).",
      .examples = {"vpanel measure --panel M190E5-L0A",
                   "vpanel measure --panel M190EN04 --corner worst --html worst.html",
                   "vpanel measure --panel M190CGE-L23 --temperature 0 --report -"},
      .run = [flags] { return run_measure(*flags); },
  };
}

}  // namespace vpanel
