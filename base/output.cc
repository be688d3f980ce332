#include "base/output.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <utility>

#include "base/error.h"
#include "base/file_guard.h"

namespace vpanel {

namespace fs = std::filesystem;

Output::Output(const std::string& path, Mode mode) : name_(path == "-" ? "standard output" : path) {
  constexpr int kFlags = O_WRONLY | O_CREAT | O_CLOEXEC;
  constexpr mode_t kPermissions = 0666;
  std::error_code ignored;  // `open` reports whatever went wrong here.
  if (path != "-") fs::create_directories(fs::path(path).parent_path(), ignored);
  refuse_if_input(path);
  const fs::file_status status = fs::status(path, ignored);

  if (path == "-") {
    fd_ = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (mode == Mode::stream || (fs::exists(status) && !fs::is_regular_file(status))) {
    fd_ = ::open(path.c_str(), kFlags | O_TRUNC, kPermissions);
  } else {
    // Replace the file that a link points to, not the link.
    target_path_ = fs::exists(status) ? fs::canonical(path, ignored).string() : path;
    for (int attempt = 0; fd_ < 0 && (attempt == 0 || errno == EEXIST); ++attempt) {
      const std::string name = fmt::format(".vpanel-{}-{}.part", ::getpid(), attempt);
      temporary_path_ = fs::path(target_path_).replace_filename(name);
      fd_ = ::open(temporary_path_.c_str(), kFlags | O_EXCL, kPermissions);
    }
  }
  if (fd_ < 0) throw Error::from_errno(name_, "create");
}

Output::Output(std::string name, int descriptor) : name_(std::move(name)), fd_(descriptor) {
  struct stat status{};
  is_socket_ = ::fstat(fd_, &status) == 0 && S_ISSOCK(status.st_mode);
}

Output::Output(Output&& other) noexcept
    : name_(std::move(other.name_)),
      target_path_(std::move(other.target_path_)),
      temporary_path_(std::exchange(other.temporary_path_, {})),
      fd_(std::exchange(other.fd_, -1)),
      is_socket_(other.is_socket_) {}

Output::~Output() {
  if (fd_ >= 0) ::close(fd_);
  if (!temporary_path_.empty()) ::unlink(temporary_path_.c_str());
}

void Output::write(std::string_view bytes) {
  while (!bytes.empty()) {
    // A peer that hangs up must not kill a program that only links the library.
    const ssize_t size = is_socket_ ? ::send(fd_, bytes.data(), bytes.size(), MSG_NOSIGNAL)
                                    : ::write(fd_, bytes.data(), bytes.size());
    if (size < 0 && errno != EINTR) throw Error::from_errno(name_, "write");
    if (size > 0) bytes.remove_prefix(size);
  }
}

void Output::commit() {
  if (fd_ < 0) return;
  if (::close(std::exchange(fd_, -1)) != 0) throw Error::from_errno(name_, "write");
  if (temporary_path_.empty()) return;
  if (::rename(temporary_path_.c_str(), target_path_.c_str()) != 0) {
    throw Error::from_errno(name_, "replace");
  }
  temporary_path_.clear();
}

void check_writable(const std::string& path) {
  // Opening a FIFO would wait for its reader, and closing it again would send the reader away.
  std::error_code ignored;
  if (!fs::is_fifo(path, ignored)) Output(path, Output::Mode::whole).write({});
}

void write_file(const std::string& path, std::string_view bytes) {
  Output output(path, Output::Mode::whole);
  output.write(bytes);
  output.commit();
}

}  // namespace vpanel
