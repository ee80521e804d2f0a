// Filter files whose kind and hasher are known only at run time. "-" is
// standard input or output.

#ifndef WORMHASH_CLI_FILTER_FILES_H_
#define WORMHASH_CLI_FILTER_FILES_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/internal/table.h"

namespace wormhash::cli {

// Reads and checks a filter. One in Parquet's own form needs its column's `type`.
absl::StatusOr<internal::Table> ReadFilter(const std::string& path, const std::string& type);

// Fails if writing a filter to `path` would destroy a file of another sort, as
// when FILTER was left out before INPUT.
absl::Status CheckReplaceable(const std::string& path);

// Waits for its turn among the commands that write `path`, then stores what
// `make` gives. So `make` may read the file and lose no other writer's keys.
absl::Status WriteFilter(const std::string& path,
                         const std::function<absl::StatusOr<internal::Table>()>& make);
absl::Status WriteParquetForm(const std::string& path, const internal::Table& table);

// The description of a file that is to be changed, from its header alone.
absl::StatusOr<internal::Spec> PeekSpec(const std::string& path);

// Loads, changes and saves `path` in its turn. The file must still match `spec`.
absl::Status UpdateFilter(const std::string& path, const internal::Spec& spec,
                          const std::function<absl::Status(internal::Table&)>& change);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTER_FILES_H_
