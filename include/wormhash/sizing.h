// Functions that compute a filter's size and false-positive rate without allocating the filter.
//
//   const auto kind = wormhash::FilterKind::kBlocked;
//   absl::StatusOr<wormhash::Shape> shape = wormhash::ShapeForCapacity(kind, 1'000'000, 0.01);
//   absl::StatusOr<uint64_t> words = wormhash::WordCount(kind, *shape);

#ifndef WORMHASH_SIZING_H_
#define WORMHASH_SIZING_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/internal/abseil_release.h"
#include "wormhash/internal/export.h"

namespace wormhash {

// The numeric values are part of the file format. Later releases may add more kinds.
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

// The default ceiling of a growing, counting or expiring filter. The ceiling is the most distinct
// keys that the filter can hold without exceeding its false-positive rate.
inline constexpr uint64_t kDefaultCeiling = uint64_t{1} << 32;

// The largest count in a counting filter. A count that reaches it never changes again.
inline constexpr uint64_t kMaxCount = uint64_t{1} << 32;

// Returns every kind that this release supports, starting with the wormhash command's default.
WORMHASH_EXPORT std::vector<FilterKind> FilterKinds();

// Returns the name of `kind` on the command line, such as "blocked", or "" if `kind` is invalid.
WORMHASH_EXPORT std::string KindName(FilterKind kind);
WORMHASH_EXPORT absl::StatusOr<FilterKind> KindNamed(std::string_view name);

struct Shape {
  uint64_t bits = 0;
  int probes = 0;            // Probes per key. Always 8 for split-block, and 2 for cuckoo.
  int fingerprint_bits = 0;  // 0 for the Bloom filters.

  friend bool operator==(const Shape& a, const Shape& b) {
    return a.bits == b.bits && a.probes == b.probes && a.fingerprint_bits == b.fingerprint_bits;
  }
  friend bool operator!=(const Shape& a, const Shape& b) { return !(a == b); }
};

// The sizes that a split-block (Parquet) filter may have. The other kinds of filter ignore this.
enum class ParquetSizes {
  kArrow,  // A power of two from 32 B to 128 MiB, which Arrow requires.
  kAny,    // Any number of 32-byte blocks, which the Parquet specification allows.
};

// Returns the smallest shape of `kind` that holds `keys` distinct keys with an expected
// false-positive rate of at most `fp_rate`, as ExpectedFpRateWithHash() computes it. Among shapes
// of equal size, picks the one with the fewest probes. For a ribbon or growing filter the result is
// an estimate, because the size varies a little with the keys.
WORMHASH_EXPORT absl::StatusOr<Shape> ShapeForCapacity(FilterKind kind, uint64_t keys,
                                                       double fp_rate,
                                                       ParquetSizes sizes = ParquetSizes::kArrow);

// Returns the shape of `kind` that fits in `bytes` bytes of data with the lowest false-positive
// rate for `keys` distinct keys. For a ribbon or growing filter the result is an estimate.
WORMHASH_EXPORT absl::StatusOr<Shape> ShapeForMemory(FilterKind kind, uint64_t keys, uint64_t bytes,
                                                     ParquetSizes sizes = ParquetSizes::kArrow);

// Returns the number of 64-bit words in a filter of `kind` and `shape`. A saved filter has a
// 64-byte header in addition.
WORMHASH_EXPORT absl::StatusOr<uint64_t> WordCount(FilterKind kind, Shape shape);

// Returns the exact expected false-positive rate of a filter of `kind` and `shape` that holds
// `keys` distinct keys, assuming ideal hashing. `shape.bits` is first rounded down to a valid size.
// Collisions of 64-bit hashes add at least `keys / 2^64` to this rate; see docs/worm-hashing.md.
WORMHASH_EXPORT absl::StatusOr<double> ExpectedFpRate(FilterKind kind, Shape shape, uint64_t keys);

// Returns ExpectedFpRate() plus the rate of false positives that come from using a 64-bit hash.
WORMHASH_EXPORT absl::StatusOr<double> ExpectedFpRateWithHash(FilterKind kind, Shape shape,
                                                              uint64_t keys);

}  // namespace wormhash

#endif  // WORMHASH_SIZING_H_
