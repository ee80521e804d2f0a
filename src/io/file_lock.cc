#include "wormhash/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/file.h"
#include "base/status.h"

namespace wormhash {

// A save replaces the file, so a lock that was waited for may be on an old one.
absl::StatusOr<FileLock> FileLock::Acquire(const std::string& path) {
  constexpr int kFlags = O_CLOEXEC | O_NONBLOCK;
  while (true) {
    // NFS grants the lock only on a file that is open for writing.
    int fd = open(path.c_str(), O_RDWR | kFlags);
    if (fd < 0 && errno == EACCES) fd = open(path.c_str(), O_RDONLY | kFlags);
    FileLock lock(fd);
    if (fd < 0 && errno == ENOENT) return lock;
    if (fd < 0) return base::About(path, base::SystemError("cannot open"));
    if (flock(fd, LOCK_EX) != 0) {
      if (errno == EINTR) continue;
      return base::About(path, base::SystemError("cannot lock"));
    }
    struct stat held {};
    struct stat current {};
    if (stat(path.c_str(), &current) == 0 && fstat(fd, &held) == 0 &&
        base::IsSameFile(held, current))
      return lock;
  }
}

FileLock::~FileLock() {
  if (fd_ >= 0) close(fd_);
}

}  // namespace wormhash
