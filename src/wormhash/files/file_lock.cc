#include "wormhash/file_lock.h"

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashers.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/system.h"

namespace wormhash {

absl::StatusOr<FileLock> FileLock::Acquire(const std::string& path) {
  return AcquireUnless(path, nullptr);
}

absl::StatusOr<FileLock> FileLock::AcquireUnless(
    const std::string& path, const std::function<bool()>& give_up) WORMHASH_TRY {
  // Returns the name of the hidden lock file. It contains a hash of the filter file's name, because
  // the name itself plus a suffix might exceed the file system's length limit.
  const auto stand_in = [](std::string_view name) {
    return absl::StrCat(".wormhash-", absl::Hex(Xxh64()(name)), ".lock");
  };
  absl::StatusOr<std::shared_ptr<void>> held = internal::os::LockFile(path, stand_in, give_up);
  WORMHASH_RETURN_IF_ERROR(base::About(path, held.status()));
  return FileLock(*std::move(held));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
