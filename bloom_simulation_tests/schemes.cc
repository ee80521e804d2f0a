#include "bloom_simulation_tests/schemes.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "absl/numeric/bits.h"
#include "base/rates.h"
#include "base/status.h"
#include "bloom_simulation_tests/rival_probes.h"
#include "src/memory.h"
#include "wormhash/wormhash.h"

namespace wormhash::simulation {
namespace {

using Made = absl::StatusOr<std::unique_ptr<SchemeFilter>>;

template <typename Filter>
class Shipped final : public SchemeFilter {
 public:
  explicit Shipped(Filter filter) : filter_(std::move(filter)) {}

  void Clear() override { filter_.Clear(); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    if constexpr (std::is_same_v<Filter, CuckooFilter<>>) {
      return filter_.InsertHashBatch(hashes);
    } else {
      filter_.InsertHashBatch(hashes);
      return absl::OkStatus();
    }
  }

  void Query(absl::Span<const uint64_t> hashes, bool* answers) const override {
    filter_.MayContainHashBatch(hashes, {answers, hashes.size()}).IgnoreError();
  }

 private:
  Filter filter_;
};

template <typename Filter>
Made Ship(absl::StatusOr<Filter> filter) {
  WORMHASH_RETURN_IF_ERROR(filter.status());
  return std::make_unique<Shipped<Filter>>(*std::move(filter));
}

template <typename Layout>
class Rival final : public SchemeFilter {
 public:
  Rival(std::shared_ptr<uint64_t> words, uint64_t word_count, uint64_t range, int probes)
      : words_(std::move(words)),
        word_count_(word_count),
        geometry_{words_.get(), range, probes, 0} {}

  void Clear() override { std::fill_n(words_.get(), word_count_, 0); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    for (const uint64_t hash : hashes) Layout::Insert(geometry_, hash);
    return absl::OkStatus();
  }

  void Query(absl::Span<const uint64_t> hashes, bool* answers) const override {
    for (const uint64_t hash : hashes) *answers++ = Layout::Contains(geometry_, hash);
  }

