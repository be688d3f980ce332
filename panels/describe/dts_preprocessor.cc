#include "panels/describe/dts_preprocessor.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <optional>

#include "base/error.h"
#include "base/text.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxMissingIncludes = 64;
constexpr int kMaxSilenceMs = 20'000;  // An include may be a pipe that nobody writes to.
constexpr std::string_view kStandardInputMark = "<stdin>";

/// The flags of the kernel's build, under limits of 1 GiB and 20 s of CPU. The environment is
/// emptied, since CPATH would add include folders and a locale would translate the errors.
constexpr const char* kCppCommand =
    "ulimit -v 1048576; ulimit -t 20; cd \"$0\" && "
    "exec env -i PATH=\"$PATH\" cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp -w \"$@\" -";

fs::path folder_of(const std::string& file) {
  std::error_code unreadable;
  const fs::path folder = fs::path(file).parent_path();
  return fs::is_directory(folder, unreadable) ? folder : ".";
}

/// A private folder that is removed with all that is in it.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code unset;
    const fs::path parent = fs::temp_directory_path(unset);
    std::string name = fs::absolute(unset ? "/tmp" : parent) / "vpanel-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw Error::from_errno(name, "make a folder");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

void write_scratch_file(const fs::path& path, std::string_view text) {
  std::error_code reported_below;
  fs::create_directories(path.parent_path(), reported_below);
  if (!(std::ofstream(path) << text << std::flush)) throw Error::from_errno(path, "write");
}

struct CppRun {
  std::string output;
  std::string errors;
  int status = 0;
};

/// Reads until the end, or returns why it stopped before.
std::optional<std::string> drain(int pipe, std::string& output) {
  std::array<char, 1 << 16> buffer{};
  for (pollfd ready{pipe, POLLIN}; output.size() <= kMaxDescriptionBytes;) {
    if (::poll(&ready, 1, kMaxSilenceMs) <= 0) return "the C preprocessor does not finish";
    const ssize_t size = ::read(pipe, buffer.data(), buffer.size());
    if (size <= 0) return std::nullopt;
    output.append(buffer.data(), size);
  }
  return fmt::format("with its includes and macros the source grows beyond {} MiB",
                     kMaxDescriptionBytes >> 20);
}

CppRun run_cpp(const std::string& file, std::vector<std::string> flags, const fs::path& scratch) {
  flags.insert(flags.begin(), {"sh", "-c", kCppCommand, fs::absolute(folder_of(file))});
  std::vector<char*> argv(flags.size() + 1);
  std::ranges::transform(flags, argv.begin(), [](std::string& flag) { return flag.data(); });
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw Error::from_errno(file, "make a pipe");

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, (scratch / "in").c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (scratch / "errors").c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  // `cpp` starts a second program, which must be stopped with it.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int problem = ::posix_spawn(&child, "/bin/sh", &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);

  CppRun run;
  const std::optional<std::string> stopped = drain(ends[0], run.output);
  ::close(ends[0]);
  errno = problem;
  if (problem != 0) throw Error::from_errno(file, "start the C preprocessor");
  if (stopped) ::kill(-child, SIGKILL);
  while (::waitpid(child, &run.status, 0) < 0 && errno == EINTR) {
  }
  if (stopped) throw Error(file, *stopped);
  constexpr std::size_t kErrorBytes = 1 << 16;
  run.errors = Input::open(scratch / "errors").peek(kErrorBytes);
  return run;
}

struct CppError {
  std::string place;
  std::string cause;
};

/// The first line of the form "FILE:LINE:COLUMN: [fatal ]error: CAUSE".
CppError first_error(const CppRun& run, const std::string& file) {
  constexpr int kCommandNotFound = 127;
  if (WIFEXITED(run.status) && WEXITSTATUS(run.status) == kCommandNotFound) {
    return {file, "this source needs the C preprocessor; install `cpp`, or give the compiled .dtb"};
  }
  constexpr std::string_view kMark = "error: ";
  for (const std::string& line : split(run.errors, '\n')) {
    const std::size_t mark = line.find(kMark);
    if (mark == std::string::npos) continue;
    const std::vector<std::string> place = split(line.substr(0, mark), ':');
    return {place.size() > 2 && parse_number(place[1])
                ? marked_path(place[0], file) + ":" + place[1]
                : file,
            line.substr(mark + kMark.size())};
  }
  return {file, "the C preprocessor ran out of time or memory, or failed: " + quote(run.errors)};
}

