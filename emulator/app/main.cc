#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "base/file_guard.h"
#include "base/interrupt.h"
#include "base/unicode.h"
#include "base/version.h"
#include "emulator/app/commands.h"
#include "emulator/app/live_program.h"
#include "emulator/app/named_files.h"
#include "emulator/app/terminal.h"
#include "emulator/glass/cpu/cpu_kernel.h"
#include "emulator/host/live/media.h"

namespace vpanel {
namespace {

Command program() {
  return {
      .name = "vpanel",
      .summary =
          "A software LVDS panel: shows what the glass would show, and says what the datasheet "
          "would say",
      .notes = kExitStatusHelp,
      .examples =
          {"vpanel replay dump.vcd.xz --panel M190E5-L0A --out frames/ --report report.json",
           "vpanel check boot.csv --panel M190CGE-L23 --html boot.html", "vpanel replay --help"},
      .subcommands = {
          replay_command(),
          run_command(),
          monitor_command(),
          check_command(),
          identify_command(),
          generate_command(),
          measure_command(),
          panels_command(),
          manual_command(program),
          completion_command(program),
      }};
}

ExitStatus run(int argc, char** argv) {
  if (!has_media() && argc > 1 && std::string_view(argv[1]) == "monitor") run_live_program(argv);
  try {
    return dispatch(program(), kVersion, argc, argv, [&](const std::vector<Argument>& given) {
      guard_arguments(given);
      // However this run ends, even by a kill, the pass of an earlier one must not stand for it.
      fail_reports({argv, argv + argc}, "the run has not ended", /*creates=*/false);
    });
  } catch (const Handover& handover) {
    run_live_program(argv, handover);
  }
}

}  // namespace
}  // namespace vpanel

int main(int argc, char** argv) {
  // A closed pipe or a file size limit is then an error of the write, reported like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  vpanel::catch_interrupts();
  vpanel::guard_files();
  try {
    const char* simd = std::getenv("VPANEL_SIMD");
    if (simd != nullptr && *simd != 0) vpanel::limit_simd(simd);
    return static_cast<int>(vpanel::run(argc, argv));
  } catch (const vpanel::UsageError& error) {
    std::fprintf(stderr, "error: %s\nSee %s --help\n", vpanel::printable(error.what()).c_str(),
                 vpanel::printable(error.command()).c_str());
    vpanel::fail_reports({argv, argv + argc}, error.what(), /*creates=*/false);
  } catch (const std::exception& error) {
    const bool lacks_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    const std::string cause = lacks_memory ? "out of memory" : error.what();
    vpanel::log_error(cause);
    vpanel::fail_reports({argv, argv + argc}, cause, /*creates=*/true);
  }
  return static_cast<int>(vpanel::ExitStatus::unusable);
}
