// The batch queries of scattered-inl.h: one for a filter that is in cache, and one for a larger
// one.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_STANDARD_QUERIES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_STANDARD_QUERIES_INL_H_
#undef WORMHASH_KINDS_STANDARD_QUERIES_INL_H_
#else
#define WORMHASH_KINDS_STANDARD_QUERIES_INL_H_
#endif

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "hwy/highway.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/layouts/standard.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

// Forces clang to hold `word` in a register. Without this, clang compiles QueryInRounds() to slower
// instructions (a multiply from memory, and an add of the carry flag), and the query takes 40%
// longer on AMD's Zen 3.
HWY_INLINE uint64_t InRegister(uint64_t word) {
#if defined(__clang__) && defined(__x86_64__)
  asm("" : "+r"(word));
#endif
  return word;
}

// Queries a large filter in rounds. Each round tests one more bit of every key that is still
// undecided, and drops the rejected keys from the list without a branch. Each round rejects about
// half of the absent keys, so an absent key costs about two cache misses.
template <typename Probes>
HWY_NOINLINE void QueryInRounds(const Geometry filter, const HashStream& hashes, size_t total,
                                bool* answers) {
  constexpr size_t kKeys = 256;
  uint64_t bits[kKeys];
  Probes probes[kKeys];
  uint32_t keys[kKeys];
  for (size_t first = 0; first < total; first += kKeys) {
    size_t undecided = std::min(kKeys, total - first);
    std::memset(answers + first, 0, undecided);
    hashes.Read(first, undecided, bits);
    for (size_t i = 0; i < undecided; ++i) {
      keys[i] = static_cast<uint32_t>(i);
      probes[i] = Probes::Start(bits[i], filter.range);
      bits[i] = probes[i].Next(filter.range);
      __builtin_prefetch(filter.words + bits[i] / 64);
    }
    for (int round = 1; round < filter.probes && undecided > 0; ++round) {
      size_t kept = 0;
      for (size_t i = 0; i < undecided; ++i) {
        const uint64_t set = InRegister(ShiftedToBit(filter.words, bits[i])) & 1;
        Probes rest = probes[i];
        if constexpr (std::is_same_v<Probes, WormProbes>) rest.state = InRegister(rest.state);
        const uint64_t bit = rest.Next(filter.range);
        __builtin_prefetch(filter.words + (bit & -set) / 64);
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

// Queries a filter that is in cache, where it costs less to read a few more bits than to shorten
// the list of keys after each bit. The first pass tests three bits of every key, and lists the keys
// that pass, which include only 1 in 8 of the absent ones. The second pass tests those keys' other
// bits.
template <typename Probes>
HWY_NOINLINE void QueryInTwoPasses(const Geometry filter, const HashStream& hashes, size_t total,
                                   bool* answers) {
  constexpr size_t kKeys = 256;
  const auto are_set = [&](Probes& probes, int count) WORMHASH_INLINE_LAMBDA {
    const auto next = [&]() WORMHASH_INLINE_LAMBDA {
      return ShiftedToBit(filter.words, probes.Next(filter.range));
    };
    uint64_t all = 1;
    if (count % 2 != 0) all &= next();
    for (int pairs = count / 2; pairs > 0; --pairs) {
      all &= next();
      all &= next();
    }
    return all;
  };
  uint64_t room[kKeys];
  Probes probes[kKeys];
  uint32_t keys[kKeys];
  for (size_t first = 0; first < total; first += kKeys) {
    const size_t count = std::min(kKeys, total - first);
    const HashArray group = hashes.View(first, count, room);
    if (filter.probes <= 3) {
      for (size_t i = 0; i < count; ++i) {
        Probes key = Probes::Start(group[i], filter.range);
        answers[first + i] = are_set(key, filter.probes) != 0;
      }
      continue;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; ++i) {
      Probes key = Probes::Start(group[i], filter.range);
      const uint64_t passes = are_set(key, 3);
      answers[first + i] = false;
      probes[kept] = key;
      keys[kept] = static_cast<uint32_t>(i);
      kept += passes;
    }
    for (size_t i = 0; i < kept; ++i) {
      Probes key = probes[i];
      answers[first + keys[i]] = are_set(key, filter.probes - 3) != 0;
    }
  }
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_STANDARD_QUERIES_INL_H_
