#include "cli/byte_source.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

namespace wormhash::cli {

std::string NameOfInput(const std::string& path) { return path == "-" ? "standard input" : path; }

absl::StatusOr<ByteSource> ByteSource::Open(const std::string& path) {
  base::File file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.fd() < 0) return base::SystemError("cannot open");
  return ByteSource(std::move(file));
}

absl::StatusOr<bool> ByteSource::AppendTo(std::string& bytes) {
  char buffer[1 << 16];
  while (!ended_) {
    const ssize_t got = read(file_.fd(), buffer, sizeof(buffer));
    if (got > 0) {
      bytes.append(buffer, static_cast<size_t>(got));
      return true;
    }
    ended_ = got == 0;
    if (ended_ || errno == EINTR) continue;
    if (errno != EAGAIN) return base::SystemError("cannot read");
    pollfd readable{file_.fd(), POLLIN, 0};  // We were handed a pipe that does not block.
    poll(&readable, 1, -1);
  }
  return false;
}

}  // namespace wormhash::cli
