#pragma once

#include "emulator/host/live/live_source.h"
#include "emulator/pipeline/pipeline.h"
#include "panels/describe/description.h"

namespace vpanel {

/// A device tree or any other description. It sends nothing, and is judged on paper. On the ideal
/// panel, each LVDS panel of a tree is judged against the built-in panel that it names.
class DescriptionSource final : public LiveSource, public Witness {
 public:
  DescriptionSource(Pipeline& pipeline, Input input, const PreprocessorOptions& options);

  bool pump(StreamSink& sink) override;
  void add_findings(Findings& findings) const override;
  void describe(Report& report) const override;

 private:
  const OptionalRecording& recording_;
  Report judged_;
};

}  // namespace vpanel
