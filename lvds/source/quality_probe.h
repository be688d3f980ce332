#pragma once

#include <span>
#include <string>
#include <vector>

#include "lvds/link/quality.h"
#include "lvds/stream/exhibit.h"

namespace vpanel {

/// Measures all the edges and levels of a serial link, in stretches of some dozen lines, and keeps
/// a little of it for a report to draw.
class QualityProbe {
 public:
  /// A pair that was sampled in volts.
  struct AnalogPair {
    int channel = 0;
    int link = 0;
    bool is_clock = false;
    std::string label;
  };

  /// `tick_ps` is how well an edge's time is known.
  QualityProbe(std::vector<LinkWires> links, const LinkInfo& link, double tick_ps,
               const std::vector<AnalogPair>& pairs);

  /// Ignores a sample of any other channel.
  void add(const Sample& sample);
  void add(const WordRun& run);

  /// Sends measurements whenever a stretch is full.
  void add(std::span<const Row> rows, StreamSink& sink);

  /// Sends those of what is left, at a gap or at the end.
  void flush(StreamSink& sink);

 private:
  struct Scope {
    AnalogPair pair;
    std::vector<Sample> recent;
    std::vector<Sample> busiest;  // Of this stretch, if that is busier than the eye so far.
    int most_switches = 0;
  };

  void measure_recent(Scope& scope);
  void draw_eye(Scope& scope, Eye& eye) const;
  void measure(StreamSink& sink);

  std::vector<LinkWires> links_;
  double tick_ps_;
  std::vector<Row> rows_;
  std::vector<Scope> scopes_;
  std::vector<PairLevels> levels_;  // Of this stretch.
  LinkView view_;
  bool view_has_line_ = false;
  bool view_is_new_ = false;
};

}  // namespace vpanel
