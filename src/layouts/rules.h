// What the core asks of a layout, beyond its inline probes. A new layout
// implements this and adds a line to FindRules().

#ifndef WORMHASH_SRC_LAYOUTS_RULES_H_
#define WORMHASH_SRC_LAYOUTS_RULES_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

// Far beyond any memory, and far enough below 2^64 that no size overflows.
inline constexpr uint64_t kMaxBits = uint64_t{1} << 60;

class LayoutRules {
 public:
  // As the command line and error messages spell it.
  virtual const char* name() const = 0;

  // The largest valid shape with at most these bits.
  virtual absl::StatusOr<Shape> Round(Shape shape) const = 0;

  // These two get a rate in (0, 1) and at most kMaxBits / 8 bytes.
  virtual absl::StatusOr<Shape> ForCapacity(uint64_t keys, double fp_rate,
                                            ParquetSizes sizes) const = 0;
  virtual absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes,
                                          ParquetSizes sizes) const = 0;

  // The rest get valid shapes.
  virtual uint64_t Range(Shape shape) const = 0;
  virtual uint64_t WordCount(Shape shape) const { return (shape.bits + 63) / 64; }
  virtual double ExpectedRate(Shape shape, uint64_t keys) const = 0;
  virtual double KeyCount(const Geometry& filter) const = 0;
  virtual double CurrentRate(const Geometry& filter) const = 0;
  virtual absl::Status Insert(const Geometry& filter, const HashStream& hashes) const = 0;
  virtual void Query(const Geometry& filter, const HashStream& hashes, bool* answers) const = 0;

  // Adds the keys of `from`, or fails and changes nothing. By default, ors.
  virtual absl::Status Unite(const Geometry& filter, const Geometry& from,
                             uint64_t word_count) const;

 protected:
  ~LayoutRules() = default;
};

const LayoutRules& StandardRules();
const LayoutRules& BlockedRules();
const LayoutRules& SplitBlockRules();
const LayoutRules& CuckooRules();

// Null for a value that names no layout.
const LayoutRules* FindRules(FilterKind kind);

// Shared by the layouts.
absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most);
absl::Status CheckBloomProbes(Shape shape);
absl::Status CheckBudget(uint64_t bytes, uint64_t least);
absl::Status TooLarge(uint64_t keys, double fp_rate);

// The keys that leave the bits of `words` set, if each sets a given one of the
// `usable` bits with `chance`.
double KeysFromSetBits(absl::Span<const uint64_t> words, uint64_t usable, double chance);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_LAYOUTS_RULES_H_
