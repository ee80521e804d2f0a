// The members that the filters and views share, each with its contract.
//
// The members are protected here. A class makes public those that it has, in `using` lines, so its
// own header lists what it can do. Do not derive from these bases, or name them: their template
// arguments are not part of the interface.

#ifndef WORMHASH_FILTER_BASE_H_
#define WORMHASH_FILTER_BASE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/clock.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/arguments.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/inline.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

// Throughout, a hash is hasher()(key), or any other hash that is well mixed over all 64 bits and is
// used consistently. A 32-bit hash is not one: give it as a key, and the hasher spreads it. A
// batch is any contiguous range of keys, and is several times as fast as its keys one by one.
//
// A moved-from filter, or a copy for which there was no memory, has a bit_count() of 0 and passes
// every key.
template <typename Filter, typename Layout, typename Hasher>
class FilterBase {
  static_assert(
      internal::kHasSeed<Hasher>,
      "not a wormhash hasher: wrap std::hash, absl::Hash or your own in wormhash::Rehashed<>");

 public:
  // Equal filters have the same kind, shape, hasher, form of keys and contents.
  friend bool operator==(const Filter& a, const Filter& b) { return Equal(a, b); }
  friend bool operator!=(const Filter& a, const Filter& b) { return !Equal(a, b); }

 protected:
  using Access = internal::Access;
  using Handle = internal::Handle;

  // Queries, which every filter and view has.

  // False means that the key was never inserted. A key that an AnyHasher cannot take gives true.
  template <typename Key>
  WORMHASH_ENTRY bool MayContain(const Key& key) const {
    if constexpr (kIsAny) {
      return handle_.ContainsKey(internal::OneKey(internal::PlainKey(key)));
    } else {
      if constexpr (IsParquet(kExpected.hasher) && std::is_floating_point_v<Key>) {
        if (internal::IsZeroOrNan(key))
          return handle_.ContainsEqualValue(hasher_(key), internal::KeyWord(key) != 0, kSharing);
      }
      return MayContainHash(hasher_(key));
    }
  }
  WORMHASH_ENTRY bool MayContainHash(uint64_t hash) const {
    if constexpr (internal::kIsCompiled<Layout>) {
      return handle_.Contains(hash);
    } else {
      return Layout::Contains(handle_.geometry<internal::kIsView<Filter>>(), hash);
    }
  }

  // Starts to fetch what MayContainHash(hash) will read, so that a caller can overlap the cache
  // misses of many filters.
  WORMHASH_ENTRY void PrefetchHash(uint64_t hash) const {
    if constexpr (internal::kIsCompiled<Layout>) {
      handle_.Prefetch(hash);
    } else {
      Layout::Prefetch(handle_.geometry<internal::kIsView<Filter>>(), hash);
    }
  }

