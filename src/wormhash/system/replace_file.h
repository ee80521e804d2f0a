// Replaces a file atomically and durably.

#ifndef WORMHASH_SYSTEM_REPLACE_FILE_H_
#define WORMHASH_SYSTEM_REPLACE_FILE_H_

#include <filesystem>
#include <functional>
#include <string>

#include "absl/status/status.h"
#include "wormhash/internal/handle.h"

namespace wormhash::internal {

// Unlike realpath(), this also follows a link to a file that does not exist yet.
std::filesystem::path FollowLinks(std::filesystem::path path);

// Gives `path` what write(sink) sends. Follows symbolic links, and keeps the
// permissions and, if allowed, the owner of an existing file. After any error
// but Internal, the old file is still there. No message names the path.
absl::Status ReplaceFile(const std::string& path,
                         const std::function<absl::Status(const ByteSink&)>& write);

}  // namespace wormhash::internal

#endif  // WORMHASH_SYSTEM_REPLACE_FILE_H_
