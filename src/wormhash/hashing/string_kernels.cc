// Computes XXH64 of short strings with AVX-512, one string in each SIMD lane. Every lane runs every
// step that a string of under 32 bytes can need, and a mask discards the result in the lanes whose
// strings do not need that step. This avoids branching on the length of each string.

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

template <int Bits>
HWY_INLINE Words RotateLeft(Words x) {
  return hn::RotateRight<64 - Bits>(x);
}

struct EightStrings {
  HWY_INLINE void Load(const std::string_view* views) {
    // Loads string i into 32 bytes, padded with zeros. The mask prevents reading past the string.
    const auto bytes_of = [views](size_t i) HWY_ATTR {
      return _mm256_maskz_loadu_epi8(~(~0U << views[i].size() % kShortString), views[i].data());
    };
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
    // Splitting even and odd lanes again leaves word w of string i in lane i of words[w].
    words[0] = hn::ConcatEven(tag, even[1], even[0]);
    words[1] = hn::ConcatEven(tag, odd[1], odd[0]);
    words[2] = hn::ConcatOdd(tag, even[1], even[0]);
    words[3] = hn::ConcatOdd(tag, odd[1], odd[0]);
    lengths = LengthsOf(views);
  }

  // Returns the lengths of eight strings, one in each lane. Standard libraries differ in which of a
  // string_view's two words is the length, so this inspects an empty view to find out.
  HWY_INLINE static Words LengthsOf(const std::string_view* views) {
    static_assert(sizeof(std::string_view) == 16);
    const std::string_view empty("", 0);
    const Words low{_mm512_loadu_si512(views)};
    const Words high{_mm512_loadu_si512(views + 4)};
    return LoadWord(&empty) == 0 ? hn::ConcatEven(WordTag(), high, low)
                                 : hn::ConcatOdd(WordTag(), high, low);
  }

  // Mixes word `w` into the hash of each string that is long enough to contain that whole word.
  HWY_INLINE void TakeWord(size_t w) {
    // The mask marks the lanes whose strings contain all 8 bytes of the word.
    const auto has = lengths > Splat(8 * w + 7);
    // Each lane holds its word after one XXH64 round.
    const Words round = RotateLeft<31>(words[w] * Splat(kXxhPrime2)) * Splat(kXxhPrime1);
    // The marked lanes mix that value into `hash`, and advance `rest` to the string's next word.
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

// Hashes kRun strings into `out`. Returns a bit mask of the strings that have kShortString bytes or
// more. Their entries in `out` are not valid, and the caller must hash them separately.
HWY_INLINE uint64_t HashShortOnes(const std::string_view* views, uint64_t seed, uint64_t* out) {
  const auto longer_than = [views](uint64_t length) HWY_ATTR {
    uint64_t lanes = 0;
    WORMHASH_UNROLL
    for (size_t i = 0; i < kRun; i += kLanes)
      lanes |= uint64_t{(EightStrings::LengthsOf(views + i) > Splat(length)).raw} << i;
    return lanes;
  };
  const uint64_t too_long = longer_than(kShortString - 1);
  if (too_long == (uint64_t{1} << kRun) - 1) return too_long;
  EightStrings groups[kVectors];
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i) {
    groups[i].Load(views + i * kLanes);
    // Each lane starts with XXH64's initial hash for its length, and with its first word in `rest`.
    groups[i].hash = Splat(seed + kXxhPrime5) + groups[i].lengths;
    groups[i].rest = groups[i].words[0];
  }
  WORMHASH_UNROLL
  for (size_t w = 0; w < 3; ++w) {
    if (w == 2 && longer_than(23) == 0) break;
    WORMHASH_UNROLL
    for (EightStrings& group : groups) group.TakeWord(w);
  }
  WORMHASH_UNROLL
  for (EightStrings& group : groups) group.TakeFourBytes();
  WORMHASH_UNROLL
  for (size_t byte = 0; byte < 3; ++byte) {
    WORMHASH_UNROLL
    for (EightStrings& group : groups) group.TakeByte(byte);
  }
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i)
    StoreWords(Xxh64Avalanche(groups[i].hash), out + i * kLanes);
  return too_long;
}

}  // namespace

bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out) {
  size_t first = 0;
  for (; first + kRun <= strings.count; first += kRun) {
    uint64_t left = HashShortOnes(strings.views + first, seed, out + first);
    if (left == 0 && !strings.are_adjacent && first + 2 * kRun <= strings.readable) {
      WORMHASH_UNROLL
      for (size_t i = 0; i < kRun; ++i) __builtin_prefetch(strings.views[first + kRun + i].data());
    }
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
