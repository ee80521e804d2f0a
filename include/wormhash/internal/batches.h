// Hands a typed batch to the core. Most keys go as they lie. Those that the core
// cannot read, or cannot hash, are converted here a piece at a time.

#ifndef WORMHASH_INTERNAL_BATCHES_H_
#define WORMHASH_INTERNAL_BATCHES_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/internal/parquet_hasher.h"

namespace wormhash {
class AnyHasher;
}

namespace wormhash::internal {

WORMHASH_INLINE KeyArray ArrayOfHashes(absl::Span<const uint64_t> hashes) {
  return {KeyType::kHashes, hashes.data(), hashes.size()};
}

// Calls use(array) for each piece of `keys`, until it fails.
template <typename Hasher, typename Keys, typename Use>
WORMHASH_INLINE absl::Status ForEachPiece(const Hasher& hasher, const Keys& keys, Use use) {
  static_assert(!kIsText<Keys>, "a batch is a range of keys, and a string is one key");
  using Key = ElementOf<Keys>;
  constexpr bool kIsAny = std::is_same_v<Hasher, AnyHasher>;
  constexpr bool kCoreHashes = kIsAny || kHasherId<Hasher> != HasherId::kCustom;
  const Key* first_key = std::data(keys);
  const size_t size = std::size(keys);
  if constexpr (!kIsAny) {
    // Never runs, but a key that the hasher refuses must not compile.
    if (false) hasher(*first_key);
  }
  if constexpr (kCoreHashes && kTypeOfKey<Key> != KeyType::kOther) {
    return use(KeyArray{kTypeOfKey<Key>, first_key, size});
  } else {
    const auto convert = [&](const Key& key) WORMHASH_INLINE_LAMBDA {
      if constexpr (kCoreHashes) {
        return PlainKey(key);
      } else {
        return static_cast<uint64_t>(hasher(key));
      }
    };
    using Converted = decltype(convert(*first_key));
    constexpr size_t kPiece = 1024;
    Converted piece[kPiece];
    for (size_t first = 0; first < size; first += kPiece) {
      KeyArray array{kCoreHashes ? kTypeOfKey<Converted> : KeyType::kHashes, piece,
                     size - first < kPiece ? size - first : kPiece};
      array.first_index = first;
      for (size_t i = 0; i < array.rows; ++i) piece[i] = convert(first_key[first + i]);
      if (absl::Status status = use(array); !status.ok()) return status;
    }
    return absl::OkStatus();
  }
}

template <typename Hasher, typename Keys>
WORMHASH_INLINE absl::Status InsertKeys(Handle& handle, const Hasher& hasher, const Keys& keys,
                                        Sharing sharing = Sharing::kExclusive) {
  return ForEachPiece(hasher, keys, [&](const KeyArray& piece) WORMHASH_INLINE_LAMBDA {
    return handle.Insert(piece, sharing);
  });
}

template <typename Hasher, typename Keys>
WORMHASH_INLINE absl::Status QueryKeys(const Handle& handle, const Hasher& hasher, const Keys& keys,
                                       absl::Span<bool> answers,
                                       Sharing sharing = Sharing::kExclusive) {
  if (answers.size() < std::size(keys)) return CheckRoomForAnswers(std::size(keys), answers);
  return ForEachPiece(hasher, keys, [&](const KeyArray& piece) WORMHASH_INLINE_LAMBDA {
    const size_t done = piece.first_index;
    return handle.Query(piece, {answers.data() + done, std::size(keys) - done}, sharing);
  });
}

// The layout of a kind whose single keys go to the compiled core.
template <FilterKind Kind>
struct CompiledLayout {
  static constexpr FilterKind kKind = Kind;
  static constexpr bool kOnlySetsBits = false;
};
template <typename Layout>
inline constexpr bool kIsCompiled = false;
template <FilterKind Kind>
inline constexpr bool kIsCompiled<CompiledLayout<Kind>> = true;

template <typename Layout, bool IsView = false>
WORMHASH_INLINE bool QueryHash(const Handle& handle, uint64_t hash) {
  if constexpr (kIsCompiled<Layout>) {
    return handle.Contains(hash);
  } else {
    return Layout::Contains(handle.geometry<IsView>(), hash);
  }
}

template <typename Layout, bool IsView = false>
WORMHASH_INLINE void PrefetchHash(const Handle& handle, uint64_t hash) {
  if constexpr (kIsCompiled<Layout>) {
    handle.Prefetch(hash);
  } else {
    Layout::Prefetch(handle.geometry<IsView>(), hash);
  }
}

template <typename Layout, bool IsView = false, typename Hasher, typename Key>
WORMHASH_INLINE bool QueryKey(const Handle& handle, const Hasher& hasher, const Key& key) {
  if constexpr (IsParquet(kHasherId<Hasher>) && std::is_floating_point_v<Key>) {
    if (IsZeroOrNan(key)) {
      for (const uint64_t hash : HashesOfEqualValues(kHasherId<Hasher>, KeyWord(key) != 0)) {
        if (QueryHash<Layout, IsView>(handle, hash)) return true;
      }
    }
  }
  return QueryHash<Layout, IsView>(handle, hasher(key));
}

// A hollow handle remembers nothing, so there every key is new.
template <typename Layout>
WORMHASH_INLINE bool InsertHashIfNew(const Handle& handle, uint64_t hash) {
  if (Layout::Contains(handle.geometry(), hash)) return handle.is_hollow();
  Layout::Insert(handle.geometry(), hash);
  return true;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BATCHES_H_
