// Computes XXH64 with AVX-512, one string in each SIMD lane. XXH64 reads a string as whole stripes
// of 32 bytes, followed by a tail of under 32 bytes. Every lane runs every step that some lane
// needs, and a mask discards the result in the lanes whose strings do not need that step. This
// avoids branching on the length of each string.

#include <algorithm>

#include "absl/numeric/bits.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/geometry.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/hashing/string_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/hashing/mix-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX3
namespace {

// In XXH64, each multiplication must wait for the previous one. To hide that latency, the steps for
// this many vectors are interleaved.
constexpr size_t kVectors = 4;
constexpr size_t kRun = kVectors * kLanes;
constexpr uint64_t kWholeRun = (uint64_t{1} << kRun) - 1;

// A run's stripes are hashed in vectors if its strings of medium length outnumber its long ones by
// at least this many.
constexpr int kFewestMedium = 8;

template <int Bits>
HWY_INLINE Words RotateLeft(Words x) {
  return hn::RotateRight<64 - Bits>(x);
}

// Does XXH64's "round" in each lane, which mixes `word` into `sum`.
HWY_INLINE Words Round(Words sum, Words word) {
  return RotateLeft<31>(sum + word * Splat(kXxhPrime2)) * Splat(kXxhPrime1);
}

// EightViews holds the address and the length of eight strings, one string in each lane.
struct EightViews {
  // Standard libraries differ in which of a string_view's two words is the length, so this inspects
  // an empty view to find out.
  HWY_INLINE static EightViews At(const std::string_view* views) {
    static_assert(sizeof(std::string_view) == 16);
    const std::string_view empty("", 0);
    const Words low{_mm512_loadu_si512(views)};
    const Words high{_mm512_loadu_si512(views + 4)};
    const Words even = hn::ConcatEven(WordTag(), high, low);
    const Words odd = hn::ConcatOdd(WordTag(), high, low);
    return LoadWord(&empty) == 0 ? EightViews{odd, even} : EightViews{even, odd};
  }

