// Feeds the compiled batch kernels, which know nothing of key types. They pull
// a group of hashes at a time, so hashing overlaps their cache misses.

#ifndef WORMHASH_INTERNAL_HASH_STREAM_H_
#define WORMHASH_INTERNAL_HASH_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>
#include <type_traits>

#include "absl/types/span.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/keys.h"

namespace wormhash::internal {

// Refers to its keys and hasher, and owns neither.
struct HashStream {
  // Writes the hashes of the keys [first, first + count) to `out`.
  void Read(size_t first, size_t count, uint64_t* out) const { read(*this, first, count, out); }

  void (*read)(const HashStream&, size_t first, size_t count, uint64_t* out);
  const void* keys;
  const void* hasher;
  size_t size;
};

HashStream StreamOfHashes(absl::Span<const uint64_t> hashes);

template <typename Hasher>
WORMHASH_INLINE uint64_t VectorKey(const Hasher& hasher) {
  return hasher.seed();
}
template <typename Mixer>
WORMHASH_INLINE uint64_t VectorKey(const Mixed<Mixer>& hasher) {
  return SaltOf<Mixer>(hasher.seed());
}

// Hashes 64-bit key words in vectors, with Xxh64, Xxh3 or a built-in mixer.
// `key` is the hasher's VectorKey(). `out` may be `words`.
void HashWords(HasherId id, uint64_t key, const void* words, size_t count, uint64_t* out);

// Whether this processor's vectors are wide enough for HashWords to beat a
// scalar loop.
bool VectorHashingPays();

// The stream readers are static for the reason given in inline.h.
template <typename Hasher, typename Key>
static void ReadOneByOne(const HashStream& stream, size_t first, size_t count, uint64_t* out) {
  const Hasher& hasher = *static_cast<const Hasher*>(stream.hasher);
  const Key* keys = static_cast<const Key*>(stream.keys) + first;
  for (size_t i = 0; i < count; ++i) {
    if constexpr (kIsString<Key> && std::is_class_v<Key>) {
      // A string's bytes may lie anywhere.
      constexpr size_t kAhead = 32;
      if (first + i + kAhead < stream.size) {
        const std::string_view later = KeyBytes(keys[i + kAhead]);
        __builtin_prefetch(later.data());
        __builtin_prefetch(later.data() + later.size());
      }
    }
    out[i] = hasher(keys[i]);
  }
}

template <typename Hasher, typename Key>
static void ReadInVectors(const HashStream& stream, size_t first, size_t count, uint64_t* out) {
  const Key* keys = static_cast<const Key*>(stream.keys) + first;
  const void* words = keys;
  if constexpr (sizeof(Key) != 8 || std::is_floating_point_v<Key>) {
    for (size_t i = 0; i < count; ++i) out[i] = KeyWord(keys[i]);
    words = out;
  }
  constexpr HasherId kId = IsParquet(kHasherId<Hasher>) ? HasherId::kXxh64 : kHasherId<Hasher>;
  HashWords(kId, VectorKey(*static_cast<const Hasher*>(stream.hasher)), words, count, out);
}

template <typename Hasher, typename Keys>
WORMHASH_INLINE HashStream StreamOfKeys(const Hasher& hasher, const Keys& keys) {
  using Key = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(keys))>>;
  static_assert(!kIsString<Keys>, "a batch is a range of keys, and a string is one key");
  HashStream stream{ReadOneByOne<Hasher, Key>, std::data(keys), &hasher, std::size(keys)};
  constexpr HasherId kId = kHasherId<Hasher>;
  if constexpr (kIsNumber<Key> && kId != HasherId::kCustom &&
                (!IsParquet(kId) || kId == HasherId::kParquetInt64)) {
    if (VectorHashingPays()) stream.read = ReadInVectors<Hasher, Key>;
  }
  return stream;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_HASH_STREAM_H_
