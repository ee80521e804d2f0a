// Inserts and erases fingerprints in a cuckoo filter's table, and merges and compares tables.

#include <algorithm>
#include <cstring>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kernels/prefetched.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"

namespace wormhash::internal {
namespace {

using Entry = CuckooLayout::Entry;
constexpr uint64_t kNoSlot = ~uint64_t{0};

// An insert gives up after searching this many buckets for a free slot.
constexpr size_t kSearchLimit = 2048;

void SetSlot(const Geometry& filter, uint64_t slot, uint64_t fingerprint) {
  const uint64_t bit = CuckooLayout::SlotStart(filter, slot);
  char* bytes = reinterpret_cast<char*>(filter.words) + bit / 8;
  uint64_t bits = 0;
  std::memcpy(&bits, bytes, 8);
  bits ^= (CuckooLayout::Slot(filter, slot) ^ fingerprint) << (bit % 8);
  std::memcpy(bytes, &bits, 8);
}

// Returns a mask in which bit i is set if slot i of `entry.bucket` holds `entry.fingerprint`.
unsigned Matches(const Geometry& filter, Entry entry) {
  unsigned matches = 0;
  for (uint64_t i = 0; i < kSlots; ++i) {
    matches |= static_cast<unsigned>(CuckooLayout::Slot(filter, kSlots * entry.bucket + i) ==
                                     entry.fingerprint)
               << i;
  }
  return matches;
}

uint64_t FindSlot(const Geometry& filter, Entry entry) {
  const unsigned matches = Matches(filter, entry);
  return matches == 0 ? kNoSlot
                      : kSlots * entry.bucket + static_cast<uint64_t>(__builtin_ctz(matches));
}

// Inserts `entry`, whose two buckets are both full, by moving other fingerprints to their alternate
// buckets. A breadth-first search finds the shortest chain of moves that ends in a free slot. Such
// a chain never uses a slot twice. If the search fails, this returns false with the table
// unchanged.
//
// `buckets` holds the search tree. Nodes 0 and 1 are the entry's own buckets. Each node has four
// children, which are the alternate buckets of its four fingerprints. The children of node n are
// the nodes `4n + 2` to `4n + 5`.
bool InsertByMoving(const Geometry& filter, Entry entry, uint64_t other) {
  uint32_t buckets[kSearchLimit];
  buckets[0] = static_cast<uint32_t>(entry.bucket);
  buckets[1] = static_cast<uint32_t>(other);
  const auto slot_before = [&](size_t node) {
    return kSlots * buckets[(node - 2) / kSlots] + (node - 2) % kSlots;
  };
  size_t count = 2;
  for (size_t node = 0; node < count; ++node) {
    uint64_t free = FindSlot(filter, {buckets[node], 0});
    if (free != kNoSlot) {
      for (size_t at = node; at >= 2; at = (at - 2) / kSlots) {
        SetSlot(filter, free, CuckooLayout::Slot(filter, slot_before(at)));
        free = slot_before(at);
      }
      SetSlot(filter, free, entry.fingerprint);
      return true;
    }
    // The search prefetches a few buckets ahead, so that their cache misses overlap.
    for (; count < std::min(kSearchLimit, node + 9) && (count - 2) / kSlots <= node; ++count) {
      const uint64_t slot = slot_before(count);
      buckets[count] = static_cast<uint32_t>(
          CuckooLayout::OtherBucket(filter, {slot / kSlots, CuckooLayout::Slot(filter, slot)}));
      CuckooLayout::PrefetchBucket(filter, buckets[count]);
    }
  }
  return false;
}

// Guesses whether the table is crowded because the same keys were inserted repeatedly. It samples
// buckets for duplicate fingerprints, which distinct keys seldom produce.
bool IsCrowdedByRepeats(const Geometry& filter) {
  const uint64_t sample = std::min<uint64_t>(filter.range, 256);
  uint64_t used = 0;
  uint64_t with_copies = 0;
  for (uint64_t bucket = 0; bucket < sample; ++bucket) {
    const uint64_t first = CuckooLayout::Slot(filter, kSlots * bucket);
    if (first == 0) continue;
    ++used;
    with_copies += absl::has_single_bit(Matches(filter, {bucket, first})) ? 0U : 1U;
  }
  return 8 * with_copies > used;
}

absl::Status InsertEntry(const Geometry& filter, Entry entry) {
  const uint64_t other = CuckooLayout::OtherBucket(filter, entry);
  for (const uint64_t bucket : {entry.bucket, other}) {
    if (const uint64_t free = FindSlot(filter, {bucket, 0}); free != kNoSlot) {
      SetSlot(filter, free, entry.fingerprint);
      return absl::OkStatus();
    }
  }
  if (InsertByMoving(filter, entry, other)) return absl::OkStatus();
  if ((Matches(filter, entry) & Matches(filter, {other, entry.fingerprint})) == 0b1111) {
    return absl::ResourceExhaustedError(
        "the key's buckets are full of copies of it: a cuckoo filter holds at most 8");
  }
  if (IsCrowdedByRepeats(filter)) {
    return absl::ResourceExhaustedError(
        "the key's buckets are full of repeats: a cuckoo filter stores a key again each time that "
        "it is added, and the copies can use only that key's two buckets");
  }
  return absl::ResourceExhaustedError(
      absl::StrCat("the cuckoo filter is full: no room can be made among its ",
                   kSlots * filter.range, " slots"));
}

}  // namespace

absl::Status CuckooInsert(const Geometry& filter, uint64_t hash) {
  return InsertEntry(filter, CuckooLayout::EntryOf(filter, hash));
}

absl::Status CuckooInsertBatch(const Geometry& filter, const HashStream& hashes) {
  absl::Status status;
  ForEachPrefetched<CuckooLayout>(filter, hashes, [&](size_t index, uint64_t hash) {
    status = CuckooInsert(filter, hash);
    if (const size_t first = hashes.keys().first_index; !status.ok() && first != KeyArray::kNoIndex)
      status = base::About(absl::StrCat("at index ", first + hashes.Row(index), " of the batch"),
                           status);
    return status.ok();
  });
  return status;
}

bool CuckooErase(const Geometry& filter, uint64_t hash) {
  const Entry entry = CuckooLayout::EntryOf(filter, hash);
  uint64_t slot = FindSlot(filter, entry);
  if (slot == kNoSlot)
    slot = FindSlot(filter, {CuckooLayout::OtherBucket(filter, entry), entry.fingerprint});
  if (slot == kNoSlot) return false;
  SetSlot(filter, slot, 0);
  return true;
}

absl::Status CuckooInsertAll(const Geometry& filter, const Geometry& from) {
  for (uint64_t slot = 0; slot < kSlots * from.range; ++slot) {
    const uint64_t fingerprint = CuckooLayout::Slot(from, slot);
    if (fingerprint == 0) continue;
    WORMHASH_RETURN_IF_ERROR(InsertEntry(filter, {slot / kSlots, fingerprint}));
  }
  return absl::OkStatus();
}

bool CuckooIncludes(const Geometry& filter, const Geometry& other) {
  for (uint64_t slot = 0; slot < kSlots * other.range; ++slot) {
    const Entry entry{slot / kSlots, CuckooLayout::Slot(other, slot)};
    if (entry.fingerprint != 0 && Matches(filter, entry) == 0 &&
        Matches(filter, {CuckooLayout::OtherBucket(filter, entry), entry.fingerprint}) == 0)
      return false;
  }
  return true;
}

}  // namespace wormhash::internal
