// XXH64 of short strings in AVX-512, a string to a lane. Every lane goes through
// every step that a string below 32 bytes can take, and a mask says whether the
// step counts for it. So nothing branches on a length.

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

// The chain of multiplications is long, so this many vectors run side by side.
constexpr size_t kVectors = 4;
constexpr size_t kRun = kVectors * kLanes;

template <int Bits>
HWY_INLINE Words RotateLeft(Words x) {
  return hn::RotateRight<64 - Bits>(x);
}

struct EightStrings {
  HWY_INLINE void Load(const std::string_view* views) {
    // A masked load reads nothing beyond the string. It fills half of a vector.
    const auto bytes_of = [views](size_t i) HWY_ATTR {
      return _mm256_maskz_loadu_epi8(~(~0U << views[i].size() % kShortString), views[i].data());
    };
    Words pairs[4];
    WORMHASH_UNROLL
    for (size_t i = 0; i < 4; ++i)
      pairs[i].raw =
          _mm512_inserti64x4(_mm512_castsi256_si512(bytes_of(2 * i)), bytes_of(2 * i + 1), 1);
    // Taking the even and the odd lanes twice puts word w of each string in words[w].
    const WordTag tag;
    const Words even[] = {hn::ConcatEven(tag, pairs[1], pairs[0]),
                          hn::ConcatEven(tag, pairs[3], pairs[2])};
    const Words odd[] = {hn::ConcatOdd(tag, pairs[1], pairs[0]),
                         hn::ConcatOdd(tag, pairs[3], pairs[2])};
    words[0] = hn::ConcatEven(tag, even[1], even[0]);
    words[1] = hn::ConcatEven(tag, odd[1], odd[0]);
    words[2] = hn::ConcatOdd(tag, even[1], even[0]);
    words[3] = hn::ConcatOdd(tag, odd[1], odd[0]);
    lengths = LengthsOf(views);
  }

  // The standard libraries differ in which of a view's two words is its length.
  HWY_INLINE static Words LengthsOf(const std::string_view* views) {
    static_assert(sizeof(std::string_view) == 16);
    const std::string_view empty("", 0);
    const Words low{_mm512_loadu_si512(views)};
    const Words high{_mm512_loadu_si512(views + 4)};
    return LoadWord(&empty) == 0 ? hn::ConcatEven(WordTag(), high, low)
                                 : hn::ConcatOdd(WordTag(), high, low);
  }

  // Mixes word `w` into the hash of each string that has all 8 of its bytes. For those strings,
  // `rest` becomes the word after it.
  HWY_INLINE void TakeWord(size_t w) {
    const auto has = lengths > Splat(8 * w + 7);
    const Words round = RotateLeft<31>(words[w] * Splat(kXxhPrime2)) * Splat(kXxhPrime1);
    hash = hn::IfThenElse(has, RotateLeft<27>(hash ^ round) * Splat(kXxhPrime1) + Splat(kXxhPrime4),
                          hash);
    rest = hn::IfThenElse(has, words[w + 1], rest);
  }

  HWY_INLINE void TakeFourBytes() {
    const auto has = hn::TestBit(lengths, Splat(4));
    const Words mixed = hash ^ (rest & Splat(0xffffffff)) * Splat(kXxhPrime1);
    hash = hn::IfThenElse(has, RotateLeft<23>(mixed) * Splat(kXxhPrime2) + Splat(kXxhPrime3), hash);
    rest = hn::IfThenElse(has, hn::ShiftRight<32>(rest), rest);
  }

  HWY_INLINE void TakeByte(size_t byte) {
    const Words mixed = hash ^ (rest & Splat(0xff)) * Splat(kXxhPrime5);
    hash = hn::IfThenElse((lengths & Splat(3)) > Splat(byte),
                          RotateLeft<11>(mixed) * Splat(kXxhPrime1), hash);
    rest = hn::ShiftRight<8>(rest);
  }

  Words words[4];
  Words lengths;
  Words rest;
  Words hash;
};

// Returns a bit for each string that is too long, and whose hash is not set.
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

HWY_EXPORT(Xxh64InVectors);

bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out) {
  return HWY_DYNAMIC_DISPATCH(Xxh64InVectors)(strings, seed, out);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