  Words addresses;
  Words lengths;
};

// Returns a bit mask of the strings among `views[0]` to `views[kRun - 1]` that have at least
// `length` bytes.
HWY_INLINE uint64_t AtLeast(const std::string_view* views, uint64_t length) {
  uint64_t lanes = 0;
  WORMHASH_UNROLL
  for (size_t i = 0; i < kRun; i += kLanes)
    lanes |= uint64_t{(EightViews::At(views + i).lengths > Splat(length - 1)).raw} << i;
  return lanes;
}

// Takes 32 bytes of each of eight strings from `bytes_of(i)`, and leaves word w of string i in lane
// i of words[w].
template <typename BytesOf>
HWY_INLINE void LoadAcrossLanes(const BytesOf& bytes_of, Words (&words)[4]) {
  // pairs[i] holds the four 64-bit words of string 2i, followed by those of string 2i + 1.
  Words pairs[4];
  WORMHASH_UNROLL
  for (size_t i = 0; i < 4; ++i)
    pairs[i].raw =
        _mm512_inserti64x4(_mm512_castsi256_si512(bytes_of(2 * i)), bytes_of(2 * i + 1), 1);
  const WordTag tag;
  // even[i] holds words 0 and 2 of four strings, and odd[i] holds their words 1 and 3.
  const Words even[] = {hn::ConcatEven(tag, pairs[1], pairs[0]),
                        hn::ConcatEven(tag, pairs[3], pairs[2])};
  const Words odd[] = {hn::ConcatOdd(tag, pairs[1], pairs[0]),
                       hn::ConcatOdd(tag, pairs[3], pairs[2])};
  // Splitting even and odd lanes again puts each word in its place.
  words[0] = hn::ConcatEven(tag, even[1], even[0]);
  words[1] = hn::ConcatEven(tag, odd[1], odd[0]);
  words[2] = hn::ConcatOdd(tag, even[1], even[0]);
  words[3] = hn::ConcatOdd(tag, odd[1], odd[0]);
}

// Returns the hash of each string of medium length as it stands after the string's last whole
// stripe. The lanes of the other strings keep their value from `otherwise`.
HWY_INLINE Words HashStripes(const EightViews& views, uint64_t seed, Words otherwise) {
  const auto is_medium =
      hn::And(views.lengths > Splat(kShortString - 1), views.lengths < Splat(kLongString));
  // A lane that has no stripe left to hash must still read somewhere. It reads its last stripe
  // again, or these zeros if it has none.
  static constexpr char kNoStripe[kShortString] = {};
  Words next =
      hn::IfThenElse(is_medium, views.addresses, Splat(reinterpret_cast<uintptr_t>(kNoStripe)));
  Words left = views.lengths;
  // XXH64 keeps a sum for each of the four words of a stripe.
  Words sums[] = {Splat(seed + kXxhPrime1 + kXxhPrime2), Splat(seed + kXxhPrime2), Splat(seed),
                  Splat(seed - kXxhPrime1)};
  for (auto has = is_medium; has.raw != 0;) {
    const void* stripes[kLanes];
    _mm512_storeu_si512(stripes, next.raw);
    // This keeps the addresses in memory, because loading one is cheaper than extracting a lane.
    asm("" : "+m"(stripes));
    Words words[4];
    LoadAcrossLanes(
        [&stripes](size_t i)
            HWY_ATTR { return _mm256_loadu_si256(static_cast<const __m256i*>(stripes[i])); },
        words);
    WORMHASH_UNROLL
    for (size_t w = 0; w < 4; ++w) sums[w] = hn::IfThenElse(has, Round(sums[w], words[w]), sums[w]);
    // The lanes that have another whole stripe move on to it.
    left = left - Splat(kShortString);
    has = hn::And(has, left > Splat(kShortString - 1));
    next = hn::IfThenElse(has, next + Splat(kShortString), next);
  }
  // Each lane merges its four sums into one hash.
  Words hash = RotateLeft<1>(sums[0]) + RotateLeft<7>(sums[1]) + RotateLeft<12>(sums[2]) +
               RotateLeft<18>(sums[3]);
  WORMHASH_UNROLL
  for (const Words& sum : sums)
    hash = (hash ^ Round(Splat(0), sum)) * Splat(kXxhPrime1) + Splat(kXxhPrime4);
  return hn::IfThenElse(is_medium, hash, otherwise);
}

// EightTails mixes the tails of eight strings into their hashes.
struct EightTails {
  // Unless `HasStripes` is true, only the tails of short strings are loaded correctly.
  template <bool HasStripes>
  HWY_INLINE void Load(const std::string_view* views) {
    // Loads tail i into 32 bytes, padded with zeros. The mask prevents reading past the string.
    const auto bytes_of = [views](size_t i) HWY_ATTR {
      const size_t length = views[i].size() % kShortString;
      const size_t start = HasStripes ? views[i].size() - length : 0;
      return _mm256_maskz_loadu_epi8(~(~0U << length), views[i].data() + start);
    };
    LoadAcrossLanes(bytes_of, words);
    lengths = EightViews::At(views).lengths;
    if (HasStripes) lengths = lengths & Splat(kShortString - 1);
    rest = words[0];
  }

  // Returns a mask of the lanes whose tails contain all 8 bytes of word `w`.
  HWY_INLINE auto HasWord(size_t w) const { return lengths > Splat(8 * w + 7); }

  // Mixes word `w` into the hash of each string whose tail is long enough to contain that whole
  // word.
  HWY_INLINE void TakeWord(size_t w) {
    const auto has = HasWord(w);
    const Words round = Round(Splat(0), words[w]);
    // The lanes that have the word mix it into `hash`, and advance `rest` to the next word.
    hash = hn::IfThenElse(has, RotateLeft<27>(hash ^ round) * Splat(kXxhPrime1) + Splat(kXxhPrime4),
                          hash);
    rest = hn::IfThenElse(has, words[w + 1], rest);
  }

  // Mixes in four more bytes of each string that has at least four left after its whole words.
  HWY_INLINE void TakeFourBytes() {
    const auto has = hn::TestBit(lengths, Splat(4));
    // Each lane holds its hash combined with the lowest four bytes of `rest`.
    const Words mixed = hash ^ (rest & Splat(0xffffffff)) * Splat(kXxhPrime1);
    // The lanes that have those four bytes update `hash`, and drop the bytes from `rest`.
    hash = hn::IfThenElse(has, RotateLeft<23>(mixed) * Splat(kXxhPrime2) + Splat(kXxhPrime3), hash);
    rest = hn::IfThenElse(has, hn::ShiftRight<32>(rest), rest);
  }

  // Mixes in one of the last 0 to 3 bytes of each string. `byte` is its index among those bytes.
  HWY_INLINE void TakeByte(size_t byte) {
    // Each lane holds its hash combined with the lowest byte of `rest`.
    const Words mixed = hash ^ (rest & Splat(0xff)) * Splat(kXxhPrime5);
    // The lanes that have that byte update `hash`, and every lane drops the byte from `rest`.
    hash = hn::IfThenElse((lengths & Splat(3)) > Splat(byte),
                          RotateLeft<11>(mixed) * Splat(kXxhPrime1), hash);
    rest = hn::ShiftRight<8>(rest);
  }

