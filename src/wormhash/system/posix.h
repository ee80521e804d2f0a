// POSIX file descriptors, with errors as statuses. The POSIX side of system.h uses this header, and
// so do the command and the tools. No message names the path, so the caller must add it.

#ifndef WORMHASH_SYSTEM_POSIX_H_
#define WORMHASH_SYSTEM_POSIX_H_

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::posix {

// Returns "what: the reason in errno". The code is never Aborted or Cancelled, which mean that the
// work was stopped on purpose; Abseil would give those for ESTALE, EDEADLK and ECANCELED.
inline absl::Status SystemError(const char* what) {
  const absl::Status status = absl::ErrnoToStatus(errno, what);
  const bool reads_as_a_stop = absl::IsAborted(status) || absl::IsCancelled(status);
  return reads_as_a_stop ? absl::UnavailableError(status.message()) : status;
}

// As open(), for a file that is opened for writing. The result is never 0, 1 or 2: in a program
// that was started with those closed, a message meant for standard error would land in the file.
inline int OpenForWriting(const char* path, int flags, mode_t mode = 0) {
  const int fd = open(path, flags | O_CLOEXEC, mode);
  if (fd < 0 || fd > STDERR_FILENO) return fd;
  const int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(fd);
  return moved;
}

// Owns a file descriptor.
class File {
 public:
  explicit File(int fd = -1) : fd_(fd) {}
  File(File&& other) noexcept : fd_(other.Release()) {}
  File& operator=(File&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~File() {
    if (fd_ >= 0) close(fd_);
  }

  int fd() const { return fd_; }
  int Release() { return std::exchange(fd_, -1); }

  absl::StatusOr<uint64_t> Size() const {
    struct stat info {};
    if (fstat(fd_, &info) != 0) return SystemError("cannot read");
    return static_cast<uint64_t>(info.st_size);
  }

 private:
  int fd_;
};

inline bool IsSameFile(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// Returns the path that `path` leads to through symbolic links. Unlike realpath(), this also
// follows a link to a file that does not exist yet.
inline std::filesystem::path FollowLinks(std::filesystem::path path) {
  for (int depth = 0; depth < 40; ++depth) {
    std::error_code not_a_link;
    const std::filesystem::path target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

// Some systems refuse a single transfer of 2 GiB.
inline constexpr size_t kMaxTransfer = 1 << 30;

// After a failed read or write: whether to try again. Waits if we were handed a
// pipe that does not block.
inline bool ShouldRetry(int fd, int16_t event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd ready{fd, event, 0};
  poll(&ready, 1, -1);
  return true;
}

// Waits only until there is something to read. Gives 0 at the end.
inline absl::StatusOr<size_t> ReadSome(int fd, absl::Span<char> into) {
  while (true) {
    const ssize_t got = read(fd, into.data(), std::min(into.size(), kMaxTransfer));
    if (got >= 0) return static_cast<size_t>(got);
    if (!ShouldRetry(fd, POLLIN)) return SystemError("cannot read");
  }
}

// Gives Cancelled for a pipe that has no reader.
inline absl::Status WriteAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(fd, bytes.data(), std::min(bytes.size(), kMaxTransfer));
    if (written < 0 && errno == EPIPE) return absl::CancelledError("the reader has gone");
    if (written < 0 && !ShouldRetry(fd, POLLOUT)) return SystemError("cannot write");
    if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::posix

#endif  // WORMHASH_SYSTEM_POSIX_H_
