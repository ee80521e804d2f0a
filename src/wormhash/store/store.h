// A Store is what one filter holds, and what can be done to it with hashes. Each kind has its own;
// nothing here assumes an array, or that keys can be added.

#ifndef WORMHASH_STORE_STORE_H_
#define WORMHASH_STORE_STORE_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/byte_stream.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/spec.h"
#include "wormhash/kind_traits.h"

namespace wormhash::internal {

class Mapping;
class Regions;

// A Payload is the words of a filter, as the file format lays them out.
struct Payload {
  uint64_t* words = nullptr;  // A view's may lie at any address, and are never written.
  size_t size = 0;
  std::shared_ptr<const void> owner = nullptr;      // Null if the words are the caller's.
  std::optional<uint64_t> checksum = std::nullopt;  // Set if the words have not been checked.
  const Mapping* mapping = nullptr;                 // Set if they are in a file.
};

// Returns DataLoss unless the payload's words have this checksum.
absl::Status CheckPayload(const Payload& payload, uint64_t checksum);

// A Routing tells a RegionWriter where a Bloom filter's hashes go.
struct Routing {
  void (*insert)(const Geometry&, const HashStream&) = nullptr;  // This is the batch kernel.
  // The high word of (hash & hash_mask) * range is the block of a hash.
  uint64_t hash_mask = UINT64_MAX;
  // If this is set, each probe has a worm step of its own, and the range is in bits.
  bool scatters = false;
};

// A view may move a filter's clock, but only the filter's owner may change its memory.
enum class Caller { kOwner, kView };

class Store;
using MadeStore = absl::StatusOr<std::shared_ptr<Store>>;

// Returns the one null store, which Handle explains.
std::shared_ptr<Store> NullStore();

class Store {
 public:
  Store(const Spec& spec, Payload payload);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  virtual ~Store() = default;

  const Spec& spec() const { return spec_; }
  void set_key_form(KeyForm form) { spec_.key_form = form; }
  // Takes the size and the words of what Shrunk() gave. The store stays the same object, so the
  // views that share it see the change.
  void TakeWordsOf(const Store& shrunk) {
    spec_.shape = shrunk.spec_.shape;
    payload_ = shrunk.payload_;
    geometry_ = shrunk.geometry_;
  }
  // The payload is empty for a store that does not keep its keys in the file's form.
  const Payload& payload() const { return payload_; }
  // The inline single-key code reads the geometry, if the kind has such code.
  const Geometry& geometry() const { return geometry_; }

  // Only a kind with Trait::kInsertsInParallel has a routing.
  virtual Routing routing() const { return {}; }

  virtual absl::Status CheckNotNull() const { return absl::OkStatus(); }

  // A kind that has no clock has no time to follow, and nothing to say about it.
  virtual uint64_t now() const { return 0; }
  virtual absl::Status FollowClock(SystemTime /*system*/, Caller /*caller*/) {
    return absl::OkStatus();
  }
  virtual std::optional<ClockWarning> TakeClockWarning() { return std::nullopt; }

  virtual bool Contains(uint64_t hash) const = 0;
  virtual void Prefetch(uint64_t hash) const = 0;
  virtual void Query(const HashStream& hashes, bool* answers, Sharing sharing) const = 0;
  virtual double KeyCount() const = 0;
  virtual double CurrentRate() const = 0;

  // By default, these four work on the payload.
  virtual Shape shape() const { return spec_.shape; }
  virtual absl::Status WritePayload(const ByteSink& sink) const;
  virtual MadeStore Clone(Sharing sharing) const;
  virtual bool Equals(const Store& other) const;

  // By default, the rest fail and say what to do instead. Here and above, `other`
  // has the same spec.
  virtual absl::Status InsertHash(uint64_t hash);
  virtual absl::StatusOr<bool> InsertHashIfNew(uint64_t hash);
  virtual absl::Status Insert(const HashStream& hashes, Sharing sharing);
  virtual absl::Status InsertIfNew(const HashStream& hashes, bool* are_new);
  virtual absl::StatusOr<bool> Erase(uint64_t hash);
  // Returns the number of keys that were there. By default, it calls Erase() for each.
  virtual absl::StatusOr<size_t> EraseEach(const HashStream& hashes);
  virtual absl::Status Count(const HashStream& hashes, uint64_t* counts) const;
  virtual absl::Status AdvanceTo(uint64_t time, Caller caller);
  virtual absl::Status ResetClock(uint64_t time);
  virtual absl::Status Clear();
  virtual absl::Status Unite(const Store& other, const UnionTimes& times);
  virtual absl::Status Intersect(const Store& other);
  virtual absl::StatusOr<bool> Includes(const Store& other) const;
  // Returns the smallest store of the same keys that meets the rate, or null if none is smaller.
  virtual MadeStore Shrunk(const Request& request) const;

  // These are the locks of a parallel build. RegionsOf() makes them when they are first needed.
  std::shared_ptr<Regions> regions;

 protected:
  // Returns the error for an operation that this store does not override.
  absl::Status Lacks(Trait trait) const;

  Spec spec_;
  Payload payload_;
  Geometry geometry_{};
};

}  // namespace wormhash::internal

#endif  // WORMHASH_STORE_STORE_H_
