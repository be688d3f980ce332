#pragma once

#include <sys/types.h>

#include <ostream>
#include <string>
#include <vector>

namespace vpanel {

struct Outcome {
  int status = -1;  ///< The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
  long peak_memory_kb = 0;
};

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

/// A child that runs in the test's scratch folder, with no input. The destructor kills it.
class Process {
 public:
  explicit Process(const std::vector<std::string>& arguments);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  Outcome wait();

 private:
  pid_t pid_ = 0;
  std::string log_stem_;
};

Outcome run(const std::vector<std::string>& arguments);

/// Runs the program, which must be in the test's `data` as "//emulator/app:vpanel".
Outcome run_vpanel(std::vector<std::string> arguments);
std::string vpanel_path();

/// Runs a Bash script, with `pipefail` set and the program on its PATH.
Outcome run_shell(const std::string& script);

}  // namespace vpanel
