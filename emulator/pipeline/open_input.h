#pragma once

#include "emulator/pipeline/board_source.h"
#include "panels/describe/description.h"

namespace vpanel {

struct InputOptions {
  SourceOptions source;
  FirmwareOptions firmware;
  PreprocessorOptions tree;
  bool refuses_ideal_panel = false;  ///< Unless the input is a description, which may name a panel.
};

/// Recognises what `spec` is, and connects it to `pipeline`, which then owns it: a firmware image,
/// a device tree or another description, or anything that `open_source` takes. Throws as that does.
LiveSource& open_input(const std::string& spec, const InputOptions& options, Pipeline& pipeline);

}  // namespace vpanel
