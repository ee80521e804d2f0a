// The file of `dedup`: reading it, and replacing it without losing another writer's keys.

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
  kSavedWithOthersKeys,  // Another writer had changed the file, and the filter now has its keys
                         // too.
  kGaveUp,               // Another writer held the lock for too long, and nothing was changed.
};

class Saver {
 public:
  // While a save waits for the file's lock, it asks gives_up() every few milliseconds.
  Saver(std::string path, std::function<bool()> gives_up)
      : path_(std::move(path)), gives_up_(std::move(gives_up)) {}

  // Returns the stored filter, or nothing if the file is missing or empty. It also fails if no file
  // could be saved there, so that no line is printed that cannot be remembered.
  absl::StatusOr<std::optional<AnyFilter>> Load();

  // `is_last` says that no save will follow, which spares a little work. After an error the filter
  // may have been moved from.
  absl::StatusOr<Saving> Save(AnyFilter& filter, bool is_last);

 private:
  bool IsMissing() const;

  const std::string path_;
  const std::function<bool()> gives_up_;
  // This is the header of the file as it was last read or written here. It holds the checksum of
  // the contents, so a file with this header has no key that the filter lacks.
  std::string known_header_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_DEDUP_SAVER_H_
