// The growing filter is an exact set of codes. A key's code is a fingerprint: the top L bits of its
// hash. An absent key is a false positive only if it has the same code as a present key, so with n
// keys the false-positive rate is at most n / 2^L. L is chosen for the ceiling, which is the
// largest number of keys at which the requested rate must hold.
//
// The bits of a code form three fields, from the highest to the lowest:
//
//   | page: depth bits | bucket: 7 bits | remainder: the rest |
//
// A page stores the codes that share their top `depth` bits, in the format that page.h describes.
// An index, with one entry for each page, gives the page's address. Only remainders are stored, so
// a key takes L - log2(n) bits plus about three. When the pages average 192 codes, the depth grows
// by one: each page splits in two, and the top bit of each remainder becomes part of the bucket
// number. No key is hashed again and no bit of a code is lost. Growth therefore keeps the rate's
// bound, and the serialized form depends only on which codes are in the set.
//
// Pages split in order, one per insert, as in Litwin's linear hashing. Until all have split there
// are two indexes: the fine index for the pages that have split, and the coarse index for the rest.
//
// Random hashes never bring a page near its limit of 1024 codes, but an adversary's hashes can.
// Codes that do not fit are stored whole in a separate "overflow", which costs each query a binary
// search. The overflow is a sorted list in a serialized set, and a tree in a mutable set.
//
// The counting and expiring filters append a tag to each code: a few bits that hold a count or a
// time. The tag is the lowest part of the remainder, so it changes neither the code's page nor the
// order of the codes.

#ifndef WORMHASH_CODES_CODE_SET_H_
#define WORMHASH_CODES_CODE_SET_H_

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/codes/page.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/hashing/spread.h"

namespace wormhash::internal::codes {

inline constexpr int kLeastCodeBits = kBucketBits + 1;
inline constexpr uint64_t kSplitLoad = 192;

// The query and insert functions receive a batch of codes in chunks of at most kMostAtOnce.
using Codes = absl::Span<const uint64_t>;
inline constexpr size_t kMostAtOnce = HashStream::kChunk;

// An index entry holds the number of codes in a page in its low kCountBits bits. The higher bits
// hold the page's address, in 8-byte words.
inline constexpr int kCountBits = 12;

inline uint64_t EntryOf(const uint64_t* page_in_memory, uint64_t count) {
  return reinterpret_cast<uintptr_t>(page_in_memory) / 8 << kCountBits | count;
}

// Returns the depth (log2 of the number of pages) of a serialized set of `size` codes. `code_bits`
// excludes the tag. The depth is capped so that a remainder keeps at least one bit besides its tag.
inline int DepthFor(uint64_t size, int code_bits) {
  int depth = 0;
  while (size > kSplitLoad << depth && depth < code_bits - kLeastCodeBits) ++depth;
  return depth;
}

class Overflow;

// A read-only view of a set of codes. It serves both for a serialized set and for a MutableSet.
struct CodeSet {
  struct Place {
    const uint64_t* entry;
    int width;
  };

  // Returns the code (the fingerprint) of `hash`, with its tag bits set to 0.
  WORMHASH_INLINE uint64_t CodeOf(uint64_t hash) const {
    return Spread(hash) >> (64 - code_bits) & ~tag_mask();
  }
  WORMHASH_INLINE uint64_t tag_mask() const { return (uint64_t{1} << tag_bits) - 1; }
  int DepthAt(uint64_t at_size) const { return DepthFor(at_size, code_bits - tag_bits); }
  WORMHASH_INLINE int WidthAt(int at_depth) const { return code_bits - kBucketBits - at_depth; }

  WORMHASH_INLINE Place Locate(uint64_t code) const {
    const int is_fine = code >> WidthAt(depth) >> kBucketBits < split ? 1 : 0;
    const int width = WidthAt(depth + is_fine);
    return {indexes[is_fine] + (code >> width >> kBucketBits), width};
  }

  // Returns the page for the index entry at `place`, or an empty page if that entry is damaged.
  WORMHASH_INLINE Page PageAt(Place place) const {
    const uint64_t entry = LoadWord(place.entry);
    const uint64_t start = entry >> kCountBits;
    const uint64_t count = entry & LowBits(kCountBits);
    const bool is_sound = count <= kMostInPage && start + PageWords(count, place.width) <= limit;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an entry packs the address with the count.
    return {reinterpret_cast<const uint64_t*>(base + 8 * start), is_sound ? count : 0, place.width};
  }

  // Returns a pointer to `code` in the overflow, or null if it is absent. Tags are ignored.
  const uint64_t* FindInOverflow(uint64_t code) const;

  using Visit = absl::FunctionRef<absl::Status(absl::Span<const uint64_t>)>;
  // Calls `visit` once per page with the page's codes that are in [first, last], in ascending
  // order. Codes in the overflow are not visited.
  absl::Status ForEachInPages(uint64_t first, uint64_t last, Visit visit) const;
  // Calls `visit` with the codes in the overflow. They are sorted unless the file is damaged.
  absl::Status ForEachInOverflow(Visit visit) const;
  // Passes every code in the set to `visit` once, and stops at the first error.
  absl::Status ForEach(Visit visit) const;

  int code_bits = kLeastCodeBits;  // The length of a code, including its tag.
  int tag_bits = 0;
  uint64_t size = 0;
  int depth = 0;
  uint64_t split = 0;               // The number of coarse pages that have split.
  const uint64_t* indexes[2] = {};  // The coarse index and the fine index.
  uintptr_t base = 0;               // The base of the page addresses in index entries.
  uint64_t limit = UINT64_MAX;      // Every page ends within this many words of `base`.
  // The overflow holds the codes that did not fit in their pages. A serialized set uses
  // `overflow_list`, and a mutable set uses `overflow_tree`.
  const uint64_t* overflow_list = nullptr;
  const Overflow* overflow_tree = nullptr;
  uint64_t overflow_size = 0;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_CODE_SET_H_
