// The hash of a key of several parts, such as a std::tuple. docs/file-format.md specifies it.

#ifndef WORMHASH_INTERNAL_PARTS_H_
#define WORMHASH_INTERNAL_PARTS_H_

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>
#include <utility>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/inline.h"
#include "wormhash/mixers.h"

namespace wormhash::internal {

// kPartCount<Key> is the number of parts of a pair or a tuple, and 0 for any other type.
template <typename Key>
inline constexpr size_t kPartCount = 0;
template <typename First, typename Second>
inline constexpr size_t kPartCount<std::pair<First, Second>> = 2;
template <typename... Parts>
inline constexpr size_t kPartCount<std::tuple<Parts...>> = sizeof...(Parts);

template <typename Key>
inline constexpr bool kHasParts = kPartCount<Key> != 0;

template <typename Key>
using PartIndices = std::make_index_sequence<kPartCount<Key>>;

// Returns part number `Index` of `key`.
template <size_t Index, typename Key>
WORMHASH_INLINE const auto& PartAt(const Key& key) {
  static_assert(!kHasParts<std::decay_t<std::tuple_element_t<Index, Key>>>,
                "a part of a key cannot have parts of its own: flatten it with std::tuple_cat");
  return std::get<Index>(key);
}

inline constexpr uint64_t kPartFactor = 0x9e3779b97f4a7c15;

// Returns the hash of a key, given the hash of all its parts but the last, and of its last part.
// The factor makes the order of the parts matter. Without the rotation, a part that is repeated
// would be multiplied by an even number, and lose its top bit. Without the mixer, keys that share
// parts would share false positives.
WORMHASH_INLINE constexpr uint64_t CombineHashes(uint64_t earlier, uint64_t last) {
  return Moremur::Mix(RotateRight(earlier, 32) * kPartFactor + last);
}

template <typename Hasher, typename Key, size_t... Later>
WORMHASH_INLINE uint64_t HashOfParts(const Hasher& hasher, const Key& key,
                                     std::index_sequence<0, Later...> /*parts*/) {
  uint64_t hash = hasher(PartAt<0>(key));
  ((hash = CombineHashes(hash, hasher(PartAt<Later>(key)))), ...);
  return hash;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_PARTS_H_
