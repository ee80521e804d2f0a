// CuckooTable inserts and erases one fingerprint, comparing several slots with each 64-bit load.

#ifndef WORMHASH_KINDS_CUCKOO_TABLE_H_
#define WORMHASH_KINDS_CUCKOO_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "wormhash/internal/layouts/cuckoo.h"

namespace wormhash::internal {

// A bucket is read in `Parts` loads, and `AreWholeBytes` promises that each part starts at a byte
// boundary, as in CuckooLayout::ContainsInParts().
//
// Where several slots would do, the table takes the first one of the key's first bucket, and then
// of its other bucket. The stored bits depend on that order.
template <size_t Parts, bool AreWholeBytes>
class CuckooTable {
 public:
  using Entry = CuckooLayout::Entry;

  // `filter` must outlive the table.
  WORMHASH_INLINE explicit CuckooTable(const Geometry& filter)
      : original_(filter), filter_(CopyOf(filter)) {}

  WORMHASH_INLINE Entry EntryOf(uint64_t hash) const {
    return CuckooLayout::EntryOf(filter_, hash);
  }

  // Returns false, with the table unchanged, if no room can be made.
  WORMHASH_INLINE bool Insert(Entry entry) const {
    return ReplaceInEither(entry, 0, entry.fingerprint) || InsertByMoving(original_, entry);
  }

  // Returns whether the table held `entry`.
  WORMHASH_INLINE bool Erase(Entry entry) const {
    return ReplaceInEither(entry, entry.fingerprint, 0);
  }

 private:
  static constexpr uint64_t kSlots = CuckooLayout::kSlots;
  // An insert gives up after searching this many buckets for a free slot.
  static constexpr size_t kSearchLimit = 2048;

  // A Part is the slots that one load reads. They start `shift` bits into the word at `bytes`.
  struct Part {
    char* bytes;
    uint64_t shift;
  };

  WORMHASH_INLINE Part PartOf(uint64_t bucket, size_t i) const {
    char* const bytes = reinterpret_cast<char*>(filter_.words);
    const uint64_t part = Parts * bucket + i;
    const uint64_t bits = CuckooLayout::SlotStart(filter_, kSlots / Parts);
    if (AreWholeBytes) return {bytes + part * (bits / 8), 0};
    return {bytes + part * bits / 8, part * bits % 8};
  }

  // Returns 0 if no slot of `part` holds `value`. Otherwise the lowest bit that is set in the
  // result is the top bit of the first slot that does.
  WORMHASH_INLINE uint64_t Marks(Part part, uint64_t value) const {
    const uint64_t ones = filter_.slot_ones;
    const uint64_t differences = (LoadWord(part.bytes) >> part.shift) ^ value * ones;
    return CuckooLayout::MarkZeros(differences, ones) & ones << (filter_.fingerprint_bits - 1);
  }

  // Xors `change` into the first slot that `marks` marks. If it marks none, nothing changes.
  WORMHASH_INLINE void Change(Part part, uint64_t marks, uint64_t change) const {
    const uint64_t one_in_slot = (marks & (0 - marks)) >> (filter_.fingerprint_bits - 1);
    const uint64_t word = LoadWord(part.bytes) ^ one_in_slot * change << part.shift;
    std::memcpy(part.bytes, &word, sizeof(word));
  }

  WORMHASH_INLINE bool HasRoom(uint64_t bucket) const {
    uint64_t marks = 0;
    for (size_t i = 0; i < Parts; ++i) marks |= Marks(PartOf(bucket, i), 0);
    return marks != 0;
  }

  // Writes `to` in the first slot of `bucket` that holds `from`. Returns false if none does.
  WORMHASH_INLINE bool Replace(uint64_t bucket, uint64_t from, uint64_t to) const {
    uint64_t marks[Parts];
    uint64_t any = 0;
    for (size_t i = 0; i < Parts; ++i) any |= marks[i] = Marks(PartOf(bucket, i), from);
    if (any == 0) return false;
    // The first part with a mark is found by counting, because a branch would be mispredicted.
    size_t first = 0;
    for (size_t i = Parts - 1; i-- > 0;) first = (first + 1) * size_t{marks[i] == 0};
    Change(PartOf(bucket, first), marks[first], from ^ to);
    return true;
  }

