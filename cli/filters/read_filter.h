// Opens the filter files that the user names. "-" is standard input.

#ifndef WORMHASH_CLI_FILTERS_READ_FILTER_H_
#define WORMHASH_CLI_FILTERS_READ_FILTER_H_

#include <sys/stat.h>

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {

inline constexpr size_t kHeaderBytes = 64;

// Returns the first kHeaderBytes of an open file, or an empty string if it cannot be read.
std::string ReadHeader(int fd);

// What a regular file starts as. kNeither for anything else, which is not read.
absl::StatusOr<StoredForm> FormOfFile(const std::string& path);

// Reads and checks a filter. One in Parquet's own form needs its column's hasher.
absl::StatusOr<AnyFilter> ReadFilter(const std::string& path,
                                     const std::optional<AnyHasher>& parquet_column = std::nullopt);

// A view of a file that is to be changed, for what its header says.
absl::StatusOr<AnyFilterView> PeekFilter(const std::string& path);

// A mapped filter that notices if its file is overwritten in place. If that makes
// a page vanish, the program ends with an error instead of a bus error.
class MappedFilter {
 public:
  static absl::StatusOr<MappedFilter> Open(const std::string& path);

  const AnyFilterView& view() const { return view_; }

  // Call it after a query, before trusting the answers.
  absl::Status CheckUnchanged() const;

 private:
  // False once a save has put another file there.
  bool IsStillAtItsPath() const;

  MappedFilter(std::string path, posix::File file, std::string stamp, AnyFilterView view)
      : path_(std::move(path)),
        file_(std::move(file)),
        stamp_(std::move(stamp)),
        view_(std::move(view)) {}

  std::string path_;
  posix::File file_;
  std::string stamp_;
  AnyFilterView view_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_READ_FILTER_H_
