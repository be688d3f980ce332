#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "base/time.h"
#include "lvds/findings/rule_info.h"

namespace vpanel {

/// Places in the table of rules. See rule.h, which only the code that names one needs.
enum class Rule : std::uint8_t;
enum class Quantity : std::uint16_t;

/// A datasheet's limit or order gives an error; an assumed limit or an inference, a warning.
enum class Severity { warning, error };

std::string_view to_string(Severity severity);

/// One way in which the host leaves the panel's specification.
struct Finding {
  Rule rule{};
  Severity severity = Severity::error;
  Picoseconds time_ps = 0;  ///< Of the first occurrence, which the other members describe too.
  std::uint64_t count = 1;
  std::optional<double> measured;
  std::optional<double> min;
  std::optional<double> max;
  std::string unit;
  std::string message;  ///< What happened, as a sentence.
  std::string fix;      ///< What to change, as a sentence.
  /// Tells apart findings of one rule that deserve an entry each, such as "lane 2" or "above".
  /// Its values must be few: memory grows with them.
  std::string subject;
  std::optional<Picoseconds> end_ps;  ///< Of the last occurrence. Unset if that is not known.
};

/// A stretch of time in which a fault takes away something that rules are judged from. Those rules
/// cannot pass. They can still fail, by what they find outside the stretch.
struct Outage {
  Ground lost{};
  std::string reason;  ///< Sentences: why those rules cannot be judged, and what to do.
  /// The rule that reports the fault, if what those rules find inside the stretch follows from it.
  std::optional<Rule> cause;
  Picoseconds start_ps = -kMaxTime;
  Picoseconds end_ps = kMaxTime;
};

/// Something was measured that could have broken a rule. Only this lets a rule pass.
struct Observation {
  Rule rule{};
  std::optional<double> measured;
  std::optional<double> min;
  std::optional<double> max;
  std::string unit;
  std::string basis;  ///< What was seen, as a sentence, where no number says it.
};

/// Why a rule could not be judged.
struct Unobserved {
  Rule rule{};
  std::string reason;  ///< Sentences: the cause, and what would observe the rule.
  /// Set where the part that could not be judged may hide a fault, such as a lane that was not
  /// probed. The rule then does not pass, whatever else was observed. It can still fail.
  bool bars_pass = false;
};

/// A signal, a column or a node that was chosen for a role, or that was active and passed over.
struct SignalUse {
  std::string role;  ///< Such as "clock", "lanes" or "vcc"; empty for one that was passed over.
  std::string name;
  std::string note;  ///< How it was read, or why it was passed over. May be empty.

  bool operator==(const SignalUse&) const = default;
};

/// Anything that belongs in the report.
using Remark = std::variant<Finding, Observation, Unobserved, SignalUse, Outage>;

/// The same remark for a stream whose times are `delay_ps` later.
Remark delayed(Remark remark, Picoseconds delay_ps);

/// The record of a run: what the rules found, what they measured, what they could not judge, and
/// from which signals. Its size does not depend on the length of the run.
class Findings {
 public:
  /// Counts a repeat of the same rule, severity and subject into the first entry, unless an outage
  /// covers only one of the two.
  void add(Finding finding);
  void add(Outage outage);

  /// Of a rule's observations, the one nearest to its limit is kept.
  void observe(Observation observation);

  /// Of a rule's reasons the first is kept, unless a later one bars a pass.
  void miss(Unobserved unobserved);

  /// Roles with several signals, such as "lanes", keep their order. A repeat is ignored.
  void use(SignalUse signal);

  /// Whichever of the above fits.
  void take(const Remark& remark);

  [[nodiscard]] const std::vector<Finding>& all() const { return entries_; }
  [[nodiscard]] const Finding* find(Rule rule) const;
  [[nodiscard]] const std::vector<SignalUse>& signals() const { return signals_; }
  [[nodiscard]] const std::vector<Outage>& outages() const { return outages_; }

  /// The outage from whose cause every occurrence of `finding` follows, or null.
  [[nodiscard]] const Outage* outage_over(const Finding& finding) const;

  /// Null if there is none, or if a pass is barred.
  [[nodiscard]] const Observation* observation(Rule rule) const;
  [[nodiscard]] const Unobserved* unobserved(Rule rule) const;

  /// Whether the rule has passed or failed.
  [[nodiscard]] bool has_judged(Rule rule) const;

  /// Everything, as remarks that another record or a stream can take.
  [[nodiscard]] std::vector<Remark> remarks() const;

 private:
  std::vector<Finding> entries_;
  std::map<Rule, Observation> observations_;
  std::map<Rule, Unobserved> unobserved_;
  std::vector<SignalUse> signals_;
  std::vector<Outage> outages_;
};

}  // namespace vpanel
