// Reads an input's keys, without repeats, into memory or into a filter.

#ifndef WORMHASH_CLI_DISTINCT_KEYS_H_
#define WORMHASH_CLI_DISTINCT_KEYS_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/key_hasher.h"
#include "cli/key_reader.h"
#include "wormhash/internal/table.h"

namespace wormhash::cli {

// The hashes of the distinct keys, in pieces.
struct DistinctHashes {
  uint64_t size() const;
  absl::Status InsertInto(internal::Table& table) const;

  std::vector<absl::Span<const uint64_t>> pieces;
  std::shared_ptr<const void> owner;
};

// Keys with one hash are one key to a Bloom filter. A cuckoo filter must hold
// each, or removing one would lose the other.
absl::StatusOr<DistinctHashes> ReadDistinct(const KeyInput& input, const KeyHasher& hasher,
                                            FilterKind kind);

// For a Bloom filter, this takes a fixed buffer.
absl::Status InsertInput(const KeyInput& input, const KeyHasher& hasher, internal::Table& table);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_DISTINCT_KEYS_H_