  // Sets answers[i] to MayContain(keys[i]). Fails if `answers` is too short, or if an AnyHasher
  // cannot take the keys, and then sets every answer to true.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    if (answers.size() < std::size(keys))
      return internal::CheckRoomForAnswers(std::size(keys), answers);
    return internal::ForEachPiece(
        hasher_, keys, [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
          const size_t done = piece.first_index;
          return handle_.Query(piece, {answers.data() + done, std::size(keys) - done}, kSharing);
        });
  }
  WORMHASH_ENTRY absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                  absl::Span<bool> answers) const {
    return handle_.Query(internal::ArrayOfHashes(hashes), answers, kSharing);
  }

  // Returns the number of rows that may be present. A null is not present.
  WORMHASH_ENTRY absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys,
                                                         Answers answers) const {
    return handle_.Answer(Access::ArrayOf(keys), Access::ArrayOf(answers), kSharing);
  }

  // Counts, which only a counting filter and its views have.

  // Returns the key's inserts less its erases, up to kMaxCount. An AnyFilter and its view return an
  // absl::StatusOr, since they may be of a kind that cannot count.
  template <typename Key>
  WORMHASH_ENTRY auto Count(const Key& key) const {
    if constexpr (kIsAny) {
      return handle_.Count(internal::OneKey(internal::PlainKey(key)));
    } else {
      return CountHash(hasher_(key));
    }
  }
  WORMHASH_ENTRY auto CountHash(uint64_t hash) const {
    absl::StatusOr<uint64_t> count = Counter().Count(internal::ArrayOfHashes({&hash, 1}));
    if constexpr (kIsAny) {
      return count;
    } else {
      return count.value_or(kMaxCount);
    }
  }
  // These set a count for each key or row, and 0 for a row that is null or is not selected. If they
  // fail, they set every count to kMaxCount, so that ignoring the error gives none that is too low.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status CountBatch(const Keys& keys, absl::Span<uint64_t> counts) const {
    if (counts.size() < std::size(keys))
      return Counter().CountEach({internal::KeyType::kHashes, nullptr, std::size(keys)}, counts);
    return internal::ForEachPiece(
        hasher_, keys, [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
          return handle_.CountEach(piece, counts.subspan(piece.first_index));
        });
  }
  WORMHASH_ENTRY absl::Status CountColumn(const KeyColumn& keys,
                                          absl::Span<uint64_t> counts) const {
    return Counter().CountEach(Access::ArrayOf(keys), counts);
  }

  // The clock, which only an expiring filter and its views have. docs/time.md has its rules.
  //
  // A view shares its clock with its copies, and with the filter that it views. Threads may call
  // AdvanceTo(), FollowClock(), TakeClockWarning(), now() and the queries on such views at the same
  // time. Every other use of the filter or its views must wait for them, as it would for an insert.

  // Moves the clock forward, in the unit of the window. An earlier time than now() changes nothing.
  // A loaded filter starts at the time when it was saved. An AnyFilter and its view return an
  // absl::Status, since they may be of a kind that has no clock.
  auto AdvanceTo(uint64_t time) {
    static_assert(kIsAny || Layout::kKind == FilterKind::kExpiring,
                  "only an expiring filter has a clock");
    if constexpr (kIsAny) {
      return handle_.AdvanceTo(time);
    } else {
      handle_.AdvanceTo(time).IgnoreError();
    }
  }
  // Lets a window in kUnixMilliseconds follow the system's clock, and changes no other filter. Call
  // it before each use. Unlike AdvanceTo(), it loses no key when the date is set. After such a step
  // the filter moves every key's time, which fails if there is no memory and is then tried again by
  // the next call. A view leaves that to the filter, so follow the filter itself before you save
  // it.
  absl::Status FollowClock(SystemTime system) { return handle_.FollowClock(system); }
  // Sets a wrong clock right, forwards or back. Every key that is present counts as inserted at
  // `time`. A failure changes nothing. The filter forgets its last reading of the system's clock,
  // so a program that follows that clock calls FollowClock() at once.
  absl::Status ResetClock(uint64_t time) { return handle_.ResetClock(time); }
  // Returns a warning that an advance, a union or an insert has left, and then forgets it.
  std::optional<ClockWarning> TakeClockWarning() { return handle_.TakeClockWarning(); }
  // Returns 0 for a kind that has no clock.
  uint64_t now() const { return handle_.now(); }

  // Facts.

  // Returns the number of distinct keys. A Bloom filter judges it from its bits, and says infinity
  // if all are set; the other kinds count their entries. It may read the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }
  // Returns the chance that an absent key passes now. It may read the whole filter.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  // For a filter that grows, the bits are those of its file, and counting them reads its index.
  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  WORMHASH_ENTRY const Hasher& hasher() const WORMHASH_BORROWS { return hasher_; }
  // Says how text was turned into these keys, if the file that held the filter records it.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // A filter that grows keeps its rate up to this many distinct keys at one time.
  uint64_t ceiling() const { return handle_.spec().ceiling; }

  // Returns the payload of the filter's file: bit i is bit i % 64 of word i / 64. The span is empty
  // for a view that is not aligned to 8 bytes, and for a filter that grows, which is not one array.
  // It lasts until the filter is shrunk, assigned to or destroyed.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  // Making a sized filter.

  // Returns the smallest filter that holds `keys` distinct keys at `fp_rate`.
  static absl::StatusOr<Filter> ForCapacity(uint64_t keys, double fp_rate,
                                            Hasher hasher = Hasher()) {
    return Made(Handle::For, {}, std::move(hasher), internal::Request{keys, fp_rate});
  }

  // Returns the most accurate filter for `keys` distinct keys that fits in `bytes`.
  static absl::StatusOr<Filter> ForMemory(uint64_t keys, uint64_t bytes, Hasher hasher = Hasher()) {
    return Made(Handle::For, {}, std::move(hasher), internal::Request{keys, 0, bytes});
  }

  // Returns a filter in the caller's memory, which must outlive it, its views and its writers, and
  // have WordCount() words. The words are taken as they are: zeroed, or those of a filter like this
  // one.
  static absl::StatusOr<Filter> OverWords(absl::Span<uint64_t> words WORMHASH_BORROWS, Shape shape,
                                          Hasher hasher = Hasher()) {
    return Made(Handle::Over, shape, std::move(hasher), words);
  }

  // Making a filter that grows.

  // Returns an empty filter, whose rate holds up to kDefaultCeiling keys.
  static absl::StatusOr<Filter> ForRate(double fp_rate, Hasher hasher = Hasher()) {
    return WithCeiling(kDefaultCeiling, fp_rate, std::move(hasher));
  }

  // Returns an empty filter whose rate holds up to `keys`. Each halving of them saves a bit a key.
  // If a 64-bit hash cannot keep the rate so far, the error names the ceiling that would do.
  static absl::StatusOr<Filter> WithCeiling(uint64_t keys, double fp_rate,
                                            Hasher hasher = Hasher()) {
    return MadeToGrow(keys, {}, fp_rate, std::move(hasher));
  }

  // Files and copies.

  // These read and check the whole of what Save() or ToBytes() wrote. For a typed class, the kind
  // and the hasher must match; the seed comes from the data.
  static absl::StatusOr<Filter> Load(const std::string& path) {
    return Stored(Handle::Load(path, kExpected));
  }
  static absl::StatusOr<Filter> FromBytes(std::string_view bytes) {
    return Stored(Handle::FromBytes(bytes, kExpected));
  }

  // Saving is atomic and durable: whatever happens, `path` holds the old file or the new one. The
  // file keeps its permissions. It fails unless the hasher is a built-in one, and a view is
  // verified first.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }
  // These give the bytes that Save() writes, whole or in pieces. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }
  absl::Status Write(const std::function<absl::Status(std::string_view)>& write) const {
    return handle_.Write(write);
  }

  // Returns a copy, or the reason that there is none.
  absl::StatusOr<Filter> Clone() const { return Access::Wrap<Filter>(handle_.Clone(), hasher_); }

  // Changes. BloomFilterBase has forms of the inserts that cannot fail.

  // An insert gives ResourceExhausted if there is no room or no memory for the key. A batch stops
  // at that key, and every earlier key is still there.
  template <typename Key>
  WORMHASH_ENTRY absl::Status Insert(const Key& key) {
    return WithHashOf(key, &Handle::InsertHash);
  }
  WORMHASH_ENTRY absl::Status InsertHash(uint64_t hash) { return handle_.InsertHash(hash); }
  WORMHASH_WARN_OF_NARROW_HASH(absl::Status, InsertHash)
  template <typename Keys>
  WORMHASH_ENTRY absl::Status InsertBatch(const Keys& keys) {
    return internal::ForEachPiece(hasher_, keys,
                                  [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
                                    return handle_.Insert(piece, kSharing);
                                  });
  }
  WORMHASH_ENTRY absl::Status InsertHashBatch(absl::Span<const uint64_t> hashes) {
    return handle_.Insert(internal::ArrayOfHashes(hashes), kSharing);
  }
  // Skips the rows that are null. A bad column changes nothing.
  WORMHASH_ENTRY absl::Status InsertColumn(const KeyColumn& keys) {
    return handle_.Insert(Access::ArrayOf(keys), kSharing);
  }

  // Inserts the key. True means that it is certainly new; a new key gives false as often as a query
  // gives a false positive.
  template <typename Key>
  WORMHASH_ENTRY absl::StatusOr<bool> InsertIfNew(const Key& key) {
    return WithHashOf(key, &Handle::InsertHashIfNew);
  }
  WORMHASH_ENTRY absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) {
    return handle_.InsertHashIfNew(hash);
  }
  WORMHASH_WARN_OF_NARROW_HASH(absl::StatusOr<bool>, InsertHashIfNew)
  // Calls InsertIfNew() for each row in turn, and returns the number of new ones.
  WORMHASH_ENTRY absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, Answers are_new) {
    return handle_.InsertIfNew(Access::ArrayOf(keys), Access::ArrayOf(are_new));
  }

  // Undoes one insert of the key, and says whether there was one. Erase only what you inserted:
  // erasing a false positive takes from the key that it collides with. A counting filter may need
  // memory to move a page, and keeps the key if there is none.
  template <typename Key>
  WORMHASH_ENTRY absl::StatusOr<bool> Erase(const Key& key) {
    return WithHashOf(key, &Handle::Erase);
  }
  WORMHASH_ENTRY absl::StatusOr<bool> EraseHash(uint64_t hash) { return handle_.Erase(hash); }
  // These call Erase() for each key or row in turn, and return the number that were there.
  template <typename Keys>
  WORMHASH_ENTRY absl::StatusOr<size_t> EraseBatch(const Keys& keys) {
    size_t total = 0;
    const absl::Status status = internal::ForEachPiece(
        hasher_, keys, [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
          const absl::StatusOr<size_t> found = handle_.EraseEach(piece);
          total += found.value_or(0);
          return found.status();
        });
    if (!status.ok()) return status;
    return total;
  }
  WORMHASH_ENTRY absl::StatusOr<size_t> EraseColumn(const KeyColumn& keys) {
    return handle_.EraseEach(Access::ArrayOf(keys));
  }

  // Removes every key. A filter that grows also gives back its memory.
  void Clear() { handle_.Clear().IgnoreError(); }

  // Adds the keys of a filter or view that was made with the same options. A view is verified
  // first. A failure changes nothing, except that a filter that grows may have taken some of the
  // keys.
  absl::Status UnionWith(const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::UnionWith, internal::UnionTimes{});
  }
  // Works as UnionWith(), which reads the system's clock to judge the times of two windows in
  // kUnixMilliseconds. This takes that reading from the caller.
  absl::Status UnionAt(SystemTime system, const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::UnionWith, internal::UnionTimes{system});
  }
  // Works as UnionWith(), but keeps only what `other` has too. Every common key still passes. A
  // Bloom filter keeps so many more bits than those keys need that its EstimatedKeyCount() is then
  // far too high.
  absl::Status IntersectWith(const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::IntersectWith);
  }

  // The rest is for the classes that derive from this one.

  friend struct internal::Access;
  using OwnLayout = Layout;
  using OwnHasher = Hasher;
  static constexpr bool kIsAny = std::is_same_v<Hasher, AnyHasher>;
  static constexpr internal::Sharing kSharing = internal::kSharingOf<Layout>;
  static constexpr internal::Expected kExpected{Layout::kKind, internal::kHasherId<Hasher>,
                                                internal::FactoryFor<Layout>};

  FilterBase(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  static absl::StatusOr<Filter> Stored(absl::StatusOr<Handle> handle) {
    return Access::Stored<Filter>(std::move(handle));
  }

  // Returns the filter that make(spec, arguments...) gives for this class and the shape.
  template <typename Make, typename... Arguments>
  static absl::StatusOr<Filter> Made(Make make, Shape shape, Hasher hasher,
                                     const Arguments&... arguments) {
    absl::StatusOr<Handle> handle = make(Access::SpecOf<Layout>(shape, hasher), arguments...);
    return Access::Wrap<Filter>(std::move(handle), std::move(hasher));
  }

  static absl::StatusOr<Filter> MadeToGrow(uint64_t ceiling, Window window, double fp_rate,
                                           Hasher hasher) {
    const auto make = [&](internal::Spec spec) {
      spec.ceiling = ceiling;
      spec.window = window;
      return Handle::For(spec, {0, fp_rate});
    };
    return Made(make, {}, std::move(hasher));
  }

  // Calls the handle's operation with the key's hash, or returns the reason that there is no hash.
  template <typename Key, typename Result>
  WORMHASH_ENTRY Result WithHashOf(const Key& key, Result (Handle::*operation)(uint64_t)) {
    if constexpr (kIsAny) {
      const absl::StatusOr<uint64_t> hash = hasher_.Hash(key);
      return hash.ok() ? (handle_.*operation)(*hash) : hash.status();
    } else {
      return (handle_.*operation)(hasher_(key));
    }
  }

  Handle handle_;
  Hasher hasher_;

 private:
  // Every FilterView names the members for counts, so this keeps them from compiling on other
  // kinds.
  WORMHASH_ENTRY const Handle& Counter() const {
    static_assert(kIsAny || Layout::kKind == FilterKind::kCounting,
                  "only a counting filter counts");
    return handle_;
  }

  static bool Equal(const FilterBase& a, const FilterBase& b) {
    static_assert(kSharing == internal::Sharing::kExclusive, "compare a Snapshot() instead");
    return a.handle_.Equals(b.handle_) && Access::IsSame(a.hasher_, b.hasher_);
  }
};

