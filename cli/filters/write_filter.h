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

// When a command overwrites a filter file, says whether the user expects to lose the file's keys.
enum class Dropping {
  kUnlessEmpty,  // The loss is expected, unless the new filter is empty.
  kNever,
  kChecked,  // The command has already made sure that no keys are lost.
};

// Locks `path`, calls `make`, and saves and returns the resulting filter. `make` runs under the
// lock, so no other writer can change the file after `make` has read it. If the save would lose
// keys, asks the user to confirm, unless `dropping` expects the loss and the file is writable.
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
