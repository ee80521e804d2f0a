// The first stage of a batch: keys to hashes. A layout's kernel reads a group at
// a time, so that hashing overlaps its cache misses.

#ifndef WORMHASH_HASHING_HASH_STREAM_H_
#define WORMHASH_HASHING_HASH_STREAM_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// Returns an error unless the offsets and the selection are sound, and the hasher takes the keys.
absl::Status CheckKeys(const KeyArray& keys, HasherId hasher);

// A RowList names some rows of a KeyArray: first + offsets[i] for each i below `count`. Null
// offsets stand for 0, 1, 2 and so on.
struct RowList {
  size_t operator[](size_t i) const { return first + (offsets == nullptr ? i : offsets[i]); }

  size_t first;
  const uint32_t* offsets;
  size_t count;
};

// Refers to keys that have passed CheckKeys(), and ignores their validity and selection.
class HashStream {
 public:
  // Strings are hashed this many at a time, to sort them by length.
  static constexpr size_t kChunk = 512;
  // Keys are prefetched this far ahead, because a filter's own cache misses starve the processor's
  // prefetcher.
  static constexpr size_t kBytesAhead = 2048;

  HashStream(const KeyArray& keys, const HasherSpec& hasher)
      : HashStream(keys, hasher, {0, nullptr, keys.rows}) {}
  // This stream has only the given rows of the array.
  HashStream(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows)
      : keys_(keys), hasher_(hasher), rows_(rows) {}
  explicit HashStream(absl::Span<const uint64_t> hashes)
      : HashStream({KeyType::kHashes, hashes.data(), hashes.size()}, {}) {}

  // Returns a stream of the same keys under another hasher, which must take them too.
  HashStream Under(const HasherSpec& hasher) const { return {keys_, hasher, rows_}; }

  size_t size() const { return rows_.count; }
  const HasherSpec& hasher() const { return hasher_; }

  // Returns the bytes of the hashes if they are ready and side by side, and otherwise null.
  const char* ready_hashes() const {
    if (keys_.type != KeyType::kHashes || rows_.offsets != nullptr) return nullptr;
    return static_cast<const char*>(keys_.values) + 8 * rows_.first;
  }

  // Writes the hashes of the keys [first, first + count) to `out`.
  void Read(size_t first, size_t count, uint64_t* out) const;

  // Returns the row that a key has within the array.
  size_t Row(size_t key) const { return rows_[key]; }
  // Returns the argument that came with a key, or `otherwise` if the array has no arguments.
  uint64_t Argument(size_t key, uint64_t otherwise) const {
    return keys_.arguments == nullptr ? otherwise : keys_.arguments[Row(key)];
  }
  const KeyArray& keys() const { return keys_; }

 private:
  void ReadStrings(size_t first, size_t count, uint64_t* out) const;
  template <typename Number>
  void ReadNumbers(size_t first, size_t count, uint64_t* out) const;

  KeyArray keys_;
  HasherSpec hasher_;
  RowList rows_;
  mutable size_t chunk_start_ = SIZE_MAX;
  mutable uint64_t chunk_[kChunk];
};

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_HASH_STREAM_H_
