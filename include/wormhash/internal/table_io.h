// Tables to and from the format of docs/file-format.md, and Parquet's own.

#ifndef WORMHASH_INTERNAL_TABLE_IO_H_
#define WORMHASH_INTERNAL_TABLE_IO_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/table.h"

namespace wormhash::internal {

// The type that a caller asks for. Without one, any filter is accepted.
struct FilterType {
  FilterKind kind;
  HasherId hasher;
};
using Expected = std::optional<FilterType>;

// A table over stored bytes whose bits have not been checked yet.
struct StoredTable {
  absl::Status Verify() const;

  Table table;
  uint64_t checksum;
};

// Which form some bytes begin, whether or not the rest is there and intact.
bool StartsAsFilter(std::string_view bytes);
bool StartsAsParquet(std::string_view bytes);

absl::Status SaveTable(const Table& table, const std::string& path);
absl::StatusOr<std::string> TableToBytes(const Table& table);
absl::StatusOr<Table> LoadTable(const std::string& path, Expected expected);
absl::StatusOr<Table> TableFromBytes(std::string_view bytes, Expected expected);
absl::StatusOr<StoredTable> ViewTable(std::string_view bytes, Expected expected);
absl::StatusOr<StoredTable> MapTable(const std::string& path, Expected expected);

absl::StatusOr<std::string> TableToParquet(const Table& table);
absl::StatusOr<Table> TableFromParquet(std::string_view bytes, HasherId hasher);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_TABLE_IO_H_
