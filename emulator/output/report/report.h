#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "emulator/module/measurements.h"
#include "emulator/module/rules/verdict.h"
#include "panels/panel.h"

namespace vpanel {

struct Evidence;

/// The outcome of one run, for the writers below.
struct Report {
  Panel panel;
  std::string input;  ///< What was judged, for people.
  Measurements measurements;
  Findings findings;
  Policy policy;
  std::string input_error;  ///< Why the input could not be read to its end, if so. That fails.
  const Evidence* evidence = nullptr;  ///< Drawings and pictures for the HTML page.
  /// Lines of the summary that only some commands have: a label and a text.
  std::vector<std::pair<std::string, std::string>> notes;
  /// Lets such a command add to the JSON.
  std::function<void(nlohmann::ordered_json&)> amend_json;

  [[nodiscard]] Verdict verdict() const { return {panel, findings, policy}; }
  [[nodiscard]] bool passes() const { return input_error.empty() && verdict().passes(); }
};

/// A few lines for a terminal, with ANSI colours if `colored`.
std::string to_summary(const Report& report, bool colored);

/// For a command that adds keys of its own before it calls `to_text`.
nlohmann::ordered_json to_json_tree(const Report& report);
std::string to_text(const nlohmann::ordered_json& tree);

std::string to_json(const Report& report);

/// A test case for each rule; one that was not observed is skipped.
std::string to_junit(const Report& report);

/// One page that needs no other file and runs no script.
std::string to_html(const Report& report);

}  // namespace vpanel
