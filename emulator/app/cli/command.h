#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/error.h"

// Commands as plain data. The parser, the manual page and the shell completion all read it, and
// only one file pays for compiling the parser library.

namespace vpanel {

enum class ExitStatus { ok = 0, error_finding = 1, unusable = 2 };

struct Flag {
  /// A bool takes no value; a vector may be given many times. What a target holds beforehand is
  /// its default.
  using Target =
      std::variant<bool*, int*, double*, std::string*, std::optional<int>*, std::optional<double>*,
                   std::vector<double>*, std::vector<std::string>*>;

  std::string name;        ///< "--panel", or "INPUT" for a positional argument.
  std::string value_name;  ///< "NAME" in `--panel NAME`.
  Target target;
  std::string help;
  std::vector<std::string> choices;  ///< If any, the only values taken, in any letter case.
  bool required = false;
};

/// Flags under one heading of the help text.
struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

struct Command {
  std::string name;
  std::string summary;  ///< One line.
  std::vector<FlagGroup> groups;
  std::string notes;                  ///< Paragraphs that follow the flags.
  std::vector<std::string> examples;  ///< Whole command lines.
  /// Runs once the targets are filled, unless a subcommand was named. It owns the targets, through
  /// a shared pointer. May throw Error.
  std::function<ExitStatus()> run;
  std::vector<Command> subcommands;
  /// Takes the words after `--`, for a command that runs another program.
  std::vector<std::string>* trailing = nullptr;
};

/// A value that was given on the command line, and may name a file: it is none of fixed choices.
struct Argument {
  std::string flag;  ///< As `Flag::name`.
  std::string value;
};

/// The command line makes no sense.
class UsageError : public Error {
 public:
  UsageError(const std::string& cause, std::string command)
      : Error(cause), command_(std::move(command)) {}

  /// Such as "vpanel replay", whose help would explain it.
  [[nodiscard]] const std::string& command() const { return command_; }

 private:
  std::string command_;
};

/// Parses the arguments, shows them to `before_run`, and runs the command that they name. Prints
/// help and the version itself. Throws UsageError, and lets a command's exceptions through.
ExitStatus dispatch(const Command& program, const std::string& version, int argc, char** argv,
                    const std::function<void(const std::vector<Argument>&)>& before_run);

}  // namespace vpanel
