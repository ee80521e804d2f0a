// The C functions that hash keys without a filter.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/c/shim.h"

namespace {

// Validates the arguments, then calls write(hasher, column, room). `hasher` comes from `options`,
// and `room` is a span over `out` with `count` elements for each row of `keys`.
template <typename Write>
absl::Status WriteForEachRow(const wormhash_options* options, const wormhash_column* keys,
                             size_t count, uint64_t* out, Write write) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(wormhash::c::CheckColumn(keys));
  std::vector<wormhash::KeyColumn> parts;
  const wormhash::KeyColumn column = wormhash::c::ColumnOf(*keys, parts);
  if (count != 0 && column.rows() > SIZE_MAX / 8 / count)
    return absl::InvalidArgumentError("so many results cannot fit in memory");
  WORMHASH_RETURN_IF_ERROR(
      wormhash::c::Need(out, "the place for the results", column.rows() * count));
  wormhash::FilterType type;
  if (options != nullptr) {
    WORMHASH_ASSIGN_OR_RETURN(type, options->filter.Type());
  }
  return write(type.hasher, column, absl::MakeSpan(out, column.rows() * count));
}
WORMHASH_CATCH_AND_RETURN(wormhash::c::NoMemory())

}  // namespace

wormhash_status wormhash_hashes(const wormhash_options* options, const wormhash_column* keys,
                                uint64_t* hashes, char** error) {
  const auto write = [&](const auto& hasher, const auto& column, auto room) {
    // Rows that are null or are not selected must get zeros, but HashColumn() leaves them alone.
    if (keys->validity != nullptr || keys->selection != nullptr || keys->type == WORMHASH_PARTS)
      std::fill(room.begin(), room.end(), 0);
    return hasher.HashColumn(column, room);
  };
  return wormhash::c::Report(WriteForEachRow(options, keys, 1, hashes, write), error);
}

wormhash_status wormhash_indices(const wormhash_options* options, const wormhash_column* keys,
                                 uint64_t size, size_t count, uint64_t* indices, char** error) {
  const auto write = [&](const auto& hasher, const auto& column, auto room) {
    return hasher.IndexColumn(column, size, count, room);
  };
  return wormhash::c::Report(WriteForEachRow(options, keys, count, indices, write), error);
}
