// The loops for a batch of only a few keys. They take the same steps as single calls, so
// they have none of the fixed costs of a call into the compiled library and its vector kernels.

#ifndef WORMHASH_INTERNAL_FEW_KEYS_H_
#define WORMHASH_INTERNAL_FEW_KEYS_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// Strings go to the compiled library from this many on, because it then hashes them together.
inline constexpr size_t kFewStrings = 16;
// No limit on "few" keys is higher than this.
inline constexpr size_t kMostFew = 56;

// Returns whether `count` keys are "few". A layout's kFewQueries and kFewInserts are the lengths
// from which its kernels are faster than its single-key code.
template <Operation Op, typename Layout>
WORMHASH_INLINE bool AreFew(size_t count, bool are_strings) {
  if (are_strings && count >= kFewStrings) return false;
  if constexpr (Op == Operation::kInsert) {
    static_assert(Layout::kFewInserts <= kMostFew);
    return count < Layout::kFewInserts;
  } else {
    static_assert(Layout::kFewQueries <= kMostFew);
    return count < Layout::kFewQueries;
  }
}

// Returns `word`, but hides its value from the compiler, which then cannot vectorise the loop
// around the call. For a few keys, vector code has a longer set-up than it repays.
WORMHASH_INLINE uint64_t Opaque(uint64_t word) {
  asm("" : "+r"(word));
  return word;
}

// Unchanged takes the place of the hasher when the keys are already hashes.
struct Unchanged {
  WORMHASH_INLINE uint64_t operator()(uint64_t hash) const { return hash; }
};

// Returns the hash of element `i` of `keys`, which is an array of `Key`. Numbers need no alignment.
template <typename Key, typename Hasher>
WORMHASH_INLINE uint64_t HashAt(const Hasher& hasher, const void* keys, size_t i) {
  if constexpr (kIsNumber<Key>) {
    return Opaque(hasher(NumberAt<Key>(keys, i)));
  } else {
    return hasher(static_cast<const Key*>(keys)[i]);
  }
}

// Returns whether `count` keys should be prefetched. Up to four are not worth it, because the
// processor overlaps their cache misses by itself.
template <typename Filter>
WORMHASH_INLINE bool IsWorthPrefetching(const Filter& filter, size_t count) {
  return count > 4 && filter.is_large;
}

// Does the work of ApplyToFew(). `IsPlain` promises that the keys are not worth prefetching, and
// that the layout's IsUsual() is true. That function says whether the filter's shape takes the
// first branch of the single-key code, so the promise lets the compiler drop the other branches.
template <Operation Op, typename Layout, typename Key, bool Counts, bool IsPlain, typename Filter,
          typename Hasher>
WORMHASH_APART size_t LoopOverFew(const Filter& shared, const Hasher& shared_hasher,
                                  const void* keys, size_t count, bool* answers) {
  const auto filter = CopyOf(shared);
  if (IsPlain && !Layout::IsUsual(filter)) __builtin_unreachable();
  // A built-in hasher is copied too, so that its seed stays in a register.
  const std::conditional_t<kHasherId<Hasher> == HasherId::kCustom, const Hasher&, Hasher> hasher =
      shared_hasher;
  size_t found = 0;
  const auto visit = [&](size_t i, uint64_t hash) WORMHASH_INLINE_LAMBDA {
    const bool answer = Apply<Op, Layout>(filter, hash);
    if (Op != Operation::kInsert) answers[i] = answer;
    if (Counts) found += size_t{answer};
  };
  if (IsPlain || !IsWorthPrefetching(filter, count)) {
    for (size_t i = 0; i < count; ++i) visit(i, HashAt<Key>(hasher, keys, i));
  } else {
    uint64_t hashes[kMostFew];
    for (size_t i = 0; i < count; ++i)
      Layout::Prefetch(filter, hashes[i] = HashAt<Key>(hasher, keys, i));
    for (size_t i = 0; i < count; ++i) visit(i, Opaque(hashes[i]));
  }
  return found;
}

// Does `Op` for each of the `count` keys, in order. `count` must be at most kMostFew. `answers`
// gets one bool for each key, unless `Op` is kInsert. If `Counts` is true, returns how many are
// yes.
template <Operation Op, typename Layout, typename Key, bool Counts = false, typename Filter,
          typename Hasher>
WORMHASH_INLINE size_t ApplyToFew(const Filter& filter, const Hasher& hasher, const void* keys,
                                  size_t count, bool* answers) {
  if (Layout::IsUsual(filter) && !IsWorthPrefetching(filter, count))
    return LoopOverFew<Op, Layout, Key, Counts, true>(filter, hasher, keys, count, answers);
  return LoopOverFew<Op, Layout, Key, Counts, false>(filter, hasher, keys, count, answers);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_FEW_KEYS_H_
