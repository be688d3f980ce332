#pragma once

#include "base/error.h"
#include "emulator/app/cli/command.h"
#include "panels/describe/description.h"
#include "panels/panel.h"

// Flags that mean the same on every command that has them.

namespace vpanel {

struct PanelFlags {
  std::string panel;
  std::string mapping;

  Flag panel_flag(bool required = false);
  Flag mapping_flag(std::string help = "Read the words in this mapping instead of the panel's own");

  /// The ideal panel if none was named.
  [[nodiscard]] Panel open() const;
  [[nodiscard]] std::optional<Mapping> chosen_mapping() const;
};

/// `-I` and `-D`.
FlagGroup tree_source_flags(PreprocessorOptions& options);

/// Throws Error for a time that is out of range.
Picoseconds time_of_flag(std::string_view flag, double time_s);

/// Throws Error unless `value` is between the two.
void require_range(std::string_view flag, double value, double least, double most);

}  // namespace vpanel
