// FileLock is an advisory lock that lets one program at a time update a filter file. The wormhash
// command takes this lock. Readers do not need it, because Save() replaces a file atomically.
//
//   absl::StatusOr<wormhash::FileLock> lock = wormhash::FileLock::Acquire(path);
//   if (!lock.ok()) return lock.status();
//   // Load, change and save the filter here. No other writer's keys are lost.

#ifndef WORMHASH_FILE_LOCK_H_
#define WORMHASH_FILE_LOCK_H_

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "wormhash/internal/export.h"

namespace wormhash {

// A FileLock holds its lock until it is destroyed. The lock protects only one Save(), because a
// save replaces the locked file with a new file that is not locked. A lock on a hidden file does
// outlast a save, so release a lock before you acquire it again.
class FileLock {
 public:
  // Waits for an exclusive flock() on the file at `path`. If that file does not exist yet, locks an
  // empty hidden file in the same directory instead, which is removed on release. On a file system
  // where a lock blocks readers, such as SMB, the hidden file is always the one locked, and it is
  // never removed. On Windows the hidden file is always the one locked, and is removed on release.
  //
  // If the directory is missing, or this process cannot create files in it, Acquire() may succeed
  // without locking, and Save() then reports the problem. So create the directory first.
  WORMHASH_EXPORT static absl::StatusOr<FileLock> Acquire(const std::string& path);

  // Like Acquire(), but calls give_up() every few milliseconds while it waits, and returns Aborted
  // if give_up() returns true.
  WORMHASH_EXPORT static absl::StatusOr<FileLock> AcquireUnless(
      const std::string& path, const std::function<bool()>& give_up);

  FileLock(FileLock&& other) noexcept { *this = std::move(other); }
  FileLock& operator=(FileLock&& other) noexcept {
    std::swap(held_, other.held_);
    return *this;
  }

 private:
  explicit FileLock(std::shared_ptr<void> held) : held_(std::move(held)) {}

  std::shared_ptr<void> held_;  // Destroying this releases the lock.
};

}  // namespace wormhash

#endif  // WORMHASH_FILE_LOCK_H_
