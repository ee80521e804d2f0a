// A turn at replacing a filter file, among the programs that ask for one. The
// wormhash command does. Readers need none, since a save is atomic.
//
//   absl::StatusOr<FileLock> turn = FileLock::Acquire(path);
//   ...  // Load, change and Save: no other writer's keys are lost.

#ifndef WORMHASH_FILE_LOCK_H_
#define WORMHASH_FILE_LOCK_H_

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace wormhash {

// A FileLock is one writer's turn at a file. The turn is good for one Save(), which puts a new file
// in the locked one's place.
class FileLock {
 public:
  // Waits for an exclusive flock() on the file. If there is no file yet, it locks an empty hidden
  // file beside it, which stands for that name until the turn ends. Where a lock would bar readers,
  // as on SMB, it always locks that hidden file, and leaves it there.
  static absl::StatusOr<FileLock> Acquire(const std::string& path);

  // Works as Acquire(), but calls give_up() every few milliseconds while it waits, and returns
  // Aborted if that says yes.
  static absl::StatusOr<FileLock> AcquireUnless(const std::string& path,
                                                const std::function<bool()>& give_up);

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
