// Writes filter files, in turn with other commands and without destroying keys
// unannounced. "-" is standard output.

#ifndef WORMHASH_CLI_FILTERS_WRITE_FILTER_H_
#define WORMHASH_CLI_FILTERS_WRITE_FILTER_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"

namespace wormhash::cli {

// Fails if writing a filter to `path` would destroy a file of another sort, as
// when FILTER was left out before INPUT.
absl::Status CheckReplaceable(const std::string& path);

// When a command that replaces a filter is expected to drop its keys.
enum class Dropping {
  kUnlessEmpty,
  kNever,
  kChecked,  // The command has made sure that it drops none.
};

// Waits for its turn among the commands that write `path`, then stores and returns
// what `make` gives. So `make` may read the file and lose no other writer's keys.
// Needs the user's consent to drop keys unexpectedly, or from a write-protected file.
absl::StatusOr<AnyFilter> WriteFilter(const std::string& path, Dropping dropping, StoredForm form,
                                      const std::function<absl::StatusOr<AnyFilter>()>& make,
                                      const std::function<bool()>& give_up_waiting = nullptr);

// Loads, changes and saves the filter at `path`, in its turn. If the file is write-protected, that
// gets a warning, or needs the user's consent if the change `removes_keys`.
absl::Status UpdateFilter(const std::string& path, bool removes_keys,
                          const std::function<absl::Status(AnyFilter&)>& change);

// For a change that was prepared for the filter as it was `earlier`.
absl::Status CheckNotRebuilt(const AnyFilterView& earlier, const AnyFilter& now);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_WRITE_FILTER_H_
