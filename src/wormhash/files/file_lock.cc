#include "wormhash/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashers.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/posix.h"
#include "wormhash/system/replace_file.h"

#if defined(__linux__)
#include <sys/vfs.h>
#endif

namespace wormhash {

namespace {

// NFS grants a lock only on a file that is open for writing, so that is tried first.
int OpenToLock(const std::string& path, int more_flags) {
  const int fd = posix::OpenForWriting(path.c_str(), O_RDWR | O_NONBLOCK | more_flags, 0666);
  if (fd >= 0 || errno != EACCES) return fd;
  return open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | (more_flags & ~O_CREAT));
}

// The name has a hash of the file's own name, which may be too long to extend.
std::string StandInFor(const std::string& path) {
  const std::filesystem::path target = internal::FollowLinks(path);
  return target.parent_path() /
         absl::StrCat(".wormhash-", absl::Hex(Xxh64()(target.filename().string())), ".lock");
}

absl::Status WaitForLock(int fd, const std::function<bool()>& give_up) {
  while (flock(fd, give_up ? LOCK_EX | LOCK_NB : LOCK_EX) != 0) {
    if (errno != EINTR && errno != EWOULDBLOCK) return posix::SystemError("cannot lock");
    if (!give_up) continue;
    if (give_up()) return absl::AbortedError("interrupted while another writer held its lock");
    poll(nullptr, 0, /*timeout=*/5);
  }
  return absl::OkStatus();
}

// On SMB, a lock bars every other descriptor from reading the file, even one of the same process.
// The first test knows the file systems that do so, and the second finds any other once it is
// locked.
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

bool IsStillAt(const std::string& path, int fd) {
  struct stat held {};
  struct stat current {};
  return stat(path.c_str(), &current) == 0 && fstat(fd, &held) == 0 &&
         posix::IsSameFile(held, current);
}

}  // namespace

absl::StatusOr<FileLock> FileLock::Acquire(const std::string& path) {
  return AcquireUnless(path, nullptr);
}

// The holder of a lock replaces the file, creates it or removes the stand-in, so a lock that was
// waited for may be on a file that no longer counts. The loop then starts again.
absl::StatusOr<FileLock> FileLock::AcquireUnless(
    const std::string& path, const std::function<bool()>& give_up) WORMHASH_TRY {
  for (bool bars_readers = IsOnSmb(path);;) {
    FileLock lock(bars_readers ? -1 : OpenToLock(path, 0));
    const bool is_missing = lock.fd_ < 0 && !bars_readers;
    if (is_missing && errno != ENOENT) return base::About(path, posix::SystemError("cannot open"));
    std::string locked = lock.fd_ < 0 ? StandInFor(path) : path;
    if (lock.fd_ < 0) lock.fd_ = OpenToLock(locked, O_CREAT | O_NOFOLLOW);
    if (lock.fd_ < 0 && access(locked.c_str(), F_OK) == 0 && bars_readers)
      return absl::PermissionDeniedError(absl::StrCat(path, ": cannot open its lock, ", locked));
    // Where no file can be created, the save will fail and say why.
    if (lock.fd_ < 0) return lock;
    WORMHASH_RETURN_IF_ERROR(base::About(path, WaitForLock(lock.fd_, give_up)));
    lock.process_ = getpid();
    if (!IsStillAt(locked, lock.fd_)) continue;
    // This stand-in stays, since SMB cannot remove a file cleanly while others wait for it.
    if (bars_readers) return lock;
    if (is_missing) {
      lock.stand_in_ = std::move(locked);
      if (access(path.c_str(), F_OK) != 0) return lock;
    } else {
      bars_readers = IsBarredFromReading(path);
      if (!bars_readers) return lock;
    }
  }
}
WORMHASH_CATCH_NO_MEMORY

// A child that was forked meanwhile shares the descriptor, so closing it would not release the
// lock.
FileLock::~FileLock() {
  if (fd_ < 0) return;
  if (process_ == getpid()) {
    if (!stand_in_.empty()) unlink(stand_in_.c_str());
    flock(fd_, LOCK_UN);
  }
  close(fd_);
}

}  // namespace wormhash