  // Does the same as Replace(), in the first of the entry's two buckets that holds `from`.
  WORMHASH_INLINE bool ReplaceInEither(Entry entry, uint64_t from, uint64_t to) const {
    const uint64_t other = CuckooLayout::OtherBucket(filter_, entry);
    if constexpr (Parts > 1) {
      return Replace(entry.bucket, from, to) || Replace(other, from, to);
    } else {
      // Both buckets are written, and one of them keeps its value. So neither a branch nor the
      // address of a store has to wait for the table, and the next key's loads can start at once.
      const Part parts[] = {PartOf(entry.bucket, 0), PartOf(other, 0)};
      const uint64_t in_first = Marks(parts[0], from);
      const uint64_t in_other = Marks(parts[1], from) & (0 - uint64_t{in_first == 0});
      if ((in_first | in_other) == 0) return false;
      Change(parts[0], in_first, from ^ to);
      Change(parts[1], in_other, from ^ to);
      return true;
    }
  }

  // Inserts `entry`, whose two buckets are both full, by moving other fingerprints to their
  // alternate buckets. A breadth-first search finds the shortest chain of moves that ends in a free
  // slot. Such a chain never uses a bucket twice. If the search fails, this returns false with the
  // table unchanged.
  //
  // `buckets` holds the search tree. Nodes 0 and 1 are the entry's own buckets. Each node has four
  // children, which are the alternate buckets of its four fingerprints. The children of node n are
  // the nodes `4n + 2` to `4n + 5`.
  __attribute__((noinline)) static bool InsertByMoving(const Geometry& original, Entry entry) {
    const CuckooTable table(original);
    const Geometry& filter = table.filter_;
    uint32_t buckets[kSearchLimit + 2 * kSlots];
    buckets[0] = static_cast<uint32_t>(entry.bucket);
    buckets[1] = static_cast<uint32_t>(CuckooLayout::OtherBucket(filter, entry));
    const auto add_children = [&](size_t parent) WORMHASH_INLINE_LAMBDA {
      const uint64_t bucket = buckets[parent];
#pragma GCC unroll 4
      for (size_t i = 0; i < kSlots; ++i) {
        const uint64_t child = CuckooLayout::OtherBucket(
            filter, {bucket, CuckooLayout::Slot(filter, kSlots * bucket + i)});
        buckets[kSlots * parent + 2 + i] = static_cast<uint32_t>(child);
        CuckooLayout::PrefetchBucket(filter, child);
      }
    };
    // The tree is kept four nodes ahead of the search, so that their cache misses overlap.
    add_children(0);
    size_t node = 2;
    for (size_t parent = 1; node < kSearchLimit; ++parent) {
      add_children(parent);
      size_t full = 0;
      while (full < kSlots && !table.HasRoom(buckets[node + full])) ++full;
      node += full;
      if (full < kSlots) break;
    }
    if (node >= kSearchLimit) return false;
    // Working back from the free slot, each bucket takes the fingerprint that led to it, in place
    // of the one that it has just given up.
    uint64_t given_up = 0;
    for (; node >= 2; node = (node - 2) / kSlots) {
      const uint64_t moved =
          CuckooLayout::Slot(filter, kSlots * buckets[(node - 2) / kSlots] + (node - 2) % kSlots);
      table.Replace(buckets[node], given_up, moved);
      given_up = moved;
    }
    return table.Replace(buckets[node], given_up, entry.fingerprint);
  }

  const Geometry& original_;
  const Geometry filter_;
};

// Returns use(table), for the CuckooTable that suits the width of `filter`'s fingerprints.
template <typename Use>
WORMHASH_INLINE auto WithCuckooTable(const Geometry& filter, Use use) {
  // The tables for wide fingerprints are not inlined, so that they take no registers from the rest.
  const auto use_wide = [&filter](Use its_use) __attribute__((noinline)) {
    return CuckooLayout::PartsOfBucket(filter.fingerprint_bits) == 2
               ? its_use(CuckooTable<2, false>(filter))
               : its_use(CuckooTable<4, false>(filter));
  };
  if (CuckooLayout::PartsOfBucket(filter.fingerprint_bits) > 1) return use_wide(use);
  return filter.fingerprint_bits % 2 == 0 ? use(CuckooTable<1, true>(filter))
                                          : use(CuckooTable<1, false>(filter));
}

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_CUCKOO_TABLE_H_
