// Inserts and erases fingerprints in a cuckoo filter's table, and merges and compares tables.

#include <algorithm>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kernels/prefetched.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"
#include "wormhash/kinds/cuckoo/table.h"

namespace wormhash::internal {
namespace {

using Entry = CuckooLayout::Entry;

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

// Returns the error for an `entry` that found no room.
__attribute__((cold)) absl::Status NoRoom(const Geometry& filter, Entry entry) {
  const uint64_t other = CuckooLayout::OtherBucket(filter, entry);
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
  const auto insert = [hash](const auto& table)
                          WORMHASH_INLINE_LAMBDA { return table.Insert(table.EntryOf(hash)); };
  if (WithCuckooTable(filter, insert)) return absl::OkStatus();
  return NoRoom(filter, CuckooLayout::EntryOf(filter, hash));
}

absl::Status CuckooInsertBatch(const Geometry& filter, const HashStream& hashes) {
  absl::Status status;
  WithCuckooTable(filter, [&](const auto& table) WORMHASH_INLINE_LAMBDA {
    ForEachPrefetched<CuckooLayout>(
        filter, hashes, filter.is_large, [&](size_t index, uint64_t hash) WORMHASH_INLINE_LAMBDA {
          const Entry entry = table.EntryOf(hash);
          if (table.Insert(entry)) return true;
          status = NoRoom(filter, entry);
          if (const size_t first = hashes.keys().first_index; first != KeyArray::kNoIndex)
            status = base::About(
                absl::StrCat("at index ", first + hashes.Row(index), " of the batch"), status);
          return false;
        });
  });
  return status;
}

bool CuckooErase(const Geometry& filter, uint64_t hash) {
  return WithCuckooTable(filter, [hash](const auto& table) WORMHASH_INLINE_LAMBDA {
    return table.Erase(table.EntryOf(hash));
  });
}

size_t CuckooEraseBatch(const Geometry& filter, const HashStream& hashes) {
  size_t found = 0;
  WithCuckooTable(filter, [&](const auto& table) WORMHASH_INLINE_LAMBDA {
    ForEachPrefetched<CuckooLayout>(filter, hashes, filter.is_large,
                                    [&](size_t /*index*/, uint64_t hash) WORMHASH_INLINE_LAMBDA {
                                      found += size_t{table.Erase(table.EntryOf(hash))};
                                      return true;
                                    });
  });
  return found;
}

absl::Status CuckooInsertAll(const Geometry& filter, const Geometry& from) {
  for (uint64_t slot = 0; slot < kSlots * from.range; ++slot) {
    const Entry entry{slot / kSlots, CuckooLayout::Slot(from, slot)};
    const auto insert = [&entry](const auto& table) { return table.Insert(entry); };
    if (entry.fingerprint != 0 && !WithCuckooTable(filter, insert)) return NoRoom(filter, entry);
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
