#include "src/io/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace wormhash::internal {
namespace {

// Some systems refuse a single transfer of 2 GiB.
constexpr uint64_t kMaxTransfer = 1 << 30;

}  // namespace

File::~File() {
  if (fd_ >= 0) close(fd_);
}

absl::StatusOr<File> File::OpenRegular(const std::string& path) {
  File file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat info {};
  if (file.fd() < 0 || fstat(file.fd(), &info) != 0) return SystemError("cannot open");
  if (S_ISDIR(info.st_mode)) return absl::InvalidArgumentError("is a directory, not a filter file");
  if (!S_ISREG(info.st_mode)) return absl::InvalidArgumentError("is not a regular file");
  return file;
}

absl::StatusOr<uint64_t> File::Size() const {
  struct stat info {};
  if (fstat(fd_, &info) != 0) return SystemError("cannot read");
  return static_cast<uint64_t>(info.st_size);
}

absl::Status File::ReadExactly(void* into, uint64_t bytes) const {
  for (char* at = static_cast<char*>(into); bytes > 0;) {
    const ssize_t got = read(fd_, at, std::min(bytes, kMaxTransfer));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) return SystemError("cannot read");
    if (got == 0) return absl::DataLossError("the file was truncated while being read");
    at += got;
    bytes -= static_cast<uint64_t>(got);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const char>> File::Map(uint64_t bytes) const {
  void* mapping = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, fd_, 0);
  if (mapping == MAP_FAILED) return SystemError("cannot map");
  return std::shared_ptr<const char>(static_cast<const char*>(mapping),
                                     [=](const char* /*start*/) { munmap(mapping, bytes); });
}

absl::Status SystemError(const char* what) { return absl::ErrnoToStatus(errno, what); }

absl::Status WriteAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(fd, bytes.data(), std::min<uint64_t>(bytes.size(), kMaxTransfer));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0 && errno == EAGAIN) {
      pollfd writable{fd, POLLOUT, 0};  // We were handed a pipe that does not block.
      poll(&writable, 1, -1);
      continue;
    }
    if (written < 0 && errno == EPIPE) return absl::CancelledError("the reader has gone");
    if (written < 0) return SystemError("cannot write");
    bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::internal
