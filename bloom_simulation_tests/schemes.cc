#include "wormhash/bloom_simulation_tests/schemes.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/numeric/bits.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/rates/rates.h"
#include "wormhash/simulator/index_filter.h"
#include "wormhash/wormhash.h"

namespace wormhash::simulation {
namespace {

using Made = absl::StatusOr<std::unique_ptr<SchemeFilter>>;

class Shipped final : public SchemeFilter {
 public:
  explicit Shipped(AnyFilter filter) : filter_(std::move(filter)) {}

  void Clear() override { filter_.Clear().IgnoreError(); }
  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    return filter_.InsertHashBatch(hashes);
  }
  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    return filter_.MayContainHashBatch(hashes, {answers, hashes.size()});
  }

 private:
  AnyFilter filter_;
};

template <FilterKind Kind>
Made Ship(Shape shape) {
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, AnyFilter::WithShape(shape, TypeForHashes(Kind)));
  return std::make_unique<Shipped>(std::move(filter));
}

// The base class of filters that collect all their hashes, and are then built in Finish().
class BuiltOnce : public SchemeFilter {
 public:
  void Clear() override { hashes_.clear(); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    hashes_.insert(hashes_.end(), hashes.begin(), hashes.end());
    return absl::OkStatus();
  }

 protected:
  std::vector<uint64_t> hashes_;
};

class Bare final : public BuiltOnce {
 public:
  explicit Bare(Shape shape) : bytes_((shape.bits + 7) / 8 + 1) {}

  absl::Status Finish() override {
    BuildBareFilter(hashes_, hashes_.size(), bytes_.data(), bytes_.size());
    return absl::OkStatus();
  }

  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    for (const uint64_t hash : hashes)
      *answers++ = BareFilterMayContain(bytes_.data(), bytes_.size(), hash);
    return absl::OkStatus();
  }

 private:
  std::vector<uint8_t> bytes_;
};

// A ribbon filter is sized by its false-positive rate, so Finish() converts `shape_` to a rate.
class Ribbon final : public BuiltOnce {
 public:
  explicit Ribbon(Shape shape) : shape_(shape) {}

  absl::Status Finish() override {
    WORMHASH_ASSIGN_OR_RETURN(
        const double rate,
        ExpectedFpRate(FilterKind::kRibbon, shape_, std::max<size_t>(1, hashes_.size())));
    WORMHASH_ASSIGN_OR_RETURN(filter_, RibbonFilter<>::FromHashes(hashes_, std::min(rate, 0.5)));
    return absl::OkStatus();
  }
  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    return filter_->MayContainHashBatch(hashes, {answers, hashes.size()});
  }

 private:
  Shape shape_;
  std::optional<RibbonFilter<>> filter_;
};

// Writes the bit positions that `Probes` gives. If `BlockBits` is not 0, they all fall in the first
// `BlockBits` bits of one 512-bit block.
template <typename Probes, uint64_t BlockBits>
struct RivalIndices {
  void operator()(uint64_t hash, uint64_t bits, absl::Span<uint64_t> indices) const {
    const uint64_t start = BlockBits == 0 ? 0 : BlockStart(hash, bits / 512);
    const uint64_t range = BlockBits == 0 ? bits : BlockBits;
    Probes probes = Probes::Start(hash, range);
    for (uint64_t& index : indices) index = start + probes.Next(range);
  }
};

template <typename Probes, uint64_t BlockBits = 0>
Made MakeRival(Shape shape) {
  static constexpr RivalIndices<Probes, BlockBits> kIndices;
  return NewIndexFilter(shape, InBatches(kIndices), /*takes_short_spans=*/true);
}

uint64_t Any(uint64_t bits) { return bits; }
uint64_t Odd(uint64_t bits) { return OddRange::AtMost(bits).size(); }
uint64_t Odd32(uint64_t bits) { return Odd(std::min<uint64_t>(bits, 0xffffffff)); }
uint64_t Even(uint64_t bits) { return std::max<uint64_t>(2, bits / 2 * 2); }
uint64_t OddBlocks(uint64_t bits) { return 512 * Odd(bits / 512); }

// Rounds to the nearest power of two. Rounding down would halve the memory of a size like 1023.
uint64_t PowerOfTwo(uint64_t bits) { return absl::bit_floor(bits + bits / 3); }

