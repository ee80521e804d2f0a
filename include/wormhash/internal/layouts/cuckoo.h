// The cuckoo layout (Fan, Andersen, Kaminsky and Mitzenmacher): an odd number
// of buckets of four packed slots. A slot holds a fingerprint, or 0 if empty.

#ifndef WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_
#define WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_

#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

const Factory& CuckooFactory();

struct CuckooLayout {
  static constexpr FilterKind kKind = FilterKind::kCuckoo;
  static constexpr auto kFactory = CuckooFactory;
  static constexpr bool kOnlySetsBits = false;
  static constexpr uint64_t kSlots = 4;
  // Up to this width, one unaligned 64-bit load holds a whole bucket.
  static constexpr int kMaxNarrowBits = 16;
  static constexpr uint32_t kScramble1 = 0x9e3779b1;
  static constexpr uint32_t kScramble2 = 0x85ebca6b;

  struct Entry {
    uint64_t bucket;
    uint64_t fingerprint;
  };

  WORMHASH_INLINE static Entry EntryOf(const Geometry& filter, uint64_t hash) {
    Worm worm(hash);
    const uint64_t bucket = worm.Next(OddRange::AtLeast(filter.range));
    return {bucket, worm.NextNonZero(filter.fingerprint_bits)};
  }

  // The two buckets add up to a hash of the fingerprint, modulo their count.
  // Unlike the usual xor, that leads back and forth at any table size.
  WORMHASH_INLINE static uint64_t OtherBucket(const Geometry& filter, Entry entry) {
    uint32_t x = static_cast<uint32_t>(entry.fingerprint) * kScramble1;
    x = (x ^ (x >> 16)) * kScramble2;
    const uint64_t sum = (x * filter.range) >> 32;
    return sum - entry.bucket + (sum < entry.bucket ? filter.range : 0);
  }

  // Returns at least 57 bits from `bit` on. The table ends in a spare word, so the load stays
  // inside it.
  WORMHASH_INLINE static uint64_t BitsAt(const Geometry& filter, uint64_t bit) {
    return LoadWord(reinterpret_cast<const char*>(filter.words) + bit / 8) >> (bit % 8);
  }

  WORMHASH_INLINE static uint64_t SlotStart(const Geometry& filter, uint64_t slot) {
    return slot * static_cast<uint64_t>(filter.fingerprint_bits);
  }

  WORMHASH_INLINE static uint64_t Slot(const Geometry& filter, uint64_t slot) {
    return BitsAt(filter, SlotStart(filter, slot)) & ((uint64_t{1} << filter.fingerprint_bits) - 1);
  }

  WORMHASH_INLINE static void PrefetchBucket(const Geometry& filter, uint64_t bucket) {
    __builtin_prefetch(filter.words + SlotStart(filter, kSlots * bucket) / 64);
  }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    const Entry entry = EntryOf(filter, hash);
    PrefetchBucket(filter, entry.bucket);
    PrefetchBucket(filter, OtherBucket(filter, entry));
  }

  // This is the definition of a query, which every faster path must equal.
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

  // Returns a word with a 1 in the lowest bit of each slot of a narrow bucket.
  WORMHASH_INLINE static uint64_t SlotOnes(int width) {
    const uint64_t two = 1 | uint64_t{1} << width;
    return two | two << (2 * width);
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    if (filter.fingerprint_bits > kMaxNarrowBits) return PlainContains(filter, hash);
    const Entry entry = EntryOf(filter, hash);
    const uint64_t ones = SlotOnes(filter.fingerprint_bits);
    const uint64_t wanted = entry.fingerprint * ones;
    const uint64_t a = wanted ^ BitsAt(filter, SlotStart(filter, kSlots * entry.bucket));
    const uint64_t b =
        wanted ^ BitsAt(filter, SlotStart(filter, kSlots * OtherBucket(filter, entry)));
    // The xor has turned each slot that holds the fingerprint into 0. Subtracting 1
    // from a slot turns its top bit from off to on only if the slot was 0, so this
    // tests all four slots of a bucket at once.
    const uint64_t top_bits = ones << (filter.fingerprint_bits - 1);
    return ((((a - ones) & ~a) | ((b - ones) & ~b)) & top_bits) != 0;
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_CUCKOO_H_
