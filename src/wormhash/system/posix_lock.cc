// Locks a file on a POSIX system, with flock().

#if !defined(_WIN32)

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/posix.h"
#include "wormhash/system/system.h"

#if defined(__linux__)
#include <sys/vfs.h>
#endif

namespace wormhash::internal::os {
namespace {

// A HeldLock releases its lock when it is destroyed.
struct HeldLock {
  // Unlocks explicitly. Closing the descriptor would not release the lock if a child process was
  // forked in the meantime, because the child shares the descriptor.
  ~HeldLock() {
    if (process != getpid()) return;
    if (!stand_in.empty()) unlink(stand_in.c_str());
    flock(file.fd(), LOCK_UN);
  }

  posix::File file;
  pid_t process = 0;     // The process that took the lock. Only that process releases it.
  std::string stand_in;  // The path of the hidden lock file, if it must be removed on release.
};

// Opens `path` for writing if permitted, and otherwise for reading. NFS grants an exclusive lock
// only on a file that is open for writing.
int OpenToLock(const std::string& path, int more_flags) {
  const int fd = posix::OpenForWriting(path.c_str(), O_RDWR | O_NONBLOCK | more_flags, 0666);
  if (fd >= 0 || errno != EACCES) return fd;
  return open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | (more_flags & ~O_CREAT));
}

absl::Status WaitForLock(int fd, const std::function<bool()>& give_up) {
  while (flock(fd, give_up ? LOCK_EX | LOCK_NB : LOCK_EX) != 0) {
    if (errno != EINTR && errno != EWOULDBLOCK) return posix::SystemError("cannot lock");
    if (!give_up) continue;
    if (give_up()) return GaveUpWaiting();
    poll(nullptr, 0, kPauseMilliseconds);
  }
  return absl::OkStatus();
}

// On SMB, a lock prevents every other descriptor from reading the file, even in the same process.
// IsOnSmb() recognises SMB before the file is locked. IsBarredFromReading() detects the same
// behaviour on other file systems, by trying to read the file once it is locked.
bool IsOnSmb([[maybe_unused]] const std::string& path) {
#if defined(__linux__)
  constexpr uint32_t kCifs = 0xff534d42;
  constexpr uint32_t kSmb2 = 0xfe534d42;
  struct statfs info {};
  if (statfs(path.c_str(), &info) != 0) return false;
  const auto type = static_cast<uint32_t>(info.f_type);
  return type == kCifs || type == kSmb2;
#else
  return false;
#endif
}

bool IsBarredFromReading(const std::string& path) {
  const posix::File other(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  char first = 0;
  return (other.fd() < 0 || pread(other.fd(), &first, 1, 0) < 0) && errno == EACCES;
}

}  // namespace

// While this process waits for the lock, another process may replace or create the file at `path`,
// or remove the hidden lock file. This process then holds a lock on the wrong file, so the loop
// tries again.
absl::StatusOr<std::shared_ptr<void>> LockFile(
    const std::string& path, absl::FunctionRef<std::string(std::string_view)> stand_in,
    const std::function<bool()>& give_up) {
  for (bool bars_readers = IsOnSmb(path);;) {
    auto lock = std::make_shared<HeldLock>();
    posix::File& file = lock->file;
    if (!bars_readers) file = posix::File(OpenToLock(path, 0));
    const bool is_missing = file.fd() < 0 && !bars_readers;
    if (is_missing && errno != ENOENT) return posix::SystemError("cannot open");
    std::string locked = path;
    if (file.fd() < 0) {
      const std::filesystem::path target = posix::FollowLinks(path);
      locked = target.parent_path() / stand_in(target.filename().string());
      file = posix::File(OpenToLock(locked, O_CREAT | O_NOFOLLOW));
    }
    if (file.fd() < 0 && access(locked.c_str(), F_OK) == 0 && bars_readers)
      return absl::PermissionDeniedError("cannot open its lock, " + locked);
    // If the lock file cannot be created, continue without a lock. Saving to the same directory
    // will fail too, and will report the reason.
    if (file.fd() < 0) return lock;
    WORMHASH_RETURN_IF_ERROR(WaitForLock(file.fd(), give_up));
    lock->process = getpid();
    if (!posix::IsStillAt(locked.c_str(), file)) continue;
    // On SMB, the hidden lock file is never removed, because SMB cannot cleanly remove a file that
    // other processes are waiting to lock.
    if (bars_readers) return lock;
    if (is_missing) {
      lock->stand_in = std::move(locked);
      if (access(path.c_str(), F_OK) != 0) return lock;
    } else {
      bars_readers = IsBarredFromReading(path);
      if (!bars_readers) return lock;
    }
  }
}

}  // namespace wormhash::internal::os

#endif  // !defined(_WIN32)
