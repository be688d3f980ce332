#include "emulator/app/live_program.h"

#include <unistd.h>

#include <filesystem>

#include "lvds/base/error.h"

namespace vpanel {

void run_live_program(char** argv) {
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const std::filesystem::path installed = folder.parent_path() / "lib/vpanel/vpanel-live";
  for (const std::filesystem::path& path : {folder / "vpanel-live", installed}) {
    ::execv(path.c_str(), argv);
    if (errno != ENOENT) throw Error::from_errno(path, "start");
  }
  throw Error(installed, "is missing. The window and this kind of source need it: install again");
}

}  // namespace vpanel
