// The size of a filter and the false-positive rate that it gives, without
// allocating one.
//
//   absl::StatusOr<Shape> shape = ShapeForCapacity(FilterKind::kBlocked, 1'000'000, 0.01);
//   absl::StatusOr<uint64_t> words = WordCount(FilterKind::kBlocked, *shape);

#ifndef WORMHASH_SIZING_H_
#define WORMHASH_SIZING_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace wormhash {

// The values are part of the file format. Later releases may add more.
enum class FilterKind : uint8_t {
  kStandard = 1,    // BloomFilter
  kBlocked = 2,     // BlockedBloomFilter
  kSplitBlock = 3,  // SplitBlockFilter
  kCuckoo = 4,      // CuckooFilter
  kSectorized = 5,  // SectorizedBloomFilter
  kRibbon = 6,      // RibbonFilter
  kGrowing = 7,     // GrowingFilter
  kCounting = 8,    // CountingFilter
  kExpiring = 9,    // ExpiringFilter
};

// A filter that grows keeps its rate up to so many keys, unless it is given another ceiling.
inline constexpr uint64_t kDefaultCeiling = uint64_t{1} << 32;

// A count that reaches this stays there for good.
inline constexpr uint64_t kMaxCount = uint64_t{1} << 32;

// Returns every kind of this release, the command's default first.
std::vector<FilterKind> FilterKinds();

// Returns the name that the command uses, such as "blocked", or "" for a value that is no kind.
std::string KindName(FilterKind kind);
absl::StatusOr<FilterKind> KindNamed(std::string_view name);

struct Shape {
  uint64_t bits = 0;
  int probes = 0;            // Always 8 for split-block, and 2 (buckets) for cuckoo.
  int fingerprint_bits = 0;  // 0 for the Bloom filters.

  friend bool operator==(const Shape& a, const Shape& b) {
    return a.bits == b.bits && a.probes == b.probes && a.fingerprint_bits == b.fingerprint_bits;
  }
  friend bool operator!=(const Shape& a, const Shape& b) { return !(a == b); }
};

// This says which sizes a split-block filter may take. Other kinds ignore this.
enum class ParquetSizes {
  kArrow,  // A power of two from 32 B to 128 MiB, which Arrow requires.
  kAny,    // Any number of 32-byte blocks, which the specification allows.
};

// The smallest shape that holds `keys` distinct keys at an expected rate of at
// most `fp_rate`, allowing for what a 64-bit hash adds to that rate. Of equal
// sizes, the one with the fewest probes. The size of a ribbon or a growing filter
// varies a little with its keys, so for those this and the next are estimates.
absl::StatusOr<Shape> ShapeForCapacity(FilterKind kind, uint64_t keys, double fp_rate,
                                       ParquetSizes sizes = ParquetSizes::kArrow);

// Returns the most accurate shape for `keys` distinct keys whose words fit in `bytes`.
absl::StatusOr<Shape> ShapeForMemory(FilterKind kind, uint64_t keys, uint64_t bytes,
                                     ParquetSizes sizes = ParquetSizes::kArrow);

// Returns the number of 64-bit words in a filter of this shape. Its file has 64 bytes more.
absl::StatusOr<uint64_t> WordCount(FilterKind kind, Shape shape);

// Returns the exact mean rate after `keys` distinct keys under ideal hashing. The bits are first
// rounded down to a valid size. A 64-bit hash adds at least keys / 2^64 to this; see
// docs/worm-hashing.md.
absl::StatusOr<double> ExpectedFpRate(FilterKind kind, Shape shape, uint64_t keys);

// Returns ExpectedFpRate() plus what the 64-bit hash adds to it.
absl::StatusOr<double> ExpectedFpRateWithHash(FilterKind kind, Shape shape, uint64_t keys);

}  // namespace wormhash

#endif  // WORMHASH_SIZING_H_