// BloomFilterBase has the members that the Bloom filters add. An insert only ever sets bits, so it
// cannot fail.
template <typename Filter, typename Layout, typename Hasher>
class BloomFilterBase : public FilterBase<Filter, Layout, Hasher> {
  using Base = FilterBase<Filter, Layout, Hasher>;

 protected:
  using Base::Base;

  template <typename Key>
  WORMHASH_ENTRY void Insert(const Key& key) {
    InsertHash(this->hasher_(key));
  }
  WORMHASH_ENTRY void InsertHash(uint64_t hash) { Layout::Insert(this->handle_.geometry(), hash); }
  WORMHASH_WARN_OF_NARROW_HASH(void, InsertHash)
  template <typename Keys>
  WORMHASH_ENTRY void InsertBatch(const Keys& keys) {
    Base::InsertBatch(keys).IgnoreError();
  }
  WORMHASH_ENTRY void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    Base::InsertHashBatch(hashes).IgnoreError();
  }

  template <typename Key>
  WORMHASH_ENTRY bool InsertIfNew(const Key& key) {
    return InsertHashIfNew(this->hasher_(key));
  }
  WORMHASH_ENTRY bool InsertHashIfNew(uint64_t hash) {
    const internal::Geometry& geometry = this->handle_.geometry();
    if constexpr (Base::kSharing == internal::Sharing::kConcurrent) {
      if (Layout::Insert(geometry, hash)) return true;
    } else if (!Layout::Contains(geometry, hash)) {
      Layout::Insert(geometry, hash);
      return true;
    }
    return this->handle_.is_null();  // A moved-from filter remembers nothing, so every key is new.
  }
  WORMHASH_WARN_OF_NARROW_HASH(bool, InsertHashIfNew)
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_BASE_H_
