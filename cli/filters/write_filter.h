// Writes filter files. These functions lock the file against other writers, and tell the user
// before discarding keys unexpectedly. The path "-" means standard output.

#ifndef WORMHASH_CLI_FILTERS_WRITE_FILTER_H_
#define WORMHASH_CLI_FILTERS_WRITE_FILTER_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"

namespace wormhash::cli {

// Fails if writing a filter to `path` would destroy a file that is not a filter. That can happen
// when the user omits the FILTER argument, so that an INPUT file takes its place.
absl::Status CheckReplaceable(const std::string& path);

// Says when the user expects a command to discard the keys of the filter file that it replaces.
enum class Dropping {
  kUnlessEmpty,  // Expected, unless the new filter is empty.
  kNever,
  kChecked,  // The command has already made sure that no keys are lost.
};

// Locks `path`, calls `make`, and then saves and returns the filter that it made. `make` runs under
// the lock, so it can read the file without losing another writer's keys. Asks the user to confirm
// before discarding keys that `dropping` does not expect, or the keys of a write-protected file.
absl::StatusOr<AnyFilter> WriteFilter(const std::string& path, Dropping dropping, StoredForm form,
                                      const std::function<absl::StatusOr<AnyFilter>()>& make,
                                      const std::function<bool()>& give_up_waiting = nullptr);

// Loads, changes and saves the filter at `path` while holding its file lock. A write-protected file
// causes a warning, or a request for confirmation if `removes_keys` is true.
absl::Status UpdateFilter(const std::string& path, bool removes_keys,
                          const std::function<absl::Status(AnyFilter&)>& change);

// Fails if the file was rebuilt with different options while the command read its keys. `earlier`
// is the filter as it was before the keys were read, and `now` is the filter about to be changed.
absl::Status CheckNotRebuilt(const AnyFilterView& earlier, const AnyFilter& now);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_WRITE_FILTER_H_
