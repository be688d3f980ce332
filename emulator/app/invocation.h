#pragma once

#include "emulator/app/input_flags.h"
#include "emulator/app/optics_flags.h"
#include "emulator/app/picture_outputs.h"
#include "emulator/app/report_flags.h"
#include "emulator/pipeline/open_input.h"

namespace vpanel {

/// The flags of every command that judges an input. Each command offers those that it has a use
/// for, and the rest keep their defaults.
struct Invocation {
  std::string spec;
  std::string record_path;
  std::optional<double> from_s;
  std::optional<double> to_s;
  std::optional<double> duration_s;
  PanelFlags panel;
  InputFlags input;
  FirmwareOptions firmware;
  PreprocessorOptions tree;
  PictureFlags pictures;
  OpticsFlags optics;
  ReportFlags reports;
  bool refuses_ideal_panel = false;

  Flag record_flag();
  FlagGroup stretch_group();
  FlagGroup firmware_group();

  /// These two throw Error for a value that will not do.
  [[nodiscard]] InputOptions input_options() const;
  [[nodiscard]] PipelineOptions pipeline_options(const Panel& judged) const;

  /// Opens the input, and removes the frames that an earlier run left in `--out`.
  LiveSource& open(const InputOptions& options, Pipeline& pipeline) const;

  /// Judges the input to its end, and writes the pictures and the reports.
  ExitStatus run();
};

}  // namespace vpanel
