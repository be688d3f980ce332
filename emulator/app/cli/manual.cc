#include "emulator/app/cli/manual.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace vpanel {
namespace {

using CommandVisitor = std::function<void(const Command&, const std::string& path)>;

void visit_commands(const Command& command, const std::string& path, const CommandVisitor& visit) {
  visit(command, path);
  for (const Command& subcommand : command.subcommands) {
    visit_commands(subcommand, path + " " + subcommand.name, visit);
  }
}

// One line of text, which roff would otherwise give curly quotes and hyphens that no shell takes.
std::string roff_line(std::string_view text) {
  static const std::map<char, std::string> kEscapes{{'\\', "\\e"},  {'-', "\\-"},   {'\'', "\\(aq"},
                                                    {'`', "\\(ga"}, {'~', "\\(ti"}, {'^', "\\(ha"}};
  std::string line = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) line += kEscapes.contains(c) ? kEscapes.at(c) : std::string(1, c);
  return line + "\n";
}

std::string roff_verbatim(const std::vector<std::string>& lines) {
  std::string roff = ".PP\n.nf\n";
  for (const std::string& line : lines) roff += roff_line(line);
  return roff + ".fi\n";
}

std::string roff_flag(const Flag& flag) {
  const std::string choices = flag.choices.empty() ? "" : " [" + join(flag.choices, ", ") + "]";
  const std::string value = flag.value_name.empty() ? "" : " " + flag.value_name;
  return ".TP\n.B " + roff_line(flag.name + value) + roff_line(flag.help + choices);
}

std::string roff_command(const Command& command) {
  std::string roff = roff_line(command.summary + ".");
  for (const FlagGroup& group : command.groups) {
    roff += ".SS " + roff_line(group.title);
    for (const Flag& flag : group.flags) roff += roff_flag(flag);
  }
  if (command.notes.contains('\n')) {
    roff += ".SS Notes\n" + roff_verbatim(split(command.notes, '\n'));
  } else if (!command.notes.empty()) {
    roff += ".SS Notes\n" + roff_line(command.notes);
  }
  if (!command.examples.empty()) roff += ".SS Examples\n" + roff_verbatim(command.examples);
  return roff;
}

}  // namespace

std::string manual_page(const Command& program, const std::string& version) {
  std::string roff = fmt::format(
      ".TH {0} 1 \"\" \"{0} {1}\"\n.SH NAME\n{0} \\- {2}.SH SYNOPSIS\n.B {0}\n.I COMMAND\n"
      "[\\fIARGUMENT\\fR]...\n",
      program.name, version, roff_line(program.summary));
  visit_commands(program, program.name, [&](const Command& command, const std::string& path) {
    roff += ".SH " + roff_line(&command == &program ? "DESCRIPTION" : path) + roff_command(command);
  });
  return roff;
}

std::string bash_completion(const Command& program, const Suggestions& suggestions) {
  std::vector<std::string> paths;
  std::string value_cases;
  std::string command_cases;
  visit_commands(program, program.name, [&](const Command& command, const std::string& path) {
    std::vector<std::string> flags{"--help"};
    std::vector<std::string> words;
    const auto offers_for = [&](const Flag& flag) {
      return suggestions.contains(flag.name) ? suggestions.at(flag.name) : flag.choices;
    };
    std::ranges::transform(command.subcommands, std::back_inserter(words), &Command::name);
    for (const FlagGroup& group : command.groups) {
      for (const Flag& flag : group.flags) {
        if (!flag.name.starts_with('-')) {
          std::ranges::copy(offers_for(flag), std::back_inserter(words));
          continue;
        }
        flags.push_back(flag.name);
        if (std::holds_alternative<bool*>(flag.target)) continue;
        value_cases += fmt::format("    '{} {}') words='{}' ;;\n", path, flag.name,
                                   join(offers_for(flag), " "));
      }
    }
    paths.push_back("'" + path + "'");
    command_cases += fmt::format("    '{}') words='{}' flags='{}' ;;\n", path, join(words, " "),
                                 join(flags, " "));
  });
  return fmt::format(R"sh(# shellcheck shell=bash
_{0}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} path={0} word words flags
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case "$path $word" in {1}) path+=" $word" ;; esac
  done
  case $path in
{2}  esac
  [[ $current != -* ]] || words=$flags
  case "$path ${{COMP_WORDS[COMP_CWORD-1]}}" in
{3}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _{0} {0}
)sh",
                     program.name, join(paths, " | "), command_cases, value_cases);
}

}  // namespace vpanel
