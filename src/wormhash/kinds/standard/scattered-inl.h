// Batch insert and query for Bloom filters in which a probe may select any bit. The template
// parameter `Probes` generates a key's bit positions, as in ScatteredLayout.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#undef WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#else
#define WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#endif

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "hwy/highway.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/layouts/standard.h"
#include "wormhash/kinds/standard/sorted-inl.h"
#include "wormhash/kinds/standard/standard.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

// Inserts the keys in order. In a large filter, each bit is prefetched as soon as its position is
// computed. The position then waits in a ring buffer, and the bit is set kDelay probes later.
template <typename Probes>
HWY_NOINLINE void InsertInOrder(const Geometry filter, const HashStream& hashes) {
  constexpr size_t kKeys = 64;
  constexpr size_t kDelay = 128;
  uint64_t group[kKeys];
  uint64_t waiting[kDelay];
  size_t probes_seen = 0;
  const bool prefetches = filter.range >= kPrefetchFromBits;
  for (size_t first = 0; first < hashes.size(); first += kKeys) {
    const size_t count = std::min(kKeys, hashes.size() - first);
    hashes.Read(first, count, group);
    if (!prefetches) {
      for (size_t key = 0; key < count; ++key) ScatteredLayout<Probes>::Insert(filter, group[key]);
      continue;
    }
    // The ring buffer starts out filled with the first key's first bit position, so the loop needs
    // no check for empty entries. Setting that bit repeatedly is harmless.
    if (first == 0)
      std::fill_n(waiting, kDelay, Probes::Start(group[0], filter.range).Next(filter.range));
    for (size_t key = 0; key < count; ++key) {
      Probes probes = Probes::Start(group[key], filter.range);
      for (int i = 0; i < filter.probes; ++i) {
        const uint64_t bit = probes.Next(filter.range);
        __builtin_prefetch(filter.words + bit / 64);
        uint64_t& place = waiting[probes_seen++ % kDelay];
        SetBit(filter.words, place);
        place = bit;
      }
    }
  }
  for (size_t i = 0; i < std::min(kDelay, probes_seen); ++i) SetBit(filter.words, waiting[i]);
}

// Forces clang to hold `word` in a register. Without this, clang compiles QueryInRounds() to slower
// instructions (a multiply from memory, and an add of the carry flag), and the query takes 40%
// longer on AMD's Zen 3.
HWY_INLINE uint64_t InRegister(uint64_t word) {
#if defined(__clang__) && defined(__x86_64__)
  asm("" : "+r"(word));
#endif
  return word;
}

// Queries the keys in rounds. Each round tests one more bit of every key that is still undecided,
// and drops the rejected keys from the list without a branch. Each round rejects about half of the
// absent keys, so an absent key costs about two cache misses.
template <typename Probes, bool Prefetches>
HWY_NOINLINE void QueryInRounds(const Geometry filter, const HashStream& hashes, bool* answers) {
  constexpr size_t kKeys = 256;
  uint64_t bits[kKeys];
  Probes probes[kKeys];
  uint32_t keys[kKeys];
  for (size_t first = 0; first < hashes.size(); first += kKeys) {
    size_t undecided = std::min(kKeys, hashes.size() - first);
    std::memset(answers + first, 0, undecided);
    hashes.Read(first, undecided, bits);
    for (size_t i = 0; i < undecided; ++i) {
      keys[i] = static_cast<uint32_t>(i);
      probes[i] = Probes::Start(bits[i], filter.range);
      bits[i] = probes[i].Next(filter.range);
      if (Prefetches) __builtin_prefetch(filter.words + bits[i] / 64);
    }
    for (int round = 1; round < filter.probes && undecided > 0; ++round) {
      size_t kept = 0;
      for (size_t i = 0; i < undecided; ++i) {
        const uint64_t set = InRegister(ShiftedToBit(filter.words, bits[i])) & 1;
        Probes rest = probes[i];
        if constexpr (std::is_same_v<Probes, WormProbes>) rest.state = InRegister(rest.state);
        const uint64_t bit = rest.Next(filter.range);
        if (Prefetches) __builtin_prefetch(filter.words + (bit & -set) / 64);
        bits[kept] = bit;
        probes[kept] = rest;
        keys[kept] = keys[i];
        kept += set;
      }
      undecided = kept;
    }
    for (size_t i = 0; i < undecided; ++i)
      answers[first + keys[i]] = (ShiftedToBit(filter.words, bits[i]) & 1) != 0;
  }
}

template <typename Probes>
void InsertScattered(const Geometry& filter, const HashStream& hashes) {
  if (SortingPays(filter, hashes) && InsertByAddress<Probes>(filter, hashes)) return;
  InsertInOrder<Probes>(filter, hashes);
}

template <typename Probes>
void QueryScattered(const Geometry& filter, const HashStream& hashes, bool* answers) {
  if (filter.range >= kPrefetchFromBits)
    return QueryInRounds<Probes, true>(filter, hashes, answers);
  QueryInRounds<Probes, false>(filter, hashes, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
