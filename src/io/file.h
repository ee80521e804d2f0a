// Files that hold filters. No message names the path; callers add it.

#ifndef WORMHASH_SRC_IO_FILE_H_
#define WORMHASH_SRC_IO_FILE_H_

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "base/file.h"

namespace wormhash::internal {

using base::File;

// Fails at once, rather than waiting, on anything but a regular file.
absl::StatusOr<File> OpenRegular(const std::string& path);
absl::Status ReadExactly(const File& file, void* into, uint64_t bytes);
absl::StatusOr<std::shared_ptr<const char>> MapFile(const File& file, uint64_t bytes);

// Gives `path` these contents, atomically and durably. Follows symbolic links,
// and keeps the permissions and, if allowed, the owner of an existing file.
absl::Status ReplaceFile(const std::string& path, std::initializer_list<std::string_view> parts);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_IO_FILE_H_
