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

// Detects the format of the file at `path` from its first bytes. Returns kNeither, without reading
// anything, if `path` is not a regular file.
absl::StatusOr<StoredForm> FormOfFile(const std::string& path);

// Reads and validates a filter. Parquet's format does not record a hasher, so a file in that format
// can be read only if `parquet_column` gives one.
absl::StatusOr<AnyFilter> ReadFilter(const std::string& path,
                                     const std::optional<AnyHasher>& parquet_column = std::nullopt);

// Maps a filter file that the command is about to change, so that the caller can inspect its header
// first. Fails for standard input and for a file in Parquet's format.
absl::StatusOr<AnyFilterView> PeekFilter(const std::string& path);

// A memory-mapped filter that detects when its file is overwritten in place. If the file is
// truncated and a read raises SIGBUS, the program exits with an error message instead of crashing.
class MappedFilter {
 public:
  static absl::StatusOr<MappedFilter> Open(const std::string& path);

  const AnyFilterView& view() const { return view_; }

  // Fails if the file has changed since Open(). Call this after a query, before using the answers.
  absl::Status CheckUnchanged() const;

 private:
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
