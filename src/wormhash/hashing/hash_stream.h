// HashStream hashes a batch of keys on demand. A filter's batch loop reads a few hashes at a time
// from it, so that hashing the next keys overlaps with the cache misses of the previous keys.

#ifndef WORMHASH_HASHING_HASH_STREAM_H_
#define WORMHASH_HASHING_HASH_STREAM_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// Returns an error if `keys` has invalid string offsets, selects a row that does not exist, or
// holds keys that `hasher` does not accept.
absl::Status CheckKeysFully(const KeyArray& keys, HasherId hasher);

// Does the same as CheckKeysFully(), but makes no call if no row of `keys` can be invalid. A check
// that is added to that function needs a condition here too.
WORMHASH_INLINE absl::Status CheckKeys(const KeyArray& keys, HasherId hasher) {
  const bool has_offsets = keys.type == KeyType::kOffsets32 || keys.type == KeyType::kOffsets64;
  const bool narrows = hasher == HasherId::kParquetInt32 || hasher == HasherId::kParquetFloat;
  if (HasherTakes(hasher, keys.type) && keys.selected == KeyArray::kEveryRow && !has_offsets &&
      !narrows && !HoldsRichKeys(keys.type))
    return absl::OkStatus();
  return CheckKeysFully(keys, hasher);
}

// Returns what messages call the keys of a column of `type`, such as "strings".
const char* NameOfKeys(KeyType type);

// A RowList identifies `count` rows of a KeyArray. Entry i of the list is row `first + offsets[i]`,
// or row `first + i` if `offsets` is null.
struct RowList {
  size_t operator[](size_t i) const { return first + (offsets == nullptr ? i : offsets[i]); }
  // Returns the list of the `length` entries that start at entry `start`.
  RowList Sublist(size_t start, size_t length) const {
    return offsets == nullptr ? RowList{first + start, nullptr, length}
                              : RowList{first, offsets + start, length};
  }

  size_t first;
  const uint32_t* offsets;
  size_t count;
};

// A HashArray points to contiguous hashes, which need not be aligned.
struct HashArray {
  WORMHASH_INLINE uint64_t operator[](size_t i) const { return LoadWord(bytes + 8 * i); }

  const char* bytes;
};

// A HashStream points to its KeyArray, which must have passed CheckKeys() and must outlive the
// stream. It ignores the null bitmap and the row selection. To skip such rows, use ForActiveKeys().
//
// The stream does not copy the KeyArray, because the caller has usually just written it. A wide
// load of several recent stores must wait until they leave the processor's store buffer, which
// costs more than a short batch does. For the same reason, a few hashes are written and read one by
// one.
class HashStream {
 public:
  // Strings are hashed in chunks of this many, so that they can be grouped by length. So are rich
  // keys, because they take several calls for each chunk.
  static constexpr size_t kChunk = 512;
  // Keys are prefetched this many bytes ahead. The hardware prefetcher alone is too slow, because
  // loading the keys competes with the filter's own cache misses.
  static constexpr size_t kBytesAhead = 2048;

  HashStream(const KeyArray& keys, const HasherSpec& hasher)
      : HashStream(keys, hasher, {0, nullptr, keys.rows}) {}
  // Creates a stream of only the given `rows` of `keys`.
  HashStream(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows)
      : keys_(keys), hasher_(hasher), rows_{rows.first, rows.offsets, rows.count} {}
  explicit HashStream(absl::Span<const uint64_t> hashes)
      : own_keys_(ArrayOfHashes(hashes)), keys_(own_keys_), rows_{0, nullptr, hashes.size()} {}
  HashStream(KeyArray&& keys, const HasherSpec& hasher) = delete;
  HashStream(KeyArray&& keys, const HasherSpec& hasher, const RowList& rows) = delete;
  HashStream(const HashStream&) = delete;
  HashStream& operator=(const HashStream&) = delete;

  // Returns a stream that hashes the same keys with `hasher`, which must accept their type.
  HashStream Under(const HasherSpec& hasher) const { return {keys_, hasher, rows_}; }

  size_t size() const { return rows_.count; }
  const HasherSpec& hasher() const { return hasher_; }

  // Returns whether the keys are already hashes, and are contiguous.
  bool is_ready() const { return keys_.type == KeyType::kHashes && rows_.offsets == nullptr; }

  // Returns the hashes of the keys [first, first + count). If is_ready(), they stay where they are.
  // Otherwise they are written to `room`.
  WORMHASH_INLINE HashArray View(size_t first, size_t count, uint64_t* room) const {
    if (!is_ready()) {
      Read(first, count, room);
      return {reinterpret_cast<const char*>(room)};
    }
    return {WordAt(first)};
  }

  // Writes the hashes of the keys [first, first + count) to `out`.
  WORMHASH_INLINE void Read(size_t first, size_t count, uint64_t* out) const {
    // Contiguous 64-bit integers need no conversion, except under Parquet's 32-bit hasher.
    if (!HoldsWords(keys_.type) || rows_.offsets != nullptr ||
        hasher_.id == HasherId::kParquetInt32)
      return ConvertAndRead(first, count, out);
    HashWords(hasher_, WordAt(first), count, out);
  }

  // Returns the row number in the KeyArray of the stream's key number `key`.
  size_t Row(size_t key) const { return rows_[key]; }
  bool has_arguments() const { return keys_.arguments != nullptr; }
  // Returns the entry of KeyArray::arguments for key number `key`, or `otherwise` if there is none.
  uint64_t Argument(size_t key, uint64_t otherwise) const {
    return keys_.arguments == nullptr ? otherwise : keys_.arguments[Row(key)];
  }
  const KeyArray& keys() const { return keys_; }

 private:
  const char* WordAt(size_t key) const {
    return static_cast<const char*>(keys_.values) + 8 * (rows_.first + key);
  }
  void ConvertAndRead(size_t first, size_t count, uint64_t* out) const;
  void ReadChunk(size_t first, size_t count, uint64_t* out) const;
  void ReadStrings(size_t first, size_t count, uint64_t* out) const;
  template <typename Number>
  void ReadNumbers(size_t first, size_t count, uint64_t* out) const;

  // Only the constructor from a span of hashes initialises `own_keys_`.
  union {
    KeyArray own_keys_;
  };
  const KeyArray& keys_;
  HasherSpec hasher_;
  RowList rows_;
  mutable size_t chunk_start_ = SIZE_MAX;
  mutable uint64_t chunk_[kChunk];
};

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_HASH_STREAM_H_
