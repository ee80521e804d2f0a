// The growing filter is an exact set of codes, where a key's code is the top L bits
// of its hash. An absent key passes only if it has the code of a present one, so
// with n keys the rate is at most n / 2^L, and L is chosen for the ceiling.
//
// A code is read as three numbers:
//
//   | page: depth bits | bucket: 7 bits | remainder: the rest |
//
// An index gives each page's place, and page.h has its form. Only remainders are
// stored, so a key takes L - log2(n) bits and about three more. When the pages
// average 192 codes, the depth grows by one: each page splits in two, and each
// remainder gives its top bit to the bucket. Nothing is hashed again and no bit of a
// code is lost, which is why the rate holds, and why the stored form depends on the
// set alone.
//
// Pages split in order, one for each insert, as in Litwin's linear hashing. Meanwhile
// there are two indexes: a fine one for the pages that have split, and a coarse one.
//
// Random hashes never bring a page near its limit of 1024 codes, but chosen ones can.
// The rest then go whole to the overflow, which costs a query a binary search. The
// overflow is a sorted list in a file, and a tree in a set that can change.
//
// The counting and the expiring filter append a tag of a few bits to each code. A tag
// is the lowest part of its remainder, so it changes neither a code's page nor its order.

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

// A batch goes to the kernels in chunks of at most so many codes.
using Codes = absl::Span<const uint64_t>;
inline constexpr size_t kMostAtOnce = HashStream::kChunk;

// An entry of an index holds a page's number of codes in its low bits, and its address in words
// above them.
inline constexpr int kCountBits = 12;

inline uint64_t EntryOf(const uint64_t* page_in_memory, uint64_t count) {
  return reinterpret_cast<uintptr_t>(page_in_memory) / 8 << kCountBits | count;
}

// Returns the depth of a stored set of this size. `code_bits` leaves out the tag. The depth always
// leaves a remainder at least one bit beside its tag.
inline int DepthFor(uint64_t size, int code_bits) {
  int depth = 0;
  while (size > kSplitLoad << depth && depth < code_bits - kLeastCodeBits) ++depth;
  return depth;
}

class Overflow;

// A CodeSet is all that a reader needs, whether the set is in a file or is being changed.
struct CodeSet {
  struct Place {
    const uint64_t* entry;
    int width;
  };

  // Returns the code of a hash, with the tag 0.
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

  // Returns the page that an entry leads to, or an empty page if the entry is damaged.
  WORMHASH_INLINE Page PageAt(Place place) const {
    const uint64_t entry = LoadWord(place.entry);
    const uint64_t start = entry >> kCountBits;
    const uint64_t count = entry & LowBits(kCountBits);
    const bool is_sound = count <= kMostInPage && start + PageWords(count, place.width) <= limit;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an entry packs the address with the count.
    return {reinterpret_cast<const uint64_t*>(base + 8 * start), is_sound ? count : 0, place.width};
  }

  // Returns where the overflow has this code under any tag, or null.
  const uint64_t* FindInOverflow(uint64_t code) const;

  using Visit = absl::FunctionRef<absl::Status(absl::Span<const uint64_t>)>;
  // Calls visit() with the codes in [first, last] that lie in pages, in order and a page at a time.
  absl::Status ForEachInPages(uint64_t first, uint64_t last, Visit visit) const;
  // Calls visit() with the codes of the overflow, which are in order unless a file is damaged.
  absl::Status ForEachInOverflow(Visit visit) const;
  // Calls visit() until it has seen every code once, or fails.
  absl::Status ForEach(Visit visit) const;

  int code_bits = kLeastCodeBits;  // This includes the bits of the tag.
  int tag_bits = 0;
  uint64_t size = 0;
  int depth = 0;
  uint64_t split = 0;               // So many of the coarse pages have split.
  const uint64_t* indexes[2] = {};  // Coarse and fine.
  uintptr_t base = 0;               // The address that entries count from.
  uint64_t limit = UINT64_MAX;      // No page goes beyond so many words from there.
  // A stored set has the list, and a mutable set has the tree.
  const uint64_t* overflow_list = nullptr;
  const Overflow* overflow_tree = nullptr;
  uint64_t overflow_size = 0;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_CODE_SET_H_
