// The schemes of Peter Dillinger's study that put two probes in each of a few 64-bit words, so that
// one load tests both. If the number of probes is odd, the last word gets three.
//
// Each struct here picks a key's words and bits. Start() takes the hash, and the filter's numbers
// of words in all and for one key. Word(i) returns the position of the key's word number i.
// NextBits() returns the bits for the next word, of which the third is used only for an odd last
// probe.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_WORD_PROBES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_WORD_PROBES_H_

#include <array>
#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/sizing.h"

namespace wormhash::simulation {

using WordBits = std::array<uint64_t, 3>;

inline WordBits LowPicks(uint64_t state) {
  return {state % 64, (state >> 6) % 64, (state >> 12) % 64};
}

// In the next three schemes, the first word may be any, and word i is at that position xor i. Up to
// eight words then lie in one cache line. The filter must be a whole number of lines.

// The second bit of a word is a worm's pick from the 63 that the first bit leaves. If `From32` is
// set, a 32-bit worm picks the first word, and its state is then spread over 64 bits.
template <bool From32>
struct WormInWords {
  static WormInWords Start(uint64_t hash, uint64_t words, uint64_t /*key_words*/) {
    // A worm needs an odd range, so the filter's last word is never a key's first.
    uint64_t state = From32 ? hash << 32 : hash;
    const uint64_t first = WormStep(state, words - 1);
    return {first, From32 ? (state >> 32) * kGoldenMultiplier : state};
  }
  uint64_t Word(uint64_t i) const { return first ^ i; }
  WordBits NextBits() {
    const uint64_t bit = state >> 58;
    state = RotateLeft(state, 6);
    const uint64_t other = WormStep(state, 63);
    return {bit, other + (other >= bit ? 1 : 0), state >> 58};
  }

  uint64_t first, state;
};

// Each word takes 12 bits of the state, which is multiplied by a constant for every five words.
template <bool From32>
struct RemixInWords {
  static RemixInWords Start(uint64_t hash, uint64_t words, uint64_t /*key_words*/) {
    return {FastRange(From32 ? hash << 32 : hash, words), From32 ? hash & 0xffffffff : hash, 0};
  }
  uint64_t Word(uint64_t i) const { return first ^ i; }
  WordBits NextBits() {
    if (left == 0) {
      state *= kGoldenMultiplier;
      left = 5;
    }
    --left;
    const WordBits bits = LowPicks(state);
    state = RotateLeft(state, 64 - 12);
    return bits;
  }

  uint64_t first, state, left;
};

// The bits come from double hashing modulo 64, with an odd stride.
struct DoubleInWords {
  static DoubleInWords Start(uint64_t hash, uint64_t words, uint64_t /*key_words*/) {
    return {FastRange(hash, words), hash, hash >> 5 | 1};
  }
  uint64_t Word(uint64_t i) const { return first ^ i; }
  WordBits NextBits() {
    const WordBits bits = {sum % 64, (sum + stride) % 64, (sum + 2 * stride) % 64};
    sum += 2 * stride;
    return bits;
  }

  uint64_t first, sum, stride;
};

// The filter is an odd number of blocks, each of which has exactly one key's number of words. Each
// word takes 12 bits of the state, so there can be five words at most. The state is what a worm
// step leaves if `IsWorm` is set, and otherwise the hash times a constant.
template <bool IsWorm>
struct PairsInBlock {
  static PairsInBlock Start(uint64_t hash, uint64_t words, uint64_t key_words) {
    uint64_t state = hash;
    const uint64_t block = WormStep(state, words / key_words);
    return {block * key_words, IsWorm ? state : hash * kGoldenMultiplier};
  }
  uint64_t Word(uint64_t i) const { return first + i; }
  WordBits NextBits() {
    const WordBits bits = LowPicks(state);
    state >>= 12;
    return bits;
  }

  uint64_t first, state;
};

// All of a key's probes are in one word, and each takes six bits of the state. The filter is an odd
// number of words.
struct OneWord {
  static OneWord Start(uint64_t hash, uint64_t words, uint64_t /*key_words*/) {
    const uint64_t word = WormStep(hash, words);
    return {word, hash};
  }
  uint64_t Word(uint64_t /*i*/) const { return word; }
  WordBits NextBits() {
    const WordBits bits = LowPicks(state);
    state = RotateLeft(state, 64 - 12);
    return bits;
  }

  uint64_t word, state;
};

// The layout, in the sense of rival_filters.h, that takes its words and bits from `Picks`. It needs
// at least two probes.
template <typename Picks>
struct WordByWord {
  static void Indices(uint64_t hash, Shape shape, absl::Span<uint64_t> indices) {
    uint64_t* next = indices.begin();
    ForEachWord(hash, shape, [&](uint64_t word, const WordBits& bits, size_t count) {
      for (size_t i = 0; i < count && next != indices.end(); ++i) *next++ = 64 * word + bits[i];
    });
  }

  static void Insert(uint64_t hash, Shape shape, uint64_t* words) {
    ForEachWord(hash, shape, [&](uint64_t word, const WordBits& bits, size_t count) {
      words[word] |= Mask(bits, count);
    });
  }

  static bool Contains(uint64_t hash, Shape shape, const uint64_t* words) {
    uint64_t missing = 0;
    ForEachWord(hash, shape, [&](uint64_t word, const WordBits& bits, size_t count) {
      missing |= Mask(bits, count) & ~words[word];
    });
    return missing == 0;
  }

 private:
  // Calls use(word, bits, count) for each of the key's words, in which it has `count` probes.
  template <typename Use>
  static void ForEachWord(uint64_t hash, Shape shape, Use use) {
    const auto probes = static_cast<size_t>(shape.probes);
    const size_t key_words = probes / 2;
    Picks picks = Picks::Start(hash, shape.bits / 64, key_words);
    for (size_t i = 0; i + 1 < key_words; ++i) use(picks.Word(i), picks.NextBits(), 2);
    use(picks.Word(key_words - 1), picks.NextBits(), 2 + probes % 2);
  }

  static uint64_t Mask(const WordBits& bits, size_t count) {
    const uint64_t pair = uint64_t{1} << bits[0] | uint64_t{1} << bits[1];
    return count == 2 ? pair : pair | uint64_t{1} << bits[2];
  }
};

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_WORD_PROBES_H_
