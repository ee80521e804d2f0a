// Helpers for POSIX file descriptors that return errors as statuses. The POSIX implementation of
// system.h uses them, and so do the wormhash command and the tools. The error messages do not
// include the path, so the caller must add it.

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

// Returns a status for errno, with the message "<what>: <description of errno>". Abseil maps
// ESTALE, EDEADLK and ECANCELED to Aborted or Cancelled, but this library reserves those two codes
// for work that was stopped on purpose, so they become Unavailable.
inline absl::Status SystemError(const char* what) {
  const absl::Status status = absl::ErrnoToStatus(errno, what);
  const bool reads_as_a_stop = absl::IsAborted(status) || absl::IsCancelled(status);
  return reads_as_a_stop ? absl::UnavailableError(status.message()) : status;
}

// Like open(), but never returns descriptor 0, 1 or 2. If a program was started with those
// descriptors closed, messages meant for standard error could otherwise be written into the file.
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

// Returns whether `path` still names the open `file`, which a rename may have replaced.
inline bool IsStillAt(const char* path, const File& file) {
  struct stat held {};
  struct stat current {};
  return stat(path, &current) == 0 && fstat(file.fd(), &held) == 0 && IsSameFile(held, current);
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

// The most bytes to pass to one read() or write(). Some systems reject a transfer of 2 GiB.
inline constexpr size_t kMaxTransfer = 1 << 30;

// Returns whether a read or write that has just failed should be retried. If `fd` is non-blocking
// and was not ready, first waits for the poll() event `event`.
inline bool ShouldRetry(int fd, int16_t event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd ready{fd, event, 0};
  poll(&ready, 1, -1);
  return true;
}

// Reads the bytes that are available, and blocks only if there are none. Returns the number of
// bytes read, or 0 at the end of the file.
inline absl::StatusOr<size_t> ReadSome(int fd, absl::Span<char> into) {
  while (true) {
    const ssize_t got = read(fd, into.data(), std::min(into.size(), kMaxTransfer));
    if (got >= 0) return static_cast<size_t>(got);
    if (!ShouldRetry(fd, POLLIN)) return SystemError("cannot read");
  }
}

// Writes all of `bytes` to `fd`. Returns Cancelled if `fd` is a pipe whose reader has closed it.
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
