// The bumped ribbon filter, after Dillinger, Hübschle-Schneider, Sanders and
// Walzer, "Fast Succinct Retrieval and Approximate Membership using Ribbon".
//
// The idea. A filter is a table of r-bit slots. Each key is an equation over GF(2):
// its hash picks a start slot, 64 coefficient bits and an r-bit result, and the
// slots that the coefficients select from the start on must xor to the result. A
// build solves all these equations, and a query checks one. An absent key's result
// is unrelated to its slots, so it passes with the chance 2^-r. With one slot for
// each key, that is r bits a key, which is the least possible.
//
// Solving. With the equations sorted by start, the matrix is a narrow ribbon along
// its diagonal, so Gaussian elimination is quick. Each slot keeps at most one
// equation, whose first coefficient is there. A newcomer that finds its slot taken
// is xored with the equation there, which moves its first coefficient to the right.
// It goes on until it finds a free slot, or has no coefficients left and fails.
// Then the slots are filled in from right to left.
//
// With 4 coefficients in place of 64, five keys look like this. A dot is a 0.
//
//           slot  0 1 2 3 4 5 6 7
//   key a         1 0 1 1 . . . .   = result of a     a rests in slot 0.
//   key b         . 1 1 0 1 . . .   = result of b     b rests in slot 1.
//   key c         . 1 0 1 1 . . .   = result of c     c xor b starts at slot 2, and rests there.
//   key d         . . . 1 1 0 1 .   = result of d     d rests in slot 3.
//   key e         . . . . 1 0 0 1   = result of e     e rests in slot 4.
//
// Bumping. Chance crowds some stretches and starves others, so a plain ribbon needs
// spare slots. This one has 5% more keys than slots instead, which leaves hardly a
// slot empty, and bumps what does not fit into a second, much smaller layer with a
// new hash; and so on. The starts come in buckets of 128. Two bits for each bucket
// say how many of its first starts are bumped: none, 18, 42 or all. It is the first
// ones because those are crowded by the overflow of the bucket before. A query
// reads the two bits, and so knows which one layer to look in. The last layer is
// small, has spare slots and bumps nothing.
//
// Segments. After every 2^15 starts come 64 extra slots, so no equation reaches
// into the next segment. Segments are solved alone, in cache and on any thread.
//
// Storage. The slots come in blocks of 64, and a block is stored as r words: word j
// has bit j of each slot. A query ands its coefficients with two adjacent blocks,
// and takes r parities. For a rate between two powers of two, the first blocks are
// one word wider than the rest.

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

// These return a key's code in the first layer, and its code in the layer after that of `code`.
inline uint64_t FirstCode(uint64_t hash) { return Spread(hash); }
inline uint64_t NextCode(uint64_t code) { return Moremur::Mix(code + kSpreadFactor); }

struct Equation {
  uint64_t coefficients;  // Bit i is for the slot i after the start.
  uint64_t result;        // A filter of r bits a slot uses the lowest r bits.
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

  // Returns the threshold of the bucket that holds `start`. The keys that start before it within
  // the bucket are bumped.
  uint64_t ThresholdAt(uint64_t start) const {
    const uint64_t bucket = start / kBucketStarts;
    return thresholds == nullptr ? 0 : kThresholds[thresholds[bucket / 4] >> (bucket % 4 * 2) & 3];
  }

  uint64_t starts;            // One more than a multiple of 64.
  uint64_t first_block;       // This counts the blocks of the earlier layers.
  const uint8_t* thresholds;  // Null in the last layer.
};

// A Ribbon is all that a query reads. There is at least one layer.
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

  // Finds the layer that holds a key, and returns the key's start among the slots of all the
  // layers. `code` comes in as the key's code in the first layer, and goes out as its code in that
  // layer.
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
    // An equation that starts at a block's first slot does not reach the next block, which may not
    // exist. It reads its own block twice.
    const uint64_t step = (width + uint64_t{block < wide_blocks}) & -uint64_t{shift != 0};
    return {first,
            first + step,
            equation.coefficients << shift,
            equation.coefficients >> 1 >> (63 - shift),
            equation.result,
            width + uint64_t{block + 1 < wide_blocks}};
  }

  const uint64_t* solution;
  uint64_t width;  // A narrow block has this many words.
  uint64_t blocks;
  uint64_t wide_blocks;
  const Layer* layers;
  Layer first_layer;  // This is a copy of layers[0], which saves a single query one load.
};

// Returns whether the equation holds. This is the definition of a query.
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

// Calls visit(block, share) for the blocks in order, with the share of all hashes,
// in units of 2^-62 and rounded down, whose equation starts there.
void ForEachShare(absl::Span<const Layer> layers,
                  absl::FunctionRef<void(uint64_t block, uint64_t share)> visit);

// Widths has the width of the narrow blocks, and the share of the queries that must get one bit
// more.
struct Widths {
  int narrow;
  double wide_share;
};
absl::StatusOr<Widths> WidthsFor(double fp_rate, uint64_t keys);

MadeStore Build(Spec spec, DistinctCollector& hashes, const Request& request,
                const BuildOptions& options);

// These run the best kernels that the processor has. They may read four words past a block.
using SingleQuery = bool (*)(const Ribbon&, uint64_t hash);
SingleQuery ChooseSingleQuery(const Ribbon& ribbon);
void Query(const Ribbon& ribbon, const HashStream& hashes, bool* answers);

// Fills `blocks` blocks of `width` words so that each row holds, where row i starts
// at slot i or has no coefficients.
void Substitute(const Equation* rows, uint64_t blocks, uint64_t width, uint64_t* solution);

}  // namespace ribbon
}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_RIBBON_RIBBON_H_
