#include "emulator/host/live/pipes.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <memory>
#include <utility>

#include "base/descriptor_source.h"
#include "base/socket.h"

namespace vpanel {

bool is_pipe(const std::string& path) {
  struct stat status{};
  return path == "-" || (::stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode));
}

Input open_pipe(const std::string& path, const std::stop_token& stop) {
  std::unique_ptr<DescriptorSource> source = DescriptorSource::open(path, stop);
  const std::string name = source->name();
  return {name, std::move(source)};
}

SocketListener::SocketListener(std::string spec)
    : spec_(std::move(spec)), descriptor_(listen_unix(spec_)) {}

SocketListener::~SocketListener() {
  ::close(descriptor_);
  ::unlink(spec_.c_str() + kUnixPrefix.size());
}

Input SocketListener::accept(const std::stop_token& stop) {
  wait_readable(spec_, descriptor_, stop);
  return {spec_, std::make_unique<DescriptorSource>(
                     spec_, ::accept4(descriptor_, nullptr, nullptr, SOCK_CLOEXEC), stop)};
}

}  // namespace vpanel