  Words words[4];
  Words lengths;
  Words rest;  // The next bytes of each string that have not been hashed yet.
  Words hash;
};

// Prefetches every cache line of eight strings, if they are of medium length.
HWY_INLINE void PrefetchEight(const std::string_view* views) {
  WORMHASH_UNROLL
  for (size_t i = 0; i < kLanes; ++i) {
    WORMHASH_UNROLL
    for (size_t offset = 0; offset < kLongString + 64; offset += 64)
      __builtin_prefetch(views[i].data() + std::min(offset, views[i].size()));
  }
}

// Hashes the short strings among `views[0]` to `views[kRun - 1]` into `out`. If `HasStripes` is
// true, it also hashes those of medium length, and prefetches the next run if there is one. The
// other entries in `out` are not valid.
template <bool HasStripes>
HWY_INLINE void HashRun(const std::string_view* views, bool has_next_run, uint64_t seed,
                        uint64_t* out) {
  EightTails groups[kVectors];
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i) {
    const EightViews eight = EightViews::At(views + i * kLanes);
    Words hash = Splat(seed + kXxhPrime5);
    if (HasStripes) {
      if (has_next_run) PrefetchEight(views + kRun + i * kLanes);
      hash = HashStripes(eight, seed, hash);
    }
    groups[i].hash = hash + eight.lengths;
  }
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i) groups[i].Load<HasStripes>(views + i * kLanes);
  WORMHASH_UNROLL
  for (size_t w = 0; w < 3; ++w) {
    // Short strings often have a first and a second word, so a test for those would not be repaid.
    if (HasStripes || w == 2) {
      unsigned lanes = 0;
      WORMHASH_UNROLL
      for (const EightTails& group : groups) lanes |= group.HasWord(w).raw;
      if (lanes == 0) break;
    }
    WORMHASH_UNROLL
    for (EightTails& group : groups) group.TakeWord(w);
  }
  WORMHASH_UNROLL
  for (EightTails& group : groups) group.TakeFourBytes();
  WORMHASH_UNROLL
  for (size_t byte = 0; byte < 3; ++byte) {
    WORMHASH_UNROLL
    for (EightTails& group : groups) group.TakeByte(byte);
  }
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i)
    StoreWords(Xxh64Avalanche(groups[i].hash), out + i * kLanes);
}

// Hashes those strings of a run that are worth hashing in vectors, given a mask of the ones that
// are `not_short`. Returns a mask of the strings that are left for the scalar code.
HWY_NOINLINE uint64_t HashMixedRun(const std::string_view* views, uint64_t not_short,
                                   bool has_next_run, uint64_t seed, uint64_t* out) {
  const uint64_t long_ones = AtLeast(views, kLongString);
  if (absl::popcount(not_short ^ long_ones) >= kFewestMedium + absl::popcount(long_ones)) {
    HashRun<true>(views, has_next_run, seed, out);
    return long_ones;
  }
  if (not_short != kWholeRun) HashRun<false>(views, has_next_run, seed, out);
  return not_short;
}

}  // namespace

bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out) {
  size_t first = 0;
  for (; first + kRun <= strings.count; first += kRun) {
    const std::string_view* const views = strings.views + first;
    const bool has_next_run = first + 2 * kRun <= strings.readable;
    uint64_t left = AtLeast(views, kShortString);
    if (left == 0) {
      HashRun<false>(views, has_next_run, seed, out + first);
      if (strings.are_adjacent || !has_next_run) continue;
      WORMHASH_UNROLL
      for (size_t i = 0; i < kRun; ++i) __builtin_prefetch(views[kRun + i].data());
      continue;
    }
    left = HashMixedRun(views, left, has_next_run, seed, out + first);
    for (size_t i = first; left != 0; ++i, left >>= 1) {
      strings.PrefetchAhead(i);
      if (left % 2 != 0) out[i] = Xxh64OfBytes(strings.views[i], seed);
    }
  }
  for (; first < strings.count; ++first) out[first] = Xxh64OfBytes(strings.views[first], seed);
  return true;
}
#else
bool Xxh64InVectors(const Strings& /*strings*/, uint64_t /*seed*/, uint64_t* /*out*/) {
  return false;
}
#endif

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out) {
  return WORMHASH_DISPATCH(Xxh64InVectors)(strings, seed, out);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
