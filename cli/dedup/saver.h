// Loads and saves the filter file of `wormhash dedup`, without losing keys that other processes
// have written to it in the meantime.

#ifndef WORMHASH_CLI_DEDUP_SAVER_H_
#define WORMHASH_CLI_DEDUP_SAVER_H_

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"

namespace wormhash::cli {

enum class Saving {
  kSaved,
  kSavedWithOthersKeys,  // Another writer had changed the file, so its keys were merged in first.
  kGaveUp,               // Another writer held the lock for too long, and nothing was changed.
};

class Saver {
 public:
  // Save() calls `gives_up` every few milliseconds while it waits for the lock. True ends the wait.
  Saver(std::string path, std::function<bool()> gives_up)
      : path_(std::move(path)), gives_up_(std::move(gives_up)) {}

  // Returns the stored filter, or nullopt if the file is missing or empty. Fails if the directory
  // is not writable, so that the command stops before printing lines that it could not remember.
  absl::StatusOr<std::optional<AnyFilter>> Load();

  // Saves `filter`. Set `is_last` if no save will follow, which skips a little work. After an
  // error, `filter` may have been moved from.
  absl::StatusOr<Saving> Save(AnyFilter& filter, bool is_last);

 private:
  bool IsMissing() const;

  const std::string path_;
  const std::function<bool()> gives_up_;
  // The file's header as this object last read or wrote it. The header has a checksum of the
  // contents, so an unchanged header means that no other writer has added keys.
  std::string known_header_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_DEDUP_SAVER_H_
