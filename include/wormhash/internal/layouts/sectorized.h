// The sectorized Bloom filter layout. A key's hash selects one block. The block is divided into
// equal sectors, and the key sets one bit in each sector. A block has 4 or 8 sectors of 64 bits, or
// 16 sectors of 32 bits. The number of probes equals the number of sectors.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/sector_picks.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

#if defined(WORMHASH_INLINES_AVX2)
#include "wormhash/internal/layouts/sectorized_x86.h"
#elif defined(__x86_64__)
#include "wormhash/internal/layouts/sectorized_called.h"
#elif defined(__aarch64__)
#include "wormhash/internal/layouts/sectorized_neon.h"
#endif

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& SectorizedFactory();

// PlainSectors inserts or tests one key in one block, without vectors.
template <int Probes>
struct PlainSectors {
  // Calls visit(bit) with the position in the block of each of a key's bits. `first` is
  // FirstPicks() of the key's hash. This is the reference that the vector code must agree with.
  template <typename Visit>
  WORMHASH_INLINE static void ForEachBit(uint64_t first, Visit visit) {
    constexpr uint64_t kBits = Probes == 16 ? 32 : 64;
    const uint64_t picks[] = {first, SecondPicks(first)};
#pragma GCC unroll 16
    for (uint64_t i = 0; i < Probes; ++i) visit(kBits * i + (picks[i / 8] >> (i % 8 * 8)) % kBits);
  }

  WORMHASH_INLINE static void Insert(uint64_t* block, uint64_t first) {
    ForEachBit(first, [block](uint64_t bit) WORMHASH_INLINE_LAMBDA { SetBit(block, bit); });
  }

  WORMHASH_INLINE static bool Contains(const uint64_t* block, uint64_t first) {
    uint64_t all = 1;
    ForEachBit(first,
               [&](uint64_t bit) WORMHASH_INLINE_LAMBDA { all &= ShiftedToBit(block, bit); });
    return all != 0;
  }
};

// SectorizedWith finds a key's block, and leaves the work inside the block to `Sectors<probes>`,
// which is PlainSectors or one of its vector equivalents.
template <template <int> class Sectors>
struct SectorizedWith {
  static constexpr FilterKind kKind = FilterKind::kSectorized;
  static constexpr auto kFactory = SectorizedFactory;
  static constexpr bool kOnlySetsBits = true;
  static constexpr size_t kFewQueries = 24;
  static constexpr size_t kFewInserts = 56;

  WORMHASH_INLINE static constexpr uint64_t BlockWords(int probes) { return probes < 8 ? 4 : 8; }

  WORMHASH_INLINE static uint64_t* Block(const Geometry& filter, uint64_t hash, int probes) {
    // This is Worm::Next(). It is written out to skip rounding the range, which is already odd.
    return filter.words + BlockWords(probes) * WideMultiply(hash, filter.range).high;
  }

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(Geometry filter, uint64_t hash, Visit visit) {
    uint64_t* block = Block(filter, hash, filter.probes);
    const auto in_block = [&](uint64_t bit) WORMHASH_INLINE_LAMBDA { visit(block, bit); };
    if (filter.probes == 8) return PlainSectors<8>::ForEachBit(FirstPicks(hash), in_block);
    if (filter.probes == 16) return PlainSectors<16>::ForEachBit(FirstPicks(hash), in_block);
    PlainSectors<4>::ForEachBit(FirstPicks(hash), in_block);
  }

  WORMHASH_INLINE static bool IsUsual(const Geometry& filter) { return filter.probes == 8; }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    __builtin_prefetch(Block(filter, hash, filter.probes));
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    const uint64_t picks = FirstPicks(hash);
    if (__builtin_expect(filter.probes == 8, 1))
      return Sectors<8>::Insert(Block(filter, hash, 8), picks);
    if (filter.probes == 16) return Sectors<16>::Insert(Block(filter, hash, 16), picks);
    Sectors<4>::Insert(Block(filter, hash, 4), picks);
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    const uint64_t picks = FirstPicks(hash);
    if (__builtin_expect(filter.probes == 8, 1))
      return Sectors<8>::Contains(Block(filter, hash, 8), picks);
    if (filter.probes == 16) return Sectors<16>::Contains(Block(filter, hash, 16), picks);
    return Sectors<4>::Contains(Block(filter, hash, 4), picks);
  }

  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return QueryThenInsert<SectorizedWith>(filter, hash);
  }
};

// SectorizedLayout uses the widest vectors that the caller's compiler flags enable. It is a class
// and not an alias, so that the mangled name of a filter's type does not depend on those flags.
#if defined(WORMHASH_INLINES_AVX512)
struct SectorizedLayout : SectorizedWith<Avx512Sectors> {};
#elif defined(WORMHASH_INLINES_AVX2)
struct SectorizedLayout : SectorizedWith<Avx2Sectors> {};
#elif defined(__x86_64__)
struct SectorizedLayout : SectorizedWith<CalledSectors> {
  WORMHASH_INLINE static bool IsUsual(const Geometry& filter) {
    return filter.has_eight_avx2_sectors;
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    if (__builtin_expect(!filter.has_eight_avx2_sectors, 0))
      return SectorizedWith::Insert(filter, hash);
    InsertInAssembly(Block(filter, hash, 8), FirstPicks(hash));
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    if (__builtin_expect(!filter.has_eight_avx2_sectors, 0))
      return SectorizedWith::Contains(filter, hash);
    return ContainsInAssembly(Block(filter, hash, 8), FirstPicks(hash));
  }

  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return QueryThenInsert<SectorizedLayout>(filter, hash);
  }
};
#elif defined(__aarch64__)
struct SectorizedLayout : SectorizedWith<NeonSectors> {};
#else
struct SectorizedLayout : SectorizedWith<PlainSectors> {};
#endif

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_H_
