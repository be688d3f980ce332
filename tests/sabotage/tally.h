#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

// The frame of the sabotage tests. Each takes sound inputs of one kind, breaks them in many ways
// with code of its own, runs them under `--strict`, and counts the verdicts here.

namespace vpanel {

/// How one run ended.
struct Judgement {
  bool passes = false;
  std::set<std::string> passed_rules;
  std::set<std::string> failed_rules;
  bool is_refused = false;
};

/// From the text of a JSON report. It expects each rule that passed to lie inside its limits.
Judgement judgement_of(const std::string& report);

/// Runs the program with `arguments`, and the second with `--strict` too. A refused input does not
/// pass.
Judgement judge_by_program(std::vector<std::string> arguments);
Judgement judge_strictly(std::vector<std::string> arguments);

class Tally {
 public:
  /// `kind` names the inputs in the printed figures, such as "words".
  explicit Tally(std::string kind) : kind_(std::move(kind)) {}

  /// `name` says how to make the input again: its seed and its faults.
  void add_sound(const std::string& name, const Judgement& judgement);
  void add_broken(const std::string& name, const std::vector<std::string>& broken_rules,
                  const Judgement& judgement);

  /// Prints the figures, and expects that no broken input passes with a broken rule shown as
  /// passed, that just `masked_count` of those that fail show one so, that at least 98 % fail, and
  /// that no sound one does.
  void expect_a_tight_gate(std::size_t masked_count = 0) const;

 private:
  std::string kind_;
  int sound_count_ = 0;
  int broken_count_ = 0;
  int named_count_ = 0;                    // Failed by a rule that was broken.
  std::vector<std::string> false_alarms_;  // Sound, and failed.
  std::vector<std::string> escapes_;       // Broken, and passed.
  std::vector<std::string> false_passes_;  // Those in which a broken rule passed too.
  std::vector<std::string> masked_;        // Failed, but a broken rule passed.
};

}  // namespace vpanel
