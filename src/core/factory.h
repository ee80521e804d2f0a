// A kind of filter, as the core sees it. A new one is a folder in src/kinds,
// which implements a Sizing, a Store and a Factory, and a line in table.cc there.

#ifndef WORMHASH_SRC_CORE_FACTORY_H_
#define WORMHASH_SRC_CORE_FACTORY_H_

#include <cstdint>
#include <initializer_list>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "src/core/store.h"
#include "wormhash/internal/builder.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

// Far beyond any memory, and far enough below 2^64 that no size overflows.
inline constexpr uint64_t kMaxBits = uint64_t{1} << 60;

// A kind's sizes and rates. Allocates nothing.
class Sizing {
 public:
  // The largest valid shape with at most these bits.
  virtual absl::StatusOr<Shape> Round(Shape shape) const = 0;

  // These two get a rate in (0, 1) and at most kMaxBits / 8 bytes.
  virtual absl::StatusOr<Shape> ForCapacity(uint64_t keys, double fp_rate,
                                            ParquetSizes sizes) const = 0;
  virtual absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes,
                                          ParquetSizes sizes) const = 0;

  // These two get valid shapes.
  virtual uint64_t WordCount(Shape shape) const { return (shape.bits + 63) / 64; }
  virtual double ExpectedRate(Shape shape, uint64_t keys) const = 0;

 protected:
  ~Sizing() = default;
};

// The ways to make a kind's Store. The defaults suit a kind that is one array,
// is empty when zeroed, and takes inserts.
class Factory {
 public:
  virtual const Sizing& sizing() const = 0;

  // Over a payload of the right size, in constant time. Its words may be damaged,
  // and no operation may then read outside them.
  virtual MadeStore Open(const Spec& spec, Payload payload) const = 0;

  // From a payload that has passed its checksum, and that the store may consume.
  virtual MadeStore Load(const Spec& spec, Payload payload) const;

  // These two get a valid shape.
  virtual MadeStore Create(const Spec& spec) const;
  virtual MadeStore Over(const Spec& spec, absl::Span<uint64_t> words) const;

  // The shape to create for these keys at this rate, where more than the kind decides it.
  virtual absl::StatusOr<Shape> ShapeFor(const Spec& spec, uint64_t keys, double fp_rate,
                                         ParquetSizes sizes) const;

  // Readies a new store for so many hashes, which may come in order.
  virtual absl::Status MakeRoom(Store& /*store*/, uint64_t /*keys*/) const {
    return absl::OkStatus();
  }

  // A builder gathers its hashes in the first, and gives that to the second.
  virtual std::unique_ptr<DistinctHashes> NewCollector() const;
  virtual MadeStore Build(Spec spec, DistinctHashes& hashes, const Goal& goal,
                          const BuildOptions& options) const;

 protected:
  ~Factory() = default;
};

// The Factory of a kind for which all the defaults are right.
template <typename KindStore, const Sizing& (*KindSizing)()>
class ArrayFactory : public Factory {
 public:
  const Sizing& sizing() const override { return KindSizing(); }
  MadeStore Open(const Spec& spec, Payload payload) const override {
    return std::make_shared<KindStore>(spec, std::move(payload));
  }
};

// Returns a word with the bit of each trait set.
constexpr uint32_t TraitSet(std::initializer_list<Trait> traits) {
  uint32_t set = 0;
  for (const Trait trait : traits) set |= 1U << static_cast<int>(trait);
  return set;
}

struct KindRow {
  FilterKind kind;
  const char* name;         // As the command line and error messages spell it.
  uint16_t format_version;  // The first that can describe it.
  const Factory& (*factory)();
  uint32_t traits;
};
absl::Span<const KindRow> KindRows();

// Null for a value that names no kind.
const KindRow* FindRow(FilterKind kind);
inline const Factory& FactoryOf(FilterKind kind) { return FindRow(kind)->factory(); }

// Whether the kind exists and can have the hasher, and the hasher the form of keys.
absl::Status CheckType(const Spec& spec);

// The spec's form of keys as a filter has it. Its type is sound.
KeyForm FormOf(const Spec& spec);

// These return the spec with the shape that holds `keys` at the rate, or in the memory. The ceiling
// of a kind that has one is then true: the filter keeps its rate up to it.
absl::StatusOr<Spec> SizedForRate(Spec spec, uint64_t keys, double fp_rate, ParquetSizes sizes);
absl::StatusOr<Spec> SizedForMemory(Spec spec, uint64_t keys, uint64_t bytes, ParquetSizes sizes);

// Zeroed.
absl::StatusOr<Payload> AllocatePayload(uint64_t words);

// Shared by the sizings.
absl::Status CheckRate(double fp_rate, uint64_t keys);
absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most);
absl::Status CheckBloomProbes(Shape shape);
absl::Status CheckBudget(uint64_t bytes, uint64_t least);
absl::Status TooLarge(uint64_t keys, double fp_rate);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_CORE_FACTORY_H_
