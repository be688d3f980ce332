#include "emulator/app/cli/command.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>
#include <map>

#include "base/text.h"

namespace vpanel {
namespace {

double to_real(const Flag& flag, const std::string& text) {
  if (const auto number = parse_number(text)) return *number;
  throw CLI::ValidationError(flag.name, quote(text) + " is not a number");
}

int to_integer(const Flag& flag, const std::string& text) {
  const double number = to_real(flag, text);
  if (std::abs(number) <= std::numeric_limits<int>::max() && number == std::floor(number)) {
    return static_cast<int>(number);
  }
  throw CLI::ValidationError(flag.name, quote(text) + " is not a whole number of a usable size");
}

// Either of these is what a script leaves of a variable that was not set. To go on with a default
// would judge something other than what was meant.
void require_value(const Flag& flag, const std::string& text) {
  if (trim(text).empty()) throw CLI::ValidationError(flag.name, "the value is empty");
  if (flag.name.starts_with('-') && text.starts_with("--")) {
    throw CLI::ValidationError(flag.name, "the value is missing before " + quote(text));
  }
}

std::string to_choice(const Flag& flag, const std::string& text) {
  if (flag.choices.empty()) return text;
  for (const std::string& choice : flag.choices) {
    if (to_lower(choice) == to_lower(text)) return choice;
  }
  throw CLI::ValidationError(flag.name, quote(text) + " is not one of " + join(flag.choices, ", "));
}

struct Store {
  const Flag& flag;
  const std::string& text;

  void operator()(bool* target) const { *target = true; }
  void operator()(int* target) const { *target = to_integer(flag, text); }
  void operator()(double* target) const { *target = to_real(flag, text); }
  void operator()(std::string* target) const { *target = text; }
  void operator()(std::optional<int>* target) const { *target = to_integer(flag, text); }
  void operator()(std::optional<double>* target) const { *target = to_real(flag, text); }
  void operator()(std::vector<double>* target) const { target->push_back(to_real(flag, text)); }
  void operator()(std::vector<std::string>* target) const { target->push_back(text); }
};

std::string wrap(const std::string& text, std::size_t columns) {
  std::string wrapped;
  std::size_t column = 0;
  for (const std::string& word : split(text, ' ')) {
    const bool fits = column + 1 + word.size() <= columns;
    if (column > 0) wrapped += fits ? ' ' : '\n';
    column = (fits && column > 0 ? column + 1 : 0) + word.size();
    wrapped += word;
  }
  return wrapped;
}

CLI::Option* add_flag(CLI::App& app, const Flag& flag, std::vector<Argument>& given) {
  constexpr std::size_t kHelpColumns = 68;
  const std::string choices = flag.choices.empty() ? "" : " [" + join(flag.choices, ", ") + "]";
  const std::string help = wrap(flag.help + choices, kHelpColumns);
  if (bool* const* target = std::get_if<bool*>(&flag.target)) {
    return app.add_flag_callback(flag.name, [target] { **target = true; }, help);
  }
  const auto store = [&flag, &given](const CLI::results_t& texts) {
    for (const std::string& text : texts) {
      require_value(flag, text);
      std::visit(Store{flag, to_choice(flag, text)}, flag.target);
      if (flag.choices.empty()) given.push_back({flag.name, text});
    }
    return true;
  };
  CLI::Option* option = app.add_option(flag.name, store, help);
  option->required(flag.required)->option_text(flag.value_name.empty() ? " " : flag.value_name);
  if (std::holds_alternative<std::vector<double>*>(flag.target) ||
      std::holds_alternative<std::vector<std::string>*>(flag.target)) {
    option->take_all();
    if (!flag.name.starts_with('-')) option->expected(0, -1)->allow_extra_args();
  }
  return option;
}

void describe(CLI::App& app, const Command& command,
              std::map<const CLI::App*, const Command*>& commands, std::vector<Argument>& given) {
  commands[&app] = &command;
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) add_flag(app, flag, given)->group(group.title);
  }
  std::string footer = command.notes;
  if (!command.examples.empty()) {
    footer +=
        (footer.empty() ? "Examples:\n  " : "\n\nExamples:\n  ") + join(command.examples, "\n  ");
  }
  app.footer(footer);
  app.require_subcommand(0, 1);
  for (const Command& subcommand : command.subcommands) {
    describe(*app.add_subcommand(subcommand.name, subcommand.summary)->group("Commands"),
             subcommand, commands, given);
  }
}

bool is_data_file(const std::string& word) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_status status = fs::status(word, ignored);
  const bool is_program = fs::is_regular_file(status) &&
                          (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
  return word == "-" || (fs::exists(status) && !is_program);
}

// Returns how many arguments are left for the parser. As everywhere, `--` may also just stand
// before the name of a file.
int take_trailing(const Command& program, int argc, char** argv) {
  if (argc < 2) return argc;
  const auto command = std::ranges::find(program.subcommands, argv[1], &Command::name);
  if (command == program.subcommands.end() || command->trailing == nullptr) return argc;
  char** const end = argv + argc;
  char** const dashes = std::find(argv, end, std::string_view("--"));
  if (dashes == end || (end - dashes == 2 && is_data_file(dashes[1]))) return argc;
  command->trailing->assign(dashes + 1, end);
  return static_cast<int>(dashes - argv);
}

}  // namespace

ExitStatus dispatch(const Command& program, const std::string& version, int argc, char** argv,
                    const std::function<void(const std::vector<Argument>&)>& before_run) {
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", program.name + " " + version);
  std::map<const CLI::App*, const Command*> commands;
  std::vector<Argument> given;
  describe(app, program, commands, given);

  std::string path = program.name;
  const auto chosen = [&] {
    const CLI::App* deepest = &app;
    while (!deepest->get_subcommands().empty()) {
      deepest = deepest->get_subcommands().front();
      path += " " + deepest->get_name();
    }
    return deepest;
  };
  try {
    app.parse(take_trailing(program, argc, argv), argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return ExitStatus::ok;
  } catch (const CLI::ParseError& error) {
    chosen();
    throw UsageError(error.what(), path);
  }
  const CLI::App* leaf = chosen();
  before_run(given);
  if (commands.at(leaf)->run) return commands.at(leaf)->run();
  std::cerr << leaf->help();
  return ExitStatus::unusable;
}

}  // namespace vpanel
