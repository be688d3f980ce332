#include "emulator/app/shared_flags.h"

#include <fmt/core.h>

#include "base/text.h"
#include "panels/catalog.h"

namespace vpanel {

Flag PanelFlags::panel_flag(bool required) {
  return {.name = "--panel",
          .value_name = "NAME",
          .target = &panel,
          .help = std::string("A built-in panel (see `vpanel panels`) or a panel file") +
                  (required ? "" : ". Without it, an ideal panel that takes any signal"),
          .required = required};
}

Flag PanelFlags::mapping_flag(std::string help) {
  return {"--mapping", "M", &mapping, std::move(help), {"vesa-24", "jeida-24", "jeida-18"}};
}

Panel PanelFlags::open() const { return panel.empty() ? ideal_panel() : open_panel(panel); }

std::optional<Mapping> PanelFlags::chosen_mapping() const {
  return mapping.empty() ? std::nullopt : std::optional(parse_mapping(mapping));
}

FlagGroup tree_source_flags(PreprocessorOptions& options) {
  return {
      "Device tree source",
      {{"-I", "DIR", &options.include_folders,
        "Look for includes here too. Those of a kernel or U-Boot checkout are found without it"},
       {"-D", "NAME[=VALUE]", &options.macros, "Define a macro"}}};
}

Picoseconds time_of_flag(std::string_view flag, double time_s) {
  require_range(flag, time_s, -to_seconds(kMaxTime), to_seconds(kMaxTime));
  return from_seconds(time_s);
}

void require_range(std::string_view flag, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw Error(fmt::format("{} is {}; it must be from {} to {}", flag, format_number(value),
                          format_number(least), format_number(most)));
}

}  // namespace vpanel
