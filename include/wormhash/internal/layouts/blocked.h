// The blocked Bloom filter layout: all the bits of a key lie in one 64-byte block.

#ifndef WORMHASH_INTERNAL_LAYOUTS_BLOCKED_H_
#define WORMHASH_INTERNAL_LAYOUTS_BLOCKED_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

#if defined(WORMHASH_INLINES_AVX2)
#include "wormhash/internal/layouts/blocked_x86.h"
#endif

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& BlockedFactory();

#if defined(__x86_64__)
// These are out-of-line vector versions, for callers compiled without the vector instructions. On a
// large filter, they are several times as fast as the inline scalar loop. They need fewer
// instructions for each key, so the processor can overlap the cache misses of more keys.
WORMHASH_EXPORT void CallBlockInsertAvx512(uint64_t* block, uint64_t state, int probes);
WORMHASH_EXPORT __attribute__((pure)) bool CallBlockContainsAvx512(const uint64_t* block,
                                                                   uint64_t state, int probes);
WORMHASH_EXPORT __attribute__((pure)) bool CallBlockContainsAvx2(const uint64_t* block,
                                                                 uint64_t state, int probes);

// Returns whether single-key operations should use AVX-512. The VBMI extension is required only to
// rule out older processors, which lower their clock speed after even one 512-bit instruction.
WORMHASH_INLINE bool HasCheapAvx512() {
  return __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512dq");
}
#endif

struct BlockedLayout {
  static constexpr FilterKind kKind = FilterKind::kBlocked;
  static constexpr auto kFactory = BlockedFactory;
  static constexpr bool kOnlySetsBits = true;
  static constexpr size_t kFewQueries = 24;
  static constexpr size_t kFewInserts = 24;
  static constexpr uint64_t kBlockBits = 512;
  static constexpr uint64_t kBlockWords = 8;
  static constexpr uint64_t kUsedBits = 511;

  WORMHASH_INLINE static uint64_t* NextBlock(const Geometry& filter, Worm& worm) {
    return filter.words + kBlockWords * worm.Next(OddRange::AtLeast(filter.range));
  }

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(Geometry filter, uint64_t hash, Visit visit) {
    Worm worm(hash);
    uint64_t* block = NextBlock(filter, worm);
    for (int i = 0; i < filter.probes; ++i) visit(block, worm.Next(OddRange::AtLeast(kUsedBits)));
  }

  WORMHASH_INLINE static bool IsUsual(const Geometry& filter) { return filter.probes <= 7; }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    Worm worm(hash);
    __builtin_prefetch(NextBlock(filter, worm));
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
#if defined(__x86_64__)
    Worm worm(hash);
    uint64_t* block = NextBlock(filter, worm);
#if defined(WORMHASH_INLINES_AVX512)
    return BlockInsertAvx512(block, worm.state(), filter.probes);
#else
    if (HasCheapAvx512()) return CallBlockInsertAvx512(block, worm.state(), filter.probes);
#endif
#endif
    PlainInsert<BlockedLayout>(filter, hash);
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
#if defined(__x86_64__)
    Worm worm(hash);
    const uint64_t* block = NextBlock(filter, worm);
#if defined(WORMHASH_INLINES_AVX512)
    return BlockContainsAvx512(block, worm.state(), filter.probes);
#elif defined(WORMHASH_INLINES_AVX2)
    return BlockContainsAvx2(block, worm.state(), filter.probes);
#else
    if (HasCheapAvx512()) return CallBlockContainsAvx512(block, worm.state(), filter.probes);
    if (__builtin_cpu_supports("avx2"))
      return CallBlockContainsAvx2(block, worm.state(), filter.probes);
#endif
#endif
    return PlainContains<BlockedLayout>(filter, hash);
  }

  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
#if defined(WORMHASH_INLINES_AVX512)
    return QueryThenInsert<BlockedLayout>(filter, hash);
#else
#if defined(__x86_64__)
    if (HasCheapAvx512()) return QueryThenInsert<BlockedLayout>(filter, hash);
#endif
    return PlainInsertIfNew<BlockedLayout>(filter, hash);
#endif
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_BLOCKED_H_
