// The bumped ribbon filter, after Dillinger, Hübschle-Schneider, Sanders and
// Walzer, "Fast Succinct Retrieval and Approximate Membership using Ribbon".
//
// The idea. A filter is a table of r-bit slots, and each key is a linear equation over GF(2). The
// key's hash determines a start slot, 64 coefficient bits and an r-bit result. The coefficients
// select some of the 64 slots that begin at the start, and the selected slots must xor to the
// result. A build solves the equations of all the keys, and a query checks one equation. An absent
// key's result is unrelated to its slots, so it passes with probability 2^-r. With one slot for
// each key, the filter takes r bits a key, which is the minimum for that false-positive rate.
//
// Solving. When the equations are sorted by start, the matrix is nonzero only in a narrow band (the
// ribbon) along its diagonal, so Gaussian elimination is fast. Each slot stores at most one
// equation, whose first nonzero coefficient is at that slot. If a new equation's slot is taken, the
// stored equation is xored into the new one, which moves its first nonzero coefficient to the
// right. This repeats until the new equation reaches a free slot, or fails because all its
// coefficients are 0. Back substitution then computes the slots' values from right to left.
//
// With 4 coefficients in place of 64, five keys look like this. A dot is a 0.
//
//           slot  0 1 2 3 4 5 6 7
//   key a         1 0 1 1 . . . .   = result of a     a is stored in slot 0.
//   key b         . 1 1 0 1 . . .   = result of b     b is stored in slot 1.
//   key c         . 1 0 1 1 . . .   = result of c     Slot 1 is taken, so c xor b goes in slot 2.
//   key d         . . . 1 1 0 1 .   = result of d     d is stored in slot 3.
//   key e         . . . . 1 0 0 1   = result of e     e is stored in slot 4.
//
// Bumping. By chance, some ranges of slots get too many keys and others too few, so a plain ribbon
// filter needs spare slots. This filter instead has 5% more keys than slots, which leaves almost no
// slot empty. The keys that do not fit are "bumped": they are rehashed and go to a second, much
// smaller table, called a layer, which may bump keys to a third, and so on. Start positions are
// grouped in buckets of 128. Each bucket has a 2-bit threshold, which says that the keys at its
// first 0, 18, 42 or 128 positions are bumped. Bumping starts at the front of a bucket because the
// previous bucket's equations crowd those slots. A query reads the thresholds to find the one layer
// that can hold its key. The last layer is small, has spare slots and bumps nothing.
//
// Segments. Every 2^15 start positions form a segment, which ends with 64 extra slots so that no
// equation reaches into the next segment. Each segment can therefore be solved independently,
// within the cache and on any thread.
//
// Storage. The slots are grouped in blocks of 64, and a block is stored as r words: word j holds
// bit j of each slot. A query masks the words of two adjacent blocks with its coefficients, and
// computes r parities. To reach a false-positive rate between two powers of two, the first blocks
// are "wide": they have one word more than the remaining, "narrow" blocks.

#ifndef WORMHASH_KINDS_RIBBON_RIBBON_H_
#define WORMHASH_KINDS_RIBBON_RIBBON_H_

#include <algorithm>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/mixers.h"
#include "wormhash/store/factory.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

const Sizing& RibbonSizing();

namespace ribbon {

inline constexpr uint64_t kBlockSlots = 64;
inline constexpr uint64_t kBucketStarts = 128;
inline constexpr uint64_t kSegmentStarts = 1 << 15;
inline constexpr uint8_t kThresholds[] = {0, 18, 42, kBucketStarts};
inline constexpr uint64_t kBucketsInWord = 32;
inline constexpr int kMostWidth = 40;
inline constexpr size_t kMostLayers = 64;

// In each layer (table) of the filter, a key's start position and equation are derived from a
// 64-bit value called its code. FirstCode() turns the key's hash into its code for the first layer.
// If the key does not fit in a layer, NextCode() rehashes the code for the following layer.
inline uint64_t FirstCode(uint64_t hash) { return Spread(hash); }
inline uint64_t NextCode(uint64_t code) { return Moremur::Mix(code + kSpreadFactor); }

struct Equation {
  uint64_t coefficients;  // Bit i is the coefficient of slot `start + i`.
  uint64_t result;        // A filter with r-bit slots uses only the lowest r bits.
};

inline constexpr uint64_t kFirstFactor = 0xbf58476d1ce4e5b9;
inline constexpr uint64_t kSecondFactor = 0x94d049bb133111eb;

inline Equation EquationOf(uint64_t code) {
  const uint64_t mixed = (code ^ code >> 32) * kFirstFactor;
  return {mixed | 1, mixed * kSecondFactor >> (64 - kMostWidth)};
}

inline uint64_t SlotOf(uint64_t start) { return start + start / kSegmentStarts * kBlockSlots; }

struct Layer {
  uint64_t StartOf(uint64_t code) const { return Worm(code).Next(OddRange::AtLeast(starts)); }
  uint64_t blocks() const { return SlotOf(starts - 1) / kBlockSlots + 1; }
  uint64_t threshold_words() const { return (starts - 1) / (kBucketStarts * kBucketsInWord) + 1; }

