#pragma once

#include <memory>
#include <string>

#include "emulator/module/measurements.h"
#include "emulator/module/rules/verdict.h"
#include "panels/panel.h"

namespace vpanel {

struct Evidence;

// The sections of the JSON that only some runs have. docs/reports.md describes their keys.

struct FirmwareSection {
  std::string board;
  std::uint64_t instructions = 0;
  std::string activity;
  std::string why_no_video;
  std::vector<std::string> pins;
  std::vector<std::string> unmodelled;
};

struct IdentifySection {
  std::string confidence;
  std::string flags;
  std::vector<std::string> accepted_by;
  std::vector<std::pair<std::string, std::string>> evidence;  ///< By rule.
  std::vector<std::string> undetermined;
};

struct MonitorSection {
  std::uint64_t presented = 0;
  std::uint64_t skipped = 0;
  double presented_hz = 0;
  double latency_ms = 0;
  std::string renderer;
};

/// The outcome of one run, for the writers below.
struct Report {
  Panel panel;
  std::string input;  ///< What was judged, for people.
  Measurements measurements;
  Findings findings;
  Policy policy;
  std::string input_error;  ///< Why the input could not be read to its end, if so. That fails.
  Stretch stretch;
  std::shared_ptr<Evidence> evidence;  ///< Drawings and pictures for the HTML page. May be null.

  /// Lines of the summary that only some runs have: a label and a text.
  std::vector<std::pair<std::string, std::string>> notes;
  std::optional<FirmwareSection> firmware;
  std::optional<IdentifySection> identify;
  std::optional<MonitorSection> monitor;

  [[nodiscard]] Verdict verdict() const { return {panel, findings, policy}; }
  [[nodiscard]] bool passes() const { return input_error.empty() && verdict().passes(); }
};

/// A few lines for a terminal, with ANSI colours if `colored`.
std::string to_summary(const Report& report, bool colored);

std::string to_json(const Report& report);

/// A test case for each rule; one that was not observed is skipped.
std::string to_junit(const Report& report);

/// One page that needs no other file and runs no script.
std::string to_html(const Report& report);

}  // namespace vpanel
