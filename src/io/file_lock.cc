#include "wormhash/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "absl/strings/str_cat.h"
#include "base/file.h"
#include "base/status.h"
#include "src/io/replace_file.h"
#include "wormhash/hashers.h"

namespace wormhash {

namespace {

// NFS grants a lock only on a file that is open for writing, so that is tried first.
int OpenToLock(const std::string& path, int more_flags) {
  const int fd = base::OpenForWriting(path.c_str(), O_RDWR | O_NONBLOCK | more_flags, 0666);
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
    if (errno != EINTR && errno != EWOULDBLOCK) return base::SystemError("cannot lock");
    if (!give_up) continue;
    if (give_up()) return absl::AbortedError("interrupted while another writer held its lock");
    poll(nullptr, 0, /*timeout=*/5);
  }
  return absl::OkStatus();
}

bool IsStillAt(const std::string& path, int fd) {
  struct stat held {};
  struct stat current {};
  return stat(path.c_str(), &current) == 0 && fstat(fd, &held) == 0 &&
         base::IsSameFile(held, current);
}

}  // namespace

absl::StatusOr<FileLock> FileLock::Acquire(const std::string& path) {
  return AcquireUnless(path, nullptr);
}

// The holder of a lock replaces the file, creates it or removes the stand-in, so a lock that was
// waited for may be on a file that no longer counts. The loop then starts again.
absl::StatusOr<FileLock> FileLock::AcquireUnless(const std::string& path,
                                                 const std::function<bool()>& give_up) {
  while (true) {
    FileLock lock(OpenToLock(path, 0));
    const bool is_missing = lock.fd_ < 0;
    if (is_missing && errno != ENOENT) return base::About(path, base::SystemError("cannot open"));
    const std::string locked = is_missing ? StandInFor(path) : path;
    if (is_missing) lock.fd_ = OpenToLock(locked, O_CREAT | O_NOFOLLOW);
    // Where no file can be created, the save will fail and say why.
    if (lock.fd_ < 0) return lock;
    WORMHASH_RETURN_IF_ERROR(base::About(path, WaitForLock(lock.fd_, give_up)));
    if (!IsStillAt(locked, lock.fd_)) continue;
    if (is_missing) lock.stand_in_ = locked;
    if (!is_missing || access(path.c_str(), F_OK) != 0) return lock;
  }
}

FileLock::~FileLock() {
  if (!stand_in_.empty()) unlink(stand_in_.c_str());
  if (fd_ >= 0) close(fd_);
}

}  // namespace wormhash
