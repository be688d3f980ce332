#include "emulator/host/live/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <string_view>

#include "base/error.h"

namespace vpanel {
namespace {

constexpr int kKeeperTickMs = 20;
constexpr int kGraceTicks = 2000 / kKeeperTickMs;
constexpr int kKeeperLine = 3;

std::vector<std::string> environment_with(const std::vector<std::string>& changes) {
  const auto name_of = [](std::string_view entry) { return entry.substr(0, entry.find('=')); };
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::ranges::contains(changes, name_of(*entry), name_of)) entries.emplace_back(*entry);
  }
  for (const std::string& change : changes) {
    if (name_of(change) != change) entries.push_back(change);
  }
  return entries;
}

std::vector<char*> null_terminated(std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  std::ranges::transform(texts, pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

// The four functions below run in the keeper. It is a fork of a program that has threads, so they
// must neither allocate nor lock.

void keep_only_descriptors(const ChildProcess::Launch& launch, int line) {
  const int nothing = ::open("/dev/null", O_RDWR);
  std::array kept{nothing, launch.output, launch.errors, line};
  // Out of the way first, since any of them may have the number that another is to get.
  for (int& descriptor : kept)
    descriptor = ::fcntl(descriptor < 0 ? nothing : descriptor, F_DUPFD, kKeeperLine + 1);
  for (int number = 0; number <= kKeeperLine; ++number) ::dup2(kept[number], number);
  ::fcntl(kKeeperLine, F_SETFD, FD_CLOEXEC);
  ::closefrom(kKeeperLine + 1);
}

// Orphans become the keeper's children, so in the end this reaches those that left the group too.
void signal_children(int number) {
  std::array<char, 4096> text{};
  const int list = ::open("/proc/thread-self/children", O_RDONLY);
  const char* end = text.data() + std::max<ssize_t>(0, ::read(list, text.data(), text.size()));
  ::close(list);
  for (const char* next = text.data(); next < end; ++next) {
    pid_t child = 0;
    next = std::from_chars(next, end, child).ptr;
    if (child > 0 && next < end) ::kill(child, number);
  }
}

void end_descendants(pid_t group) {
  for (int tick = 0; tick < 2 * kGraceTicks; ++tick) {
    pid_t ended = 0;
    while ((ended = ::waitpid(-1, nullptr, WNOHANG)) > 0) {
    }
    if (ended < 0) return;
    if (tick >= kGraceTicks) {
      ::kill(-group, SIGKILL);
      signal_children(SIGKILL);
    } else if (tick == 0) {
      ::kill(-group, SIGTERM);
    } else if (::kill(-group, 0) != 0) {
      signal_children(SIGTERM);
    }
    ::poll(nullptr, 0, kKeeperTickMs);
  }
}

[[noreturn]] void keep(char* const* arguments, char* const* environment) {
  // In a session of its own and deaf to signals, it survives whatever ends vpanel.
  sigset_t all;
  sigset_t none;
  sigfillset(&all);
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &all, nullptr);
  ::setsid();
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  const auto tell = [](int number) { ::send(kKeeperLine, &number, sizeof number, MSG_NOSIGNAL); };
  pid_t program = 0;
  const int problem =
      ::posix_spawnp(&program, arguments[0], nullptr, &attributes, arguments, environment);
  tell(problem);
  if (problem != 0) ::_exit(0);

  for (pollfd line{.fd = kKeeperLine, .events = POLLIN}; ::poll(&line, 1, kKeeperTickMs) <= 0;) {
    int status = 0;
    for (pid_t ended = 0; (ended = ::waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == program) tell(status);
    }
  }
  end_descendants(program);
  ::_exit(0);
}

}  // namespace

ChildProcess::ChildProcess(const Launch& launch) {
  const std::string& name = launch.arguments.at(0);
  std::vector<std::string> arguments = launch.arguments;
  std::vector<std::string> environment = environment_with(launch.environment);
  const std::vector<char*> argv = null_terminated(arguments);
  const std::vector<char*> envp = null_terminated(environment);
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw Error::from_errno(name, "start");
  keeper_ = ::fork();
  if (keeper_ == 0) {
    keep_only_descriptors(launch, ends[1]);
    keep(argv.data(), envp.data());
  }
  int problem = keeper_ < 0 ? errno : ECHILD;
  line_ = ends[0];
  ::close(ends[1]);
  while (::recv(line_, &problem, sizeof problem, MSG_WAITALL) < 0 && errno == EINTR) {
  }
  if (problem == 0) return;
  dismiss_keeper();
  errno = problem;
  throw Error::from_errno(name, "start");
}

ChildProcess::~ChildProcess() { dismiss_keeper(); }

std::optional<int> ChildProcess::wait_status() {
  if (int status = 0; ::recv(line_, &status, sizeof status, MSG_DONTWAIT) == sizeof status)
    wait_status_ = status;
  return wait_status_;
}

void ChildProcess::dismiss_keeper() const {
  ::close(line_);
  while (keeper_ > 0 && ::waitpid(keeper_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

}  // namespace vpanel
