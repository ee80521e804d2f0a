// The interfaces that each kind of filter implements: Sizing, which computes its sizes and rates,
// and Factory, which creates its Store. docs/contributing.md lists the steps for adding a kind.

#ifndef WORMHASH_STORE_FACTORY_H_
#define WORMHASH_STORE_FACTORY_H_

#include <cstdint>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/build_options.h"
#include "wormhash/sizing.h"
#include "wormhash/store/store.h"

namespace wormhash::internal {

class Collector;

// The largest size of any filter, in bits. It is far more than any machine's memory, and far enough
// below 2^64 that arithmetic on sizes cannot overflow.
inline constexpr uint64_t kMaxBits = uint64_t{1} << 60;

// Computes the sizes and false-positive rates of one kind of filter, without creating a filter.
class Sizing {
 public:
  // Returns the largest valid shape that has at most `shape.bits` bits.
  virtual absl::StatusOr<Shape> Round(Shape shape) const = 0;
  // Returns the shape that meets `request`, from ForMemory() or ForRate(). A kind that needs
  // another field of the request, such as `sizes`, overrides this function.
  virtual absl::StatusOr<Shape> For(const Request& request) const;
  // These four require a valid `shape`. ExpectedRate() is the false-positive rate with an ideal
  // hash function. RateFromHashWidth() is the additional rate caused by hashes having only 64 bits.
  virtual uint64_t WordCount(Shape shape) const { return (shape.bits + 63) / 64; }
  virtual double ExpectedRate(Shape shape, uint64_t keys) const = 0;
  virtual double RateFromHashWidth(Shape shape, uint64_t keys) const;
  double TotalRate(Shape shape, uint64_t keys) const {
    return ExpectedRate(shape, keys) + RateFromHashWidth(shape, keys);
  }

 protected:
  ~Sizing() = default;
  // For() ensures that `fp_rate` is between 0 and 1, and that `bytes` is at most kMaxBits / 8.
  virtual absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const = 0;
  virtual absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const = 0;
};

// Creates the Store objects for one kind of filter. The default implementations suit a kind that
// supports inserts, and whose data is one array that is all zeros when the filter is empty.
class Factory {
 public:
  virtual const Sizing& sizing() const = 0;

  // Returns a store that uses `payload` (the filter's words) in place, in constant time. The
  // payload has the right size but may be corrupt. The store must never read out of bounds.
  virtual MadeStore Open(const Spec& spec, Payload payload) const = 0;
  // Returns a store for a `payload` whose checksum has been verified. The store may keep the
  // payload, or convert it to another representation.
  virtual MadeStore Load(const Spec& spec, Payload payload) const {
    return Open(spec, std::move(payload));
  }
  // Create() allocates an empty filter, and Over() uses the caller's `words`. Both require
  // `spec.shape` to be valid.
  virtual MadeStore Create(const Spec& spec) const;
  virtual MadeStore Over(const Spec& spec, absl::Span<uint64_t> words) const;

  // Returns `spec` with its shape (and for a filter that grows, its ceiling) set to meet `request`.
  virtual absl::StatusOr<Spec> SpecFor(Spec spec, const Request& request) const;

  // FilterBuilder adds hashes to the collector that NewCollector() returns. It then passes that
  // collector to Build(), with the number of hashes in `request.keys`. By default, Build() creates
  // a store sized for `request` and calls Fill().
  virtual std::unique_ptr<Collector> NewCollector() const;
  virtual MadeStore Build(Spec spec, Collector& hashes, const Request& request,
                          const BuildOptions& options) const;

 protected:
  ~Factory() = default;
  // Inserts the contents of `hashes` into the new `store`, on up to `threads` threads. `keys` is
  // the number of hashes. The default version uses one thread, and requires a DistinctCollector.
  virtual absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t keys,
                            int threads) const;
};

// A Factory for a kind whose Open() needs no validation, and just constructs a `KindStore`.
template <typename KindStore, const Sizing& (*KindSizing)(), typename Base = Factory>
class ArrayFactory : public Base {
 public:
  const Sizing& sizing() const override { return KindSizing(); }
  MadeStore Open(const Spec& spec, Payload payload) const override {
    return std::make_shared<KindStore>(spec, std::move(payload));
  }
};

// Returns an error unless `spec.kind` is valid, that kind allows `spec.hasher`, and the hasher
// accepts the type of keys in `spec.key_form`.
absl::Status CheckType(const Spec& spec);

// Returns the KeyForm that a filter with this spec records. `spec` must have passed CheckType().
KeyForm FormOf(const Spec& spec);

// Returns a payload whose words are all zero.
absl::StatusOr<Payload> AllocatePayload(uint64_t words);

// Argument checks and errors that all the Sizing classes share, so that their messages match.
absl::Status CheckRate(double fp_rate, uint64_t keys);
absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most);
absl::Status CheckBloomProbes(Shape shape);
absl::Status CheckBudget(uint64_t bytes, uint64_t least);
absl::Status TooLarge(uint64_t keys, double fp_rate);

}  // namespace wormhash::internal

#endif  // WORMHASH_STORE_FACTORY_H_