 private:
  std::shared_ptr<uint64_t> words_;
  uint64_t word_count_;
  internal::Geometry geometry_;
};

template <typename Layout, uint64_t UnitBits>
Made MakeRival(Shape shape) {
  const uint64_t word_count = (shape.bits + 63) / 64;
  WORMHASH_ASSIGN_OR_RETURN(auto words, internal::AllocateWords(word_count));
  return std::make_unique<Rival<Layout>>(std::move(words), word_count, shape.bits / UnitBits,
                                         shape.probes);
}

template <typename Probes>
Made Scattered(Shape shape) {
  return MakeRival<internal::ScatteredLayout<Probes>, 1>(shape);
}

uint64_t Any(uint64_t bits) { return bits; }
uint64_t Odd(uint64_t bits) { return OddRange::AtMost(bits).size(); }
uint64_t Odd32(uint64_t bits) { return Odd(std::min<uint64_t>(bits, 0xffffffff)); }
uint64_t Even(uint64_t bits) { return std::max<uint64_t>(2, bits / 2 * 2); }
uint64_t OddBlocks(uint64_t bits) { return 512 * Odd(bits / 512); }

// The nearest, so that a rival does not lose half its memory to one bit.
uint64_t PowerOfTwo(uint64_t bits) { return absl::bit_floor(bits + bits / 3); }

template <uint64_t (*Bits)(uint64_t)>
absl::StatusOr<Shape> Fit(Shape asked, uint64_t /*keys*/) {
  return Shape{Bits(asked.bits), asked.probes};
}

absl::StatusOr<Shape> FitParquet(Shape asked, uint64_t /*keys*/) {
  return Shape{256 * std::max<uint64_t>(1, asked.bits / 256), 8};
}

absl::StatusOr<Shape> FitCuckoo(Shape asked, uint64_t keys) {
  if (asked.fingerprint_bits != 0) return asked;
  // Too few bits for the keys give the smallest table that holds them.
  const absl::StatusOr<Shape> within =
      ShapeForMemory(FilterKind::kCuckoo, keys, asked.bits / 8 + 8);
  return within.ok() ? within : ShapeForCapacity(FilterKind::kCuckoo, keys, 0.5);
}

double Standard(Shape shape, uint64_t keys) {
  return base::StandardRate(shape.bits, shape.probes, keys);
}

template <uint64_t UsedBits>
double Blocked(Shape shape, uint64_t keys) {
  return base::BlockedRate(UsedBits, shape.probes)(shape.bits / 512, keys);
}

template <FilterKind Kind>
double Promised(Shape shape, uint64_t keys) {
  return ExpectedFpRate(Kind, shape, keys).value_or(0);
}

constexpr Scheme kSchemes[] = {
    {"worm", "BloomFilter", true, Fit<Odd>, Promised<FilterKind::kStandard>,
     [](Shape s) { return Ship(BloomFilter<>::WithShape(s.bits, s.probes)); }},
    {"worm32", "a worm with a 32-bit state", false, Fit<Odd32>, Standard, Scattered<Worm32>},
    {"worm-even", "a worm with an even range, which is a mistake", false, Fit<Even>, Standard,
     Scattered<EvenWorm>},
    {"worm-add", "a worm that adds each index back into its state", false, Fit<Odd>, Standard,
     Scattered<AddingWorm>},
    {"worm-rotate", "a worm for 2^j bits, which rotates for every other probe", false,
     Fit<PowerOfTwo>, Standard, Scattered<RotatingWorm>},
    {"remix", "RocksDB's multiplication by a constant, on 64 bits", false, Fit<Any>, Standard,
     Scattered<Remix>},
    {"independent", "a separately seeded XXH64 for each probe", false, Fit<Any>, Standard,
     Scattered<Independent>},
    {"independent32", "the same from a 32-bit hash", false, Fit<Any>, Standard,
     Scattered<Independent32>},
    {"double-fastrange", "64-bit double hashing with fastrange", false, Fit<Any>, Standard,
     Scattered<DoubleFastrange>},
    {"double-modulo", "double hashing modulo a prime, stride not 0", false, Fit<PrimeAtMost>,
     Standard, Scattered<DoubleModulo>},
    {"double-mask", "double hashing modulo 2^j, stride odd", false, Fit<PowerOfTwo>, Standard,
     Scattered<DoubleMask>},
    {"enhanced-double", "enhanced double hashing modulo 2^j", false, Fit<PowerOfTwo>, Standard,
     Scattered<EnhancedDouble>},
    {"blocked-worm", "BlockedBloomFilter", true, Fit<OddBlocks>, Promised<FilterKind::kBlocked>,
     [](Shape s) { return Ship(BlockedBloomFilter<>::WithShape(s.bits, s.probes)); }},
    {"blocked-independent", "independent probes in a block", false, Fit<OddBlocks>, Blocked<511>,
     MakeRival<BlockedIndependent, 512>},
    {"blocked-remix", "RocksDB's multiplication on 32 bits, in a block", false, Fit<OddBlocks>,
     Blocked<512>, MakeRival<BlockedRemix, 512>},
    {"blocked-double", "double hashing in a block, stride odd", false, Fit<OddBlocks>, Blocked<512>,
     MakeRival<BlockedDouble, 512>},
    {"parquet", "SplitBlockFilter; always 8 probes", true, FitParquet,
     Promised<FilterKind::kSplitBlock>,
     [](Shape s) { return Ship(SplitBlockFilter<>::WithShape(s.bits)); }},
    {"cuckoo", "CuckooFilter, with the widest fingerprint that fits", true, FitCuckoo,
     Promised<FilterKind::kCuckoo>,
     [](Shape s) { return Ship(CuckooFilter<>::WithShape(s.bits, s.fingerprint_bits)); }},
};

}  // namespace

absl::Span<const Scheme> Schemes() { return kSchemes; }

}  // namespace wormhash::simulation
