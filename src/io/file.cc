#include "src/io/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "base/status.h"

namespace wormhash::internal {

absl::StatusOr<File> OpenRegular(const std::string& path) {
  File file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat info {};
  if (file.fd() < 0 || fstat(file.fd(), &info) != 0) return base::SystemError("cannot open");
  if (S_ISDIR(info.st_mode)) return absl::InvalidArgumentError("is a directory, not a filter file");
  if (!S_ISREG(info.st_mode)) return absl::InvalidArgumentError("is not a regular file");
  return file;
}

absl::Status ReadExactly(const File& file, void* into, uint64_t bytes) {
  for (char* at = static_cast<char*>(into); bytes > 0;) {
    WORMHASH_ASSIGN_OR_RETURN(const size_t got, base::ReadSome(file.fd(), {at, bytes}));
    if (got == 0) return absl::DataLossError("the file was truncated while being read");
    at += got;
    bytes -= got;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const char>> MapFile(const File& file, uint64_t bytes) {
  void* mapping = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, file.fd(), 0);
  if (mapping == MAP_FAILED) return base::SystemError("cannot map");
  return std::shared_ptr<const char>(static_cast<const char*>(mapping),
                                     [=](const char* /*start*/) { munmap(mapping, bytes); });
}

}  // namespace wormhash::internal
