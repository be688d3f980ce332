#include "emulator/app/named_files.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "base/file_guard.h"
#include "base/output.h"
#include "emulator/app/terminal.h"
#include "emulator/output/report/report.h"

namespace vpanel {
namespace {

namespace fs = std::filesystem;

// A flag means the same on every command.
bool is_output(const Argument& argument) {
  constexpr std::array<std::string_view, 8> kOutputs{"--out",  "--record", "--report", "--junit",
                                                     "--html", "--crc",    "--video",  "--flash"};
  return std::ranges::contains(kOutputs, argument.flag);
}

// The parser may have failed, so this reads the words themselves.
std::string value_after(const std::vector<std::string>& words, const std::string& flag) {
  for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
    if (word->starts_with(flag + "=")) return word->substr(flag.size() + 1);
    if (*word == flag && word + 1 != words.end() && !word[1].starts_with("--")) return word[1];
  }
  return "";
}

struct ReportKind {
  const char* flag;
  std::string (*write)(const Report&);
  std::string_view mark;  // Near the start of each such file.

  [[nodiscard]] bool is_in(const fs::path& file) const {
    std::string head(1024, '\0');
    std::ifstream(file).read(head.data(), std::ssize(head));
    return head.contains(mark);
  }
};

void fail_report(const ReportKind& kind, const std::string& path, const Report& report,
                 bool creates) {
  const fs::path file = fs::weakly_canonical(fs::absolute(path));
  if (!fs::exists(file)) return creates ? write_file(path, kind.write(report)) : void();
  // Any other file may be an input that the run has not come to.
  if (!fs::is_regular_file(file) || !(kind.is_in(file) || (creates && fs::is_empty(file)))) return;
  refuse_if_input(path);
  try {
    write_file(path, kind.write(report));
  } catch (const Error&) {
    // Neither of these needs room on the disk.
    if (std::error_code problem; !fs::remove(file, problem)) fs::resize_file(file, 0);
  }
}

}  // namespace

void guard_arguments(const std::vector<Argument>& arguments) {
  // A run may fail, or remove older frames, before it opens an input that it was given.
  for (const Argument& argument : arguments) {
    if (!is_output(argument)) note_input(argument.value);
  }
  for (const Argument& argument : arguments) {
    if (!is_output(argument)) continue;
    argument.value == "-" ? refuse_if_input("-") : claim_output(argument.value, argument.flag);
  }
}

void fail_reports(const std::vector<std::string>& words, const std::string& cause,
                  bool creates) noexcept {
  for (const ReportKind& kind : {ReportKind{"--report", to_json, "\"verdict\""},
                                 {"--junit", to_junit, "<testsuites name=\"vpanel\""},
                                 {"--html", to_html, "style-src 'unsafe-inline'\">\n<title>"}}) {
    try {
      const std::string path = value_after(words, kind.flag);
      if (path.empty() || path == "-") continue;
      Report report{.panel = ideal_panel(), .input_error = cause};
      if (const std::string name = value_after(words, "--panel"); !name.empty())
        report.panel.name = name;
      if (words.size() > 2 && !words[2].starts_with("--")) report.input = words[2];
      fail_report(kind, path, report, creates);
    } catch (const std::exception& error) {
      if (error.what() != cause) log_error(error.what());
    }
  }
}

}  // namespace vpanel