/// The name in "NAME: No such file or directory", if a search path can supply it.
std::optional<std::string> missing_include(std::string_view cause) {
  constexpr std::string_view kSuffix = ": No such file or directory";
  if (!cause.ends_with(kSuffix) || cause.starts_with('/')) return std::nullopt;
  return std::string(cause.substr(0, cause.size() - kSuffix.size()));
}

/// Returns an include folder below `root` in which `name` is found. It is deep enough that no ".."
/// in the name leads out of `root`.
fs::path add_stand_in(fs::path root, const std::string& name) {
  for (const fs::path& part : fs::path(name)) {
    if (part == "..") root /= "up";
  }
  std::error_code reported_below;
  fs::create_directories(root, reported_below);
  write_scratch_file(root / name, fmt::format("/include/ \"{}\"\n", name));
  return root;
}

}  // namespace

bool needs_preprocessor(std::string_view text) {
  constexpr std::array<std::string_view, 11> kDirectives{"include", "define", "undef",  "if",
                                                         "ifdef",   "ifndef", "elif",   "else",
                                                         "endif",   "error",  "warning"};
  return std::ranges::any_of(split(text, '\n'), [&](std::string_view line) {
    if (line.ends_with('\\')) return true;
    if (!trim(line).starts_with('#')) return false;
    line = trim(trim(line).substr(1));
    const std::string_view word(line.begin(), std::ranges::find_if_not(line, is_letter));
    return std::ranges::contains(kDirectives, word);
  });
}

std::vector<fs::path> include_folders(const std::string& file, const PreprocessorOptions& options) {
  std::error_code unreadable;
  std::vector<fs::path> folders;
  for (const std::string& folder : options.include_folders) {
    if (!fs::is_directory(folder, unreadable)) throw Error(folder, "-I needs a folder that exists");
    folders.push_back(fs::absolute(folder));
  }
  const fs::path home = fs::weakly_canonical(fs::absolute(folder_of(file)), unreadable);
  std::vector<fs::path> source_roots{home};
  for (fs::path root = home; root.has_relative_path(); root = root.parent_path()) {
    if (root.filename() == "dts") source_roots.push_back(root);
    if (!fs::exists(root / "include/dt-bindings", unreadable) &&
        !fs::exists(root / "scripts/dtc/include-prefixes", unreadable)) {
      continue;
    }
    for (const char* folder : {"scripts/dtc/include-prefixes", "include", "src",
                               "dts/upstream/include", "dts/upstream/src"}) {
      if (fs::is_directory(root / folder, unreadable)) folders.push_back(root / folder);
    }
  }
  folders.append_range(source_roots);
  return folders;
}

std::string preprocess(std::string_view text, const std::string& file,
                       const PreprocessorOptions& options) {
  std::vector<std::string> flags;
  for (const fs::path& folder : include_folders(file, options)) {
    flags.push_back("-I" + folder.string());
  }
  for (const std::string& macro : options.macros) {
    if (macro.empty()) throw Error("-D needs the name of a macro");
    flags.push_back("-D" + macro);
  }
  const ScratchFolder scratch;
  write_scratch_file(scratch.path() / "in", text);
  for (int missing = 0;; ++missing) {
    CppRun run = run_cpp(file, flags, scratch.path());
    if (run.status == 0) return std::move(run.output);
    const auto [place, cause] = first_error(run, file);
    const std::optional<std::string> name = missing_include(cause);
    if (!name) throw Error(place, printable_name(cause));
    if (missing == kMaxMissingIncludes) {
      throw Error(place, fmt::format("more than {} includes cannot be found; give their folders "
                                     "with -I",
                                     kMaxMissingIncludes));
    }
    // As a system folder, so that the line markers tell a stand-in from the user's files.
    flags.emplace_back("-idirafter");
    flags.push_back(add_stand_in(scratch.path() / std::to_string(missing), *name));
  }
}

std::string marked_path(std::string_view marked, const std::string& file) {
  if (marked == kStandardInputMark) return file;
  const fs::path path = (folder_of(file) / marked).lexically_normal();
  if (fs::path(file).is_absolute() || path.is_relative()) return path;
  std::error_code unreadable;
  return path.lexically_proximate(fs::current_path(unreadable));
}

}  // namespace vpanel
