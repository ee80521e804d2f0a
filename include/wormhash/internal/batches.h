// Passes a batch of keys from the templates to the compiled library. Most keys are passed in place.
// If the compiled library cannot read their type, or the hasher is a custom one, the keys are first
// converted or hashed here, 1024 at a time.

#ifndef WORMHASH_INTERNAL_BATCHES_H_
#define WORMHASH_INTERNAL_BATCHES_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <tuple>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/internal/uninitialised.h"

namespace wormhash {
class AnyHasher;
}

namespace wormhash::internal {

template <typename Keys>
WORMHASH_INLINE size_t SizeOfBatch(const Keys& keys) {
  if constexpr (kIsContiguous<Keys>) return std::size(keys);
  return 0;
}

// True if ForEachPiece() accepts `Keys`. Code that reads a batch by itself tests this first, and
// leaves the compile error to ForEachPiece().
template <typename Keys>
inline constexpr bool kIsBatch = kIsContiguous<Keys> && !kIsText<Keys>;

// Does the work of ForEachPiece() for pairs or tuples. It copies each part to a column of its own.
template <typename Key, typename Use, size_t... Index>
WORMHASH_INLINE absl::Status ForEachPieceOfParts(const Key* keys, size_t size, Use use,
                                                 std::index_sequence<Index...> /*parts*/) {
  constexpr size_t kPiece = 256;
  std::tuple<Uninitialised<decltype(PlainKey(PartAt<Index>(*keys))), kPiece>...> columns;
  for (size_t first = 0; first < size; first += kPiece) {
    const size_t rows = size - first < kPiece ? size - first : kPiece;
    for (size_t i = 0; i < rows; ++i)
      ((std::get<Index>(columns).of[i] = PlainKey(PartAt<Index>(keys[first + i]))), ...);
    const KeyArray parts[] = {{kTypeOfKey<decltype(PlainKey(PartAt<Index>(*keys)))>,
                               std::get<Index>(columns).of, rows}...};
    KeyArray array = ArrayOfParts(parts, sizeof...(Index), rows);
    array.first_index = first;
    if (absl::Status status = use(array); !status.ok()) return status;
  }
  return absl::OkStatus();
}

// Does the work of ForEachPiece() for the `size` keys that start at `first_key`.
template <typename Hasher, typename Key, typename Use>
WORMHASH_INLINE absl::Status ForEachPieceAt(const Hasher& hasher, const Key* first_key, size_t size,
                                            Use use) {
  constexpr bool kIsAny = std::is_same_v<Hasher, AnyHasher>;
  constexpr bool kCoreHashes = kIsAny || kHasherId<Hasher> != HasherId::kCustom;
  if constexpr (!kIsAny) {
    // This call never runs. It makes a key type that the hasher does not accept a compile error.
    if (false) hasher(*first_key);
  }
  if constexpr (kCoreHashes && kTypeOfKey<Key> != KeyType::kOther) {
    return use(KeyArray{kTypeOfKey<Key>, first_key, size});
  } else if constexpr (kCoreHashes && kHasParts<Key>) {
    return ForEachPieceOfParts(first_key, size, use, PartIndices<Key>());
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
    Uninitialised<Converted, kPiece> room;
    Converted* const piece = room.of;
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

// Calls use(array) with one or more KeyArrays that together cover `keys`. Stops at the first error.
template <typename Hasher, typename Keys, typename Use>
WORMHASH_INLINE absl::Status ForEachPiece(const Hasher& hasher, const Keys& keys, Use use) {
  static_assert(
      !kIsText<Keys>,
      "a batch is a range of keys, and a string is one key: use Insert() or MayContain()");
  if constexpr (!kIsText<Keys>) {
    if constexpr (RequireContiguous<Keys>())
      return ForEachPieceAt(hasher, std::data(keys), std::size(keys), use);
  }
  return absl::OkStatus();
}

// A CompiledFilter takes the place of the Geometry in the loops of few_keys.h, for a kind of filter
// that has no inline code. Those loops do not prefetch for it.
struct CompiledFilter {
  static constexpr bool is_large = false;  // NOLINT(readability-identifier-naming): as in Geometry.
  const Handle& handle;
};
WORMHASH_INLINE CompiledFilter CopyOf(const CompiledFilter& filter) { return filter; }

// The `Layout` argument of FilterBase for a kind of filter that has no inline insert or query code.
// All operations on such a filter, even on single keys, call into the compiled library.
template <FilterKind Kind, const Factory& (*KindFactory)()>
struct CompiledLayout {
  static constexpr FilterKind kKind = Kind;
  static constexpr auto kFactory = KindFactory;
  static constexpr bool kOnlySetsBits = false;
  static constexpr size_t kFewQueries = Kind == FilterKind::kRibbon ? 16 : 5;

  WORMHASH_INLINE static bool IsUsual(CompiledFilter /*filter*/) { return true; }
  WORMHASH_INLINE static bool Contains(CompiledFilter filter, uint64_t hash) {
    return filter.handle.Contains(hash);
  }
  WORMHASH_INLINE static void Prefetch(CompiledFilter filter, uint64_t hash) {
    filter.handle.Prefetch(hash);
  }
};

// The layout of AnyFilter and AnyFilterView, whose kind is known only at run time.
using AnyLayout = CompiledLayout<FilterKind{}, nullptr>;

template <typename Layout>
inline constexpr bool kIsCompiled = false;
template <FilterKind Kind, const Factory& (*KindFactory)()>
inline constexpr bool kIsCompiled<CompiledLayout<Kind, KindFactory>> = true;

template <typename Layout>
inline constexpr Sharing kSharingOf = Sharing::kExclusive;

// Returns the factory for `kind`, or null if `Layout` does not support that kind. Only AnyLayout
// refers to every factory, so a program that uses one kind of filter links only that kind's code.
template <typename Layout>
const Factory* FactoryFor(FilterKind kind) {
  if constexpr (Layout::kKind == FilterKind{}) {
    return FindFactory(kind);
  } else {
    return kind == Layout::kKind ? &Layout::kFactory() : nullptr;
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BATCHES_H_
