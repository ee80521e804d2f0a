// A turn at replacing a filter file, among the programs that ask for one. The
// wormhash command does. Readers need none, since a save is atomic.
//
//   absl::StatusOr<FileLock> turn = FileLock::Acquire(path);
//   ...  // Load, change and Save: no other writer's keys are lost.

#ifndef WORMHASH_FILE_LOCK_H_
#define WORMHASH_FILE_LOCK_H_

#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace wormhash {

// The turn is good for one Save(), which puts a new file in the locked one's place.
class FileLock {
 public:
  // Waits for an exclusive flock() on the file. If there is no file yet, there is
  // nothing to lose and nothing is locked.
  static absl::StatusOr<FileLock> Acquire(const std::string& path);

  FileLock(FileLock&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  FileLock& operator=(FileLock&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~FileLock();

 private:
  explicit FileLock(int fd) : fd_(fd) {}

  int fd_;
};

}  // namespace wormhash

#endif  // WORMHASH_FILE_LOCK_H_
