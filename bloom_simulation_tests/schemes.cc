#include "wormhash/bloom_simulation_tests/schemes.h"

#include <algorithm>

#include "absl/numeric/bits.h"
#include "wormhash/bare_filter.h"
#include "wormhash/bloom_simulation_tests/library_filters.h"
#include "wormhash/bloom_simulation_tests/rival_filters.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/bloom_simulation_tests/study_probes.h"
#include "wormhash/bloom_simulation_tests/word_probes.h"
#include "wormhash/bloom_simulation_tests/word_rates.h"
#include "wormhash/rates/rates.h"
#include "wormhash/worm.h"

namespace wormhash::simulation {
namespace {

uint64_t Any(uint64_t bits) { return bits; }
uint64_t Odd(uint64_t bits) { return OddRange::AtMost(bits).size(); }
uint64_t Any32(uint64_t bits) { return std::min<uint64_t>(bits, 0xffffffff); }
uint64_t Odd32(uint64_t bits) { return Odd(Any32(bits)); }
uint64_t Even(uint64_t bits) { return std::max<uint64_t>(2, bits / 2 * 2); }
uint64_t Blocks(uint64_t bits) { return 512 * std::max<uint64_t>(1, bits / 512); }
uint64_t OddBlocks(uint64_t bits) { return 512 * Odd(bits / 512); }

// Rounds to the nearest power of two. Rounding down would halve the memory of a size like 1023.
uint64_t PowerOfTwo(uint64_t bits) { return absl::bit_floor(bits + bits / 3); }

template <uint64_t (*Bits)(uint64_t)>
absl::StatusOr<Shape> Fit(Shape asked, uint64_t /*keys*/) {
  return Shape{Bits(asked.bits), asked.probes};
}

// A cache line has eight words, of which the last may get a third probe.
absl::StatusOr<Shape> FitXoredWords(Shape asked, uint64_t /*keys*/) {
  return Shape{Blocks(asked.bits), std::clamp(asked.probes, 2, 17)};
}

// A 64-bit state has enough bits for ten probes, in this scheme and the next.
absl::StatusOr<Shape> FitPairs(Shape asked, uint64_t /*keys*/) {
  const int words = std::clamp(asked.probes / 2, 1, 5);
  const uint64_t block_bits = 64 * static_cast<uint64_t>(words);
  return Shape{block_bits * Odd(asked.bits / block_bits), 2 * words};
}

absl::StatusOr<Shape> FitOneWord(Shape asked, uint64_t /*keys*/) {
  return Shape{64 * Odd(asked.bits / 64), std::clamp(asked.probes, 2, 10)};
}

absl::StatusOr<Shape> FitBare(Shape asked, uint64_t keys) {
  const BareShape shape = BareFilterShape((asked.bits + 7) / 8 + 1, keys);
  return Shape{shape.bits, shape.probes};
}

absl::StatusOr<Shape> FitParquet(Shape asked, uint64_t /*keys*/) {
  return Shape{256 * std::max<uint64_t>(1, asked.bits / 256), 8};
}

absl::StatusOr<Shape> FitSectorized(Shape asked, uint64_t /*keys*/) {
  if (asked.probes < 6) return Shape{256 * Odd(asked.bits / 256), 4};
  return Shape{OddBlocks(asked.bits), asked.probes < 12 ? 8 : 16};
}

absl::StatusOr<Shape> FitCuckoo(Shape asked, uint64_t keys) {
  if (asked.fingerprint_bits != 0) return asked;
  // If the keys do not fit in the requested bits, this uses the smallest table that holds them.
  const absl::StatusOr<Shape> within =
      ShapeForMemory(FilterKind::kCuckoo, keys, asked.bits / 8 + 8);
  return within.ok() ? within : ShapeForCapacity(FilterKind::kCuckoo, keys, 0.5);
}

absl::StatusOr<Shape> FitRibbon(Shape asked, uint64_t keys) {
  const absl::StatusOr<Shape> within = ShapeForMemory(FilterKind::kRibbon, keys, asked.bits / 8);
  return within.ok() ? within : ShapeForCapacity(FilterKind::kRibbon, keys, 0.5);
}

// Returns the shape of a growing filter that holds `keys` keys with the longest fingerprints that
// fit in `asked.bits`. No bits are set aside for further growth.
template <FilterKind Kind>
absl::StatusOr<Shape> FitGrowing(Shape asked, uint64_t keys) {
  if (asked.fingerprint_bits != 0) return asked;
  const absl::StatusOr<Shape> within = ShapeForMemory(Kind, keys, asked.bits / 8);
  return within.ok() ? within : Shape{512, 1, 8};
}

double Standard(Shape shape, uint64_t keys) {
  return rates::StandardRate(shape.bits, shape.probes, keys);
}

template <uint64_t UsedBits>
double Blocked(Shape shape, uint64_t keys) {
  return rates::BlockedRate(UsedBits, shape.probes)(shape.bits / 512, keys);
}

double InOneWord(Shape shape, uint64_t keys) {
  return rates::BlockedRate(64, shape.probes)(shape.bits / 64, keys);
}

// `SkippedWords` is the number of words at the filter's end that are never a key's first.
template <Pairs Kind, uint64_t SkippedWords = 0>
double XoredWords(Shape shape, uint64_t keys) {
  return XoredWordsRate(shape, keys, shape.bits / 64 - SkippedWords, Kind);
}

template <FilterKind Kind>
double Promised(Shape shape, uint64_t keys) {
  return ExpectedFpRate(Kind, shape, keys).value_or(0);
}

template <FilterKind Kind>
constexpr Scheme OfKind(const char* name, const char* summary, decltype(Scheme::fit) fit) {
  const auto make = [](Shape shape, Calls calls) { return MakeLibraryFilter(Kind, shape, calls); };
  return {name, summary, fit, Promised<Kind>, make, /*shipped=*/true, Kind};
}

template <typename Probes>
constexpr Scheme Rival(const char* name, const char* summary, decltype(Scheme::fit) fit,
                       decltype(Scheme::expected) expected = Standard) {
  return {name, summary, fit, expected, MakeRival<BitByBit<Probes>>};
}

template <typename Probes, uint64_t UsedBits>
constexpr Scheme BlockedRival(const char* name, const char* summary) {
  return Rival<InBlock<Probes, UsedBits>>(name, summary, Fit<OddBlocks>, Blocked<UsedBits>);
}

template <typename Picks>
constexpr Scheme WordRival(const char* name, const char* summary, decltype(Scheme::fit) fit,
                           decltype(Scheme::expected) expected) {
  return {name, summary, fit, expected, MakeRival<WordByWord<Picks>>};
}

constexpr Scheme From32(Scheme scheme) {
  scheme.hash_bits = 32;
  return scheme;
}

constexpr Scheme kSchemes[] = {
    OfKind<FilterKind::kStandard>("worm", "BloomFilter", Fit<Odd>),
    From32(Rival<Worm32>("worm32", "a worm with a 32-bit state", Fit<Odd32>)),
    Rival<EvenWorm>("worm-even", "a worm with an even range, which is a mistake", Fit<Even>),
    Rival<AddingWorm>("worm-add", "a worm that adds each index back into its state", Fit<Odd>),
    Rival<RotatingWorm>("worm-rotate", "a worm for 2^j bits, which rotates for every other probe",
                        Fit<PowerOfTwo>),
    Rival<Remix>("remix", "RocksDB's multiplication by a constant, on 64 bits", Fit<Any>),
    Rival<Independent>("independent", "a separately seeded XXH64 for each probe", Fit<Any>),
    From32(Rival<Independent32>("independent32", "the same from a 32-bit hash", Fit<Any>)),
    Rival<DoubleFastrange>("double-fastrange", "64-bit double hashing with fastrange", Fit<Any>),
    Rival<DoubleModulo>("double-modulo", "double hashing modulo a prime, stride not 0",
                        Fit<PrimeAtMost>),
    Rival<DoubleMask>("double-mask", "double hashing modulo 2^j, stride odd", Fit<PowerOfTwo>),
    Rival<EnhancedDouble>("enhanced-double", "enhanced double hashing modulo 2^j", Fit<PowerOfTwo>),
    OfKind<FilterKind::kBlocked>("blocked-worm", "BlockedBloomFilter", Fit<OddBlocks>),
    // For a fair comparison, this scheme uses 511 bits of each block, as blocked-worm does.
    BlockedRival<Independent, 511>("blocked-independent", "independent probes in a block"),
    BlockedRival<Remix32, 512>("blocked-remix", "RocksDB's multiplication on 32 bits, in a block"),
    BlockedRival<DoubleMask, 512>("blocked-double", "double hashing in a block, stride odd"),
    Rival<XoringWorm<false>>("blocked-xor", "a worm that xors each probe in a block with the last",
                             Fit<Blocks>, Blocked<512>),
    From32(Rival<XoringWorm<true>>("blocked-xor32", "the same from a 32-bit hash", Fit<Blocks>,
                                   Blocked<512>)),
    WordRival<WormInWords<false>>("words-worm", "two probes in each of a few words, by a worm",
                                  FitXoredWords, XoredWords<Pairs::kDistinct, 1>),
    From32(WordRival<WormInWords<true>>("words-worm32", "the same from a 32-bit hash",
                                        FitXoredWords, XoredWords<Pairs::kDistinct, 1>)),
    WordRival<RemixInWords<false>>("words-remix", "two probes a word, by a constant multiplier",
                                   FitXoredWords, XoredWords<Pairs::kMayRepeat>),
    From32(WordRival<RemixInWords<true>>("words-remix32", "the same from a 32-bit hash",
                                         FitXoredWords, XoredWords<Pairs::kMayRepeat>)),
    WordRival<DoubleInWords>("words-double", "two probes a word, by double hashing", FitXoredWords,
                             XoredWords<Pairs::kDistinct>),
    WordRival<PairsInBlock<true>>("pairs-worm", "two probes in every word of a block, by a worm",
                                  FitPairs, PairsInBlockRate),
    WordRival<PairsInBlock<false>>("pairs-remix", "the same by a constant multiplier", FitPairs,
                                   PairsInBlockRate),
    WordRival<OneWord>("one-word", "all the probes in one 64-bit word", FitOneWord, InOneWord),
    From32(Rival<RocksDbFlat>("rocksdb-flat", "LevelDB's and RocksDB's oldest double hashing",
                              Fit<Any32>)),
    From32(Rival<RocksDbInLine<false>>("rocksdb-full", "RocksDB's legacy filter for a whole file",
                                       Fit<OddBlocks>, Blocked<512>)),
    From32(Rival<RocksDbInLine<true>>("rocksdb-dynamic",
                                      "RocksDB's legacy filter with extra rotations",
                                      Fit<OddBlocks>, Blocked<512>)),
    OfKind<FilterKind::kSectorized>(
        "sectorized", "SectorizedBloomFilter; the nearest of 4, 8 and 16 probes", FitSectorized),
    OfKind<FilterKind::kSplitBlock>("parquet", "SplitBlockFilter; always 8 probes", FitParquet),
    OfKind<FilterKind::kCuckoo>("cuckoo", "CuckooFilter, with the widest fingerprint that fits",
                                FitCuckoo),
    OfKind<FilterKind::kRibbon>("ribbon", "RibbonFilter, at the rate that the bits allow",
                                FitRibbon),
    OfKind<FilterKind::kGrowing>("growing", "GrowingFilter, at the rate that the bits allow",
                                 FitGrowing<FilterKind::kGrowing>),
    OfKind<FilterKind::kCounting>("counting", "CountingFilter, likewise",
                                  FitGrowing<FilterKind::kCounting>),
    OfKind<FilterKind::kExpiring>("expiring", "ExpiringFilter, likewise, within one window",
                                  FitGrowing<FilterKind::kExpiring>),
    {"bare", "a bare filter, with the probes that it chooses", FitBare, Standard, MakeBareFilter,
     /*shipped=*/true},
};

}  // namespace

absl::Span<const Scheme> Schemes() { return kSchemes; }

}  // namespace wormhash::simulation
