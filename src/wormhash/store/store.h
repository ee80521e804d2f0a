// A Store holds the data of one filter, and implements the filter's operations in terms of hashes.
// Each kind of filter has its own subclass. This interface does not assume that the data is one
// array, or that keys can be inserted.

#ifndef WORMHASH_STORE_STORE_H_
#define WORMHASH_STORE_STORE_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/byte_stream.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/spec.h"
#include "wormhash/kind_traits.h"
#include "wormhash/system/mutex.h"

namespace wormhash::internal {

class Mapping;
class Regions;

// A Payload is a filter's data: the array of 64-bit words that follows the header in a saved file.
struct Payload {
  uint64_t* words = nullptr;  // In a view, these may be unaligned and are never written.
  size_t size = 0;
  std::shared_ptr<const void> owner = nullptr;      // Null if the caller owns the words.
  std::optional<uint64_t> checksum = std::nullopt;  // Set if the words are not yet verified.
  const Mapping* mapping = nullptr;                 // Set if the words are in a mapped file.
};

// Returns DataLoss unless the payload's words have this checksum.
absl::Status CheckPayload(const Payload& payload, uint64_t checksum);

// A Routing tells the parallel insert code (RegionWriter) how to find the part of a Bloom filter
// that holds a key's bits, and how to insert keys.
struct Routing {
  void (*insert)(const Geometry&, const HashStream&) = nullptr;  // Inserts a batch of hashes.
  // A hash's block number is the high 64 bits of `(hash & hash_mask) * Geometry::range`.
  uint64_t hash_mask = UINT64_MAX;
  // True if the filter has no blocks. Geometry::range then counts bits, and each of a key's bits is
  // chosen from the whole filter by one call to Worm::Next().
  bool scatters = false;
};

// Says who is advancing an expiring filter's clock. A view may advance the clock, but only the
// filter's owner may modify the filter's data.
enum class Caller { kOwner, kView };

class Store;
using MadeStore = absl::StatusOr<std::shared_ptr<Store>>;

// Returns the shared placeholder store for moved-from filters. See the comment on class Handle.
std::shared_ptr<Store> NullStore();

class Store {
 public:
  Store(const Spec& spec, Payload payload);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  virtual ~Store() = default;

  const Spec& spec() const { return spec_; }
  void set_key_form(KeyForm form) { spec_.key_form = form; }
  // Adopts the shape and data of `shrunk`, which is a result of Shrunk(). This store remains the
  // same object, so the views that share it see the change.
  void TakeWordsOf(const Store& shrunk) {
    spec_.shape = shrunk.spec_.shape;
    payload_ = shrunk.payload_;
    geometry_ = shrunk.geometry_;
  }
  // The payload is empty if the store's in-memory representation differs from the file format.
  const Payload& payload() const { return payload_; }
  // Returns the address and dimensions that the inline insert and query code uses, for the kinds
  // that have such code.
  const Geometry& geometry() const { return geometry_; }

  // Returns whether the filter holds no key, and no writer holds one for it. It may read the whole
  // filter.
  virtual bool IsEmpty() const;
  // Call this when the keys of a Bloom filter may have been taken out.
  void NoteCleared() { has_met_keys_ = false; }
  // Like Handle::NoteKeys(), for a Bloom filter that other threads may be inserting into. The first
  // call records the form, and every other call waits for that.
  void NoteKeysOnThreads(const KeyArray& keys);
  // Hold this lock to read the key form while other threads may call NoteKeysOnThreads().
  os::Mutex& form_lock() const { return form_lock_; }

  // Only a kind with Trait::kInsertsInParallel has a routing.
  virtual Routing routing() const { return {}; }

  virtual absl::Status CheckNotNull() const { return absl::OkStatus(); }

  // Only an expiring filter has a clock. For the other kinds, these three do nothing.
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

  // The default versions of these four suit a store that keeps all its data in payload().
  virtual Shape shape() const { return spec_.shape; }
  virtual absl::Status WritePayload(const ByteSink& sink) const;
  virtual MadeStore Clone(Sharing sharing) const;
  virtual bool Equals(const Store& other) const;

  // The remaining operations are optional. Their default versions return an error that says what to
  // do instead. In all members of this class, `other` must have the same spec as this store.
  virtual absl::Status InsertHash(uint64_t hash);
  // Checks the count or the time that comes with each of the valid `keys`, before any is inserted.
  virtual absl::Status CheckArguments(const KeyArray& keys) const;
  virtual absl::StatusOr<bool> InsertHashIfNew(uint64_t hash);
  virtual absl::Status Insert(const HashStream& hashes, Sharing sharing);
  virtual absl::Status InsertIfNew(const HashStream& hashes, bool* are_new);
  virtual absl::StatusOr<bool> Erase(uint64_t hash);
  // Returns the number of keys that were found and erased. By default, calls Erase() on each hash.
  virtual absl::StatusOr<size_t> EraseEach(const HashStream& hashes);
  virtual absl::Status Count(const HashStream& hashes, uint64_t* counts) const;
  virtual absl::Status AdvanceTo(uint64_t time, Caller caller);
  virtual absl::Status ResetClock(uint64_t time);
  virtual absl::Status Clear();
  virtual absl::Status Unite(const Store& other, const UnionTimes& times);
  virtual absl::Status Intersect(const Store& other);
  virtual absl::StatusOr<bool> Includes(const Store& other) const;
  // Returns the smallest store that holds the same keys with a false-positive rate of at most
  // `request.fp_rate`, or null if it would be no smaller than this store.
  virtual MadeStore Shrunk(const Request& request) const;

  // The mutexes for parallel inserts. RegionsOf() creates them when they are first needed.
  std::shared_ptr<Regions> regions;

 protected:
  // Returns the error for an operation that this store does not override.
  absl::Status Lacks(Trait trait) const;

  Spec spec_;
  Payload payload_;
  Geometry geometry_{};

 private:
  mutable std::atomic<size_t> last_found_word_{0};  // Where IsEmpty() last found a key.
  std::atomic<bool> has_met_keys_{false};  // Whether NoteKeysOnThreads() has been given a key.
  mutable os::Mutex form_lock_;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_STORE_STORE_H_
