// The cuckoo filter layout (Fan, Andersen, Kaminsky and Mitzenmacher). The table has an odd number
// of buckets, each with four bit-packed slots. A slot holds a fingerprint, or 0 if it is empty.

#ifndef WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_
#define WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& CuckooFactory();

// Queries a filter whose buckets are too wide for one 64-bit load. Inlining this function would
// take registers from the caller's loop, even for filters with narrow buckets. It takes no
// Geometry, so that the caller's copy can stay in registers.
WORMHASH_EXPORT __attribute__((pure)) bool WideCuckooContains(const uint64_t* words,
                                                              uint64_t buckets, int width,
                                                              uint64_t hash);

struct CuckooLayout {
  static constexpr FilterKind kKind = FilterKind::kCuckoo;
  static constexpr auto kFactory = CuckooFactory;
  static constexpr bool kOnlySetsBits = false;
  static constexpr size_t kFewQueries = 8;
  static constexpr uint64_t kSlots = 4;
  static constexpr uint32_t kScramble1 = 0x9e3779b1;
  static constexpr uint32_t kScramble2 = 0x85ebca6b;

  struct Entry {
    uint64_t bucket;
    uint64_t fingerprint;
  };

  WORMHASH_INLINE static Entry EntryOf(const Geometry& filter, uint64_t hash) {
    // This is Worm::Next() for the bucket, then Worm::NextNonZero() for the fingerprint. It is
    // written out to skip rounding the ranges to odd sizes, since both are already odd.
    const WideProduct first = WideMultiply(hash, filter.range);
    return {first.high, 1 + WideMultiply(first.low, filter.largest_fingerprint).high};
  }

  // Returns the other bucket that may hold the entry's fingerprint. The two bucket indices add up
  // to a hash of the fingerprint, modulo the number of buckets. Subtracting either index from that
  // hash therefore gives the other. Unlike the usual xor, this works even if the number of buckets
  // is not a power of two.
  WORMHASH_INLINE static uint64_t OtherBucket(const Geometry& filter, Entry entry) {
    uint32_t x = static_cast<uint32_t>(entry.fingerprint) * kScramble1;
    x = (x ^ (x >> 16)) * kScramble2;
    const uint64_t sum = (x * filter.range) >> 32;
    return sum - entry.bucket + (sum < entry.bucket ? filter.range : 0);
  }

  // Returns at least 57 bits of the table, starting at position `bit`. The table ends with a word
  // of padding, so the 8-byte load stays in bounds.
  WORMHASH_INLINE static uint64_t BitsAt(const Geometry& filter, uint64_t bit) {
    return LoadWord(reinterpret_cast<const char*>(filter.words) + bit / 8) >> (bit % 8);
  }

  WORMHASH_INLINE static uint64_t SlotStart(const Geometry& filter, uint64_t slot) {
    return slot * static_cast<uint64_t>(filter.fingerprint_bits);
  }

  WORMHASH_INLINE static uint64_t Slot(const Geometry& filter, uint64_t slot) {
    return BitsAt(filter, SlotStart(filter, slot)) & filter.largest_fingerprint;
  }

  WORMHASH_INLINE static void PrefetchBucket(const Geometry& filter, uint64_t bucket) {
    __builtin_prefetch(filter.words + SlotStart(filter, kSlots * bucket) / 64);
  }

  WORMHASH_INLINE static bool IsUsual(const Geometry& filter) {
    return PartsOfBucket(filter.fingerprint_bits) == 1;
  }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    const Entry entry = EntryOf(filter, hash);
    PrefetchBucket(filter, entry.bucket);
    PrefetchBucket(filter, OtherBucket(filter, entry));
  }

  // This is the reference implementation of a query. Every optimised version must agree with it.
  WORMHASH_INLINE static bool PlainContains(const Geometry& filter, uint64_t hash) {
    const Entry entry = EntryOf(filter, hash);
    const uint64_t other = OtherBucket(filter, entry);
    bool found = false;
    for (uint64_t i = 0; i < kSlots; ++i) {
      found |= Slot(filter, kSlots * entry.bucket + i) == entry.fingerprint;
      found |= Slot(filter, kSlots * other + i) == entry.fingerprint;
    }
    return found;
  }

  // Returns how many 64-bit loads read a bucket of four `width`-bit slots, in equal parts. Width 31
  // needs a load for each slot, because two slots take 62 bits and may start 6 bits into a byte.
  WORMHASH_INLINE static size_t PartsOfBucket(int width) {
    return width <= 16 ? 1 : width != 31 ? 2 : 4;
  }

  WORMHASH_INLINE static Geometry GeometryOf(uint64_t* words, uint64_t buckets, int width) {
    uint64_t ones = 1;
    for (size_t slot = 1; slot < kSlots / PartsOfBucket(width); ++slot) ones = ones << width | 1;
    return {words, buckets, 2, width, (uint64_t{1} << width) - 1, ones};
  }

  // Returns a word in which the first of `slots` that is 0 has its top bit set, and no earlier slot
  // does. If no slot is 0, no top bit is set. `ones` has a 1 in each slot. Subtracting it finds
  // that slot, because only a 0 has its top bit changed from 0 to 1, or borrows from the next slot.
  WORMHASH_INLINE static uint64_t MarkZeros(uint64_t slots, uint64_t ones) {
    return (slots - ones) & ~slots;
  }

  // Queries a key, reading each of its buckets in `Parts` 64-bit loads. `AreWholeBytes` promises
  // that every part starts at a byte boundary, so that the loaded word needs no shift.
  template <size_t Parts, bool AreWholeBytes>
  WORMHASH_INLINE static bool ContainsInParts(const Geometry& filter, uint64_t hash) {
    const Entry entry = EntryOf(filter, hash);
    const uint64_t ones = filter.slot_ones;
    const uint64_t wanted = entry.fingerprint * ones;
    const uint64_t part_bits = SlotStart(filter, kSlots / Parts);
    const auto* const bytes = reinterpret_cast<const char*>(filter.words);
    const auto matches = [&](uint64_t bucket) WORMHASH_INLINE_LAMBDA {
      uint64_t found = 0;
      for (uint64_t part = Parts * bucket, i = 0; i < Parts; ++i) {
        const uint64_t x = wanted ^ (AreWholeBytes ? LoadWord(bytes + (part + i) * (part_bits / 8))
                                                   : BitsAt(filter, (part + i) * part_bits));
        // The xor has turned each slot that holds the fingerprint into 0.
        found |= MarkZeros(x, ones);
      }
      return found;
    };
    const uint64_t top_bits = ones << (filter.fingerprint_bits - 1);
    return ((matches(entry.bucket) | matches(OtherBucket(filter, entry))) & top_bits) != 0;
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    if (__builtin_expect(PartsOfBucket(filter.fingerprint_bits) > 1, 0))
      return WideCuckooContains(filter.words, filter.range, filter.fingerprint_bits, hash);
    return filter.fingerprint_bits % 2 == 0 ? ContainsInParts<1, true>(filter, hash)
                                            : ContainsInParts<1, false>(filter, hash);
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_