  // Returns how many positions are bumped at the front of the bucket that contains `start`. A key
  // that starts at a bumped position is stored in a later layer.
  uint64_t ThresholdAt(uint64_t start) const {
    const uint64_t bucket = start / kBucketStarts;
    return thresholds == nullptr ? 0 : kThresholds[thresholds[bucket / 4] >> (bucket % 4 * 2) & 3];
  }

  uint64_t starts;            // The number of start positions: a multiple of 64, plus 1.
  uint64_t first_block;       // The total number of blocks in the earlier layers.
  const uint8_t* thresholds;  // Two bits for each bucket, or null in the last layer.
};

// A Ribbon holds the pointers and sizes that a query needs. It must have at least one layer.
struct Ribbon {
  // A Probe is one key's equation, with the addresses of the two blocks that it covers.
  struct Probe {
    const uint64_t* first;
    const uint64_t* second;
    uint64_t first_mask;
    uint64_t second_mask;
    uint64_t result;
    uint64_t width;
  };

  // Finds the layer that holds a key, and returns the key's start slot. Slots are numbered
  // consecutively across all layers. `code` must be FirstCode() of the key's hash, and is rehashed
  // in place each time the search moves to the next layer.
  WORMHASH_INLINE uint64_t FindSlot(uint64_t& code) const {
    const Layer* layer = layers;
    uint64_t start = layer->StartOf(code);
    while (__builtin_expect(start % kBucketStarts < layer->ThresholdAt(start), 0)) {
      code = NextCode(code);
      start = (++layer)->StartOf(code);
    }
    return layer->first_block * kBlockSlots + SlotOf(start);
  }

  WORMHASH_INLINE Probe Locate(uint64_t hash) const {
    uint64_t code = FirstCode(hash);
    const uint64_t slot = FindSlot(code);
    const Equation equation = EquationOf(code);
    const uint64_t block = slot / kBlockSlots;
    const uint64_t shift = slot % kBlockSlots;
    const uint64_t* first = solution + block * width + std::min(block, wide_blocks);
    // An equation that starts at a block's first slot lies wholly in that block, and a next block
    // may not exist. In that case `step` is 0, so that the query reads the same block twice.
    const uint64_t step = (width + uint64_t{block < wide_blocks}) & -uint64_t{shift != 0};
    return {first,
            first + step,
            equation.coefficients << shift,
            equation.coefficients >> 1 >> (63 - shift),
            equation.result,
            width + uint64_t{block + 1 < wide_blocks}};
  }

  const uint64_t* solution;
  uint64_t width;  // The words in a block. The first `wide_blocks` blocks have one more.
  uint64_t blocks;
  uint64_t wide_blocks;
  const Layer* layers;
  Layer first_layer;  // A copy of layers[0], which saves a load in each single-key query.
};

// Returns whether the stored slots satisfy the key's equation, which means that the key passes.
// This is the scalar reference implementation of a query.
WORMHASH_INLINE bool PlainHolds(const Ribbon::Probe& probe) {
  uint64_t parities = 0;
  for (uint64_t j = 0; j < probe.width; ++j) {
    const uint64_t selected = (LoadWord(probe.first + j) & probe.first_mask) ^
                              (LoadWord(probe.second + j) & probe.second_mask);
    parities |= static_cast<uint64_t>(__builtin_parityll(selected)) << j;
  }
  return (parities ^ probe.result) << (64 - probe.width) == 0;
}

WORMHASH_INLINE void PrefetchProbe(const Ribbon::Probe& probe) {
  const uint64_t* last = probe.second + probe.width - 1;
  __builtin_prefetch(probe.first);
  __builtin_prefetch(probe.second);
  __builtin_prefetch(last);
  for (uint64_t j = 8; j < probe.width; j += 8) {
    __builtin_prefetch(probe.first + j);
    __builtin_prefetch(probe.second + j);
  }
}

// Calls `visit(block, share)` for the blocks in order. `share` is the probability that a random
// key's equation starts in `block`, multiplied by 2^62 and rounded down.
void ForEachShare(absl::Span<const Layer> layers,
                  absl::FunctionRef<void(uint64_t block, uint64_t share)> visit);

// Widths says how many bits a query must check to achieve a false-positive rate. Most rates lie
// between two powers of two, so a fraction `wide_share` of the queries check `narrow + 1` bits, and
// the rest check `narrow` bits.
struct Widths {
  int narrow;
  double wide_share;
};
absl::StatusOr<Widths> WidthsFor(double fp_rate, uint64_t keys);

MadeStore Build(Spec spec, DistinctCollector& hashes, const Request& request,
                const BuildOptions& options);

// ChooseSingleQuery() returns a function that queries one key, and Query() queries the first
// `count` hashes, as a BatchKernel does. Both use the best instruction set available, and may read
// up to four words past the end of a block.
using SingleQuery = bool (*)(const Ribbon&, uint64_t hash);
SingleQuery ChooseSingleQuery(const Ribbon& ribbon);
void Query(const Ribbon& ribbon, const HashStream& hashes, size_t count, bool* answers);

// Does back substitution: writes `blocks` blocks of `width` words to `solution`, so that every
// equation in `rows` is satisfied. `rows[i]` must be all zeros or start at slot i.
void Substitute(const Equation* rows, uint64_t blocks, uint64_t width, uint64_t* solution);

}  // namespace ribbon
}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_RIBBON_RIBBON_H_
