// What a kind of filter supplies: a Sizing, and a Factory that makes its Store.
// docs/contributing.md lists the steps for a new kind.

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

// No filter has more bits. This is far beyond any memory, and far enough below 2^64 that no
// arithmetic on a size overflows.
inline constexpr uint64_t kMaxBits = uint64_t{1} << 60;

// Works out a kind's sizes and rates, without making a filter.
class Sizing {
 public:
  // Returns the largest valid shape with at most these bits.
  virtual absl::StatusOr<Shape> Round(Shape shape) const = 0;
  // Checks the request, and passes it to ForMemory() or ForRate().
  absl::StatusOr<Shape> For(Request request) const;
  // These three are given valid shapes. The first rate is that under ideal hashing, and the second
  // is what a hash of only 64 bits adds to it.
  virtual uint64_t WordCount(Shape shape) const { return (shape.bits + 63) / 64; }
  virtual double ExpectedRate(Shape shape, uint64_t keys) const = 0;
  virtual double RateFromHashWidth(Shape shape, uint64_t keys) const;

 protected:
  ~Sizing() = default;
  // These two are given a rate between 0 and 1, or at most kMaxBits / 8 bytes.
  virtual absl::StatusOr<Shape> ForRate(const Request& request) const = 0;
  virtual absl::StatusOr<Shape> ForMemory(const Request& request) const = 0;
};

// Makes a kind's stores. The defaults suit a kind that is one array, is empty when that is zeroed,
// and takes inserts.
class Factory {
 public:
  virtual const Sizing& sizing() const = 0;

  // Returns a store over a payload of the right size, in constant time. The words may be damaged,
  // and even then no operation may read outside them.
  virtual MadeStore Open(const Spec& spec, Payload payload) const = 0;
  // Returns a store made from a payload that has passed its checksum, and that it may consume.
  virtual MadeStore Load(const Spec& spec, Payload payload) const;
  // These two are given a spec with a valid shape.
  virtual MadeStore Create(const Spec& spec) const;
  virtual MadeStore Over(const Spec& spec, absl::Span<uint64_t> words) const;

  // Returns the spec with the shape that meets the request. A kind that has a ceiling sets that
  // too.
  virtual absl::StatusOr<Spec> SpecFor(Spec spec, const Request& request) const;

  // A builder gathers hashes in what NewCollector() returns, and then passes that to Build(), with
  // their number in the request. By default, Build() creates a store for the request and calls
  // Fill().
  virtual std::unique_ptr<Collector> NewCollector() const;
  virtual MadeStore Build(Spec spec, Collector& hashes, const Request& request,
                          const BuildOptions& options) const;

 protected:
  ~Factory() = default;
  // Inserts the collector's `keys` hashes into a new store, on up to `threads` threads. By default,
  // the collector must be a DistinctCollector, and one thread inserts its hashes as they come.
  virtual absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t keys,
                            int threads) const;
};

// ArrayFactory completes `Base` for a kind whose store can be opened over any payload.
template <typename KindStore, const Sizing& (*KindSizing)(), typename Base = Factory>
class ArrayFactory : public Base {
 public:
  const Sizing& sizing() const override { return KindSizing(); }
  MadeStore Open(const Spec& spec, Payload payload) const override {
    return std::make_shared<KindStore>(spec, std::move(payload));
  }
};

// Returns an error unless the kind exists, it can have the hasher, and the hasher can take keys of
// the spec's form.
absl::Status CheckType(const Spec& spec);

// Returns the form of keys that a filter with this spec records. The spec has passed CheckType().
KeyForm FormOf(const Spec& spec);

// Returns a payload whose words are all zero.
absl::StatusOr<Payload> AllocatePayload(uint64_t words);

// The sizings share these checks, so that their errors read alike.
absl::Status CheckRate(double fp_rate, uint64_t keys);
absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most);
absl::Status CheckBloomProbes(Shape shape);
absl::Status CheckBudget(uint64_t bytes, uint64_t least);
absl::Status TooLarge(uint64_t keys, double fp_rate);

}  // namespace wormhash::internal

#endif  // WORMHASH_STORE_FACTORY_H_