template <uint64_t (*Bits)(uint64_t)>
absl::StatusOr<Shape> Fit(Shape asked, uint64_t /*keys*/) {
  return Shape{Bits(asked.bits), asked.probes};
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

template <FilterKind Kind>
double Promised(Shape shape, uint64_t keys) {
  return ExpectedFpRate(Kind, shape, keys).value_or(0);
}

constexpr Scheme kSchemes[] = {
    {"worm", "BloomFilter", true, Fit<Odd>, Promised<FilterKind::kStandard>,
     Ship<FilterKind::kStandard>},
    {"worm32", "a worm with a 32-bit state", false, Fit<Odd32>, Standard, MakeRival<Worm32>},
    {"worm-even", "a worm with an even range, which is a mistake", false, Fit<Even>, Standard,
     MakeRival<EvenWorm>},
    {"worm-add", "a worm that adds each index back into its state", false, Fit<Odd>, Standard,
     MakeRival<AddingWorm>},
    {"worm-rotate", "a worm for 2^j bits, which rotates for every other probe", false,
     Fit<PowerOfTwo>, Standard, MakeRival<RotatingWorm>},
    {"remix", "RocksDB's multiplication by a constant, on 64 bits", false, Fit<Any>, Standard,
     MakeRival<Remix>},
    {"independent", "a separately seeded XXH64 for each probe", false, Fit<Any>, Standard,
     MakeRival<Independent>},
    {"independent32", "the same from a 32-bit hash", false, Fit<Any>, Standard,
     MakeRival<Independent32>},
    {"double-fastrange", "64-bit double hashing with fastrange", false, Fit<Any>, Standard,
     MakeRival<DoubleFastrange>},
    {"double-modulo", "double hashing modulo a prime, stride not 0", false, Fit<PrimeAtMost>,
     Standard, MakeRival<DoubleModulo>},
    {"double-mask", "double hashing modulo 2^j, stride odd", false, Fit<PowerOfTwo>, Standard,
     MakeRival<DoubleMask>},
    {"enhanced-double", "enhanced double hashing modulo 2^j", false, Fit<PowerOfTwo>, Standard,
     MakeRival<EnhancedDouble>},
    {"blocked-worm", "BlockedBloomFilter", true, Fit<OddBlocks>, Promised<FilterKind::kBlocked>,
     Ship<FilterKind::kBlocked>},
    // For a fair comparison, this scheme uses 511 bits of each block, as blocked-worm does.
    {"blocked-independent", "independent probes in a block", false, Fit<OddBlocks>, Blocked<511>,
     MakeRival<Independent, 511>},
    {"blocked-remix", "RocksDB's multiplication on 32 bits, in a block", false, Fit<OddBlocks>,
     Blocked<512>, MakeRival<Remix32, 512>},
    {"blocked-double", "double hashing in a block, stride odd", false, Fit<OddBlocks>, Blocked<512>,
     MakeRival<DoubleMask, 512>},
    {"sectorized", "SectorizedBloomFilter; the nearest of 4, 8 and 16 probes", true, FitSectorized,
     Promised<FilterKind::kSectorized>, Ship<FilterKind::kSectorized>},
    {"parquet", "SplitBlockFilter; always 8 probes", true, FitParquet,
     Promised<FilterKind::kSplitBlock>, Ship<FilterKind::kSplitBlock>},
    {"cuckoo", "CuckooFilter, with the widest fingerprint that fits", true, FitCuckoo,
     Promised<FilterKind::kCuckoo>, Ship<FilterKind::kCuckoo>},
    {"ribbon", "RibbonFilter, at the rate that the bits allow", true, FitRibbon,
     Promised<FilterKind::kRibbon>,
     [](Shape shape) -> Made { return std::make_unique<Ribbon>(shape); }},
    {"growing", "GrowingFilter, at the rate that the bits allow", true,
     FitGrowing<FilterKind::kGrowing>, Promised<FilterKind::kGrowing>, Ship<FilterKind::kGrowing>},
    {"counting", "CountingFilter, likewise", true, FitGrowing<FilterKind::kCounting>,
     Promised<FilterKind::kCounting>, Ship<FilterKind::kCounting>},
    {"expiring", "ExpiringFilter, likewise, within one window", true,
     FitGrowing<FilterKind::kExpiring>, Promised<FilterKind::kExpiring>,
     Ship<FilterKind::kExpiring>},
    {"bare", "a bare filter, with the probes that it chooses", true, FitBare, Standard,
     [](Shape shape) -> Made { return std::make_unique<Bare>(shape); }},
};

}  // namespace

FilterType TypeForHashes(FilterKind kind) {
  return {kind, *AnyHasher::Named(kind == FilterKind::kSplitBlock ? "parquet-int64" : "xxh64")};
}

absl::Span<const Scheme> Schemes() { return kSchemes; }

}  // namespace wormhash::simulation
