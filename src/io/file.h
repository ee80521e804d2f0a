// POSIX files, with errors as statuses. No message names the path; callers add it.

#ifndef WORMHASH_SRC_IO_FILE_H_
#define WORMHASH_SRC_IO_FILE_H_

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace wormhash::internal {

// Owns a file descriptor.
class File {
 public:
  explicit File(int fd = -1) : fd_(fd) {}
  File(File&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~File();

  // Fails at once, rather than waiting, on anything but a regular file.
  static absl::StatusOr<File> OpenRegular(const std::string& path);

  int fd() const { return fd_; }
  absl::StatusOr<uint64_t> Size() const;
  absl::Status ReadExactly(void* into, uint64_t bytes) const;
  absl::StatusOr<std::shared_ptr<const char>> Map(uint64_t bytes) const;

 private:
  int fd_;
};

// "what: the reason in errno".
absl::Status SystemError(const char* what);

// Gives Cancelled for a pipe that has no reader.
absl::Status WriteAll(int fd, std::string_view bytes);

// Gives `path` these contents, atomically and durably. Follows symbolic links,
// and keeps the permissions and, if allowed, the owner of an existing file.
absl::Status ReplaceFile(const std::string& path, std::initializer_list<std::string_view> parts);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_IO_FILE_H_
