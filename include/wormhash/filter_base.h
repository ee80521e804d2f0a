// The base classes of all filters and views. The contract of each shared member is stated here.
//
// The members are protected here. Each filter class makes the ones that it supports public with
// `using` declarations, so its own header lists what it can do. Do not derive from these bases or
// name them: their template arguments are not part of the interface.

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
#include "wormhash/internal/few_keys.h"
#include "wormhash/internal/few_rows.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/lacks.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

// Many members have several forms, such as Insert(), InsertHash(), InsertBatch() and
// InsertColumn().
//
// A Hash form takes `hasher()(key)` in place of the key. Any other hash also works, if it is well
// mixed over all 64 bits and is used consistently. A 32-bit hash does not qualify: pass it as a
// key, so that the hasher spreads it over 64 bits.
//
// A Batch form takes any contiguous range of keys. A long batch overlaps its cache misses, so on a
// filter that does not fit in the CPU's cache it can be several times as fast as single calls. On a
// smaller filter, the speedup is less. A very short batch can be slower than single calls.
// docs/performance.md has measurements.
//
// A Column form takes a KeyColumn, whose rows may be null. See key_column.h.
//
// The "kind" of a filter is its FilterKind, and its "rate" is its false-positive rate. The growing,
// counting and expiring filters are "filters that grow": they allocate memory as keys arrive.
//
// A moved-from filter has a bit_count() of 0, and reports every key as possibly present. So does a
// copy whose allocation failed.
template <typename Filter, typename Layout, typename Hasher>
class FilterBase {
  static_assert(
      internal::kHasSeed<Hasher>,
      "not a wormhash hasher: wrap std::hash, absl::Hash or your own in wormhash::Rehashed<>");

 public:
  // Two filters are equal if they have the same kind, shape, hasher, key form and contents.
  friend bool operator==(const Filter& a, const Filter& b) { return Equal(a, b); }
  friend bool operator!=(const Filter& a, const Filter& b) { return !Equal(a, b); }

 protected:
  using Access = internal::Access;
  using Handle = internal::Handle;

  // Queries, which every filter and view has.

  // Returns true if `key` may be in the filter, and false if it certainly is not. If the filter's
  // hasher is an AnyHasher that cannot hash `key`, returns true.
  template <typename Key>
  WORMHASH_ENTRY bool MayContain(const Key& key) const {
    if constexpr (kIsAny) {
      return internal::WithOneKey(key, [&](const internal::KeyArray& one) WORMHASH_INLINE_LAMBDA {
        return handle_.ContainsKey(one);
      });
    } else {
      if constexpr (kHasEqualValues<Key>) {
        if (internal::IsZeroOrNan(key))
          return handle_.ContainsEqualValue(hasher_(key), internal::KeyWord(key) != 0, kSharing);
      }
      return MayContainHash(hasher_(key));
    }
  }
  WORMHASH_ENTRY bool MayContainHash(uint64_t hash) const {
    return Layout::Contains(Probed(), hash);
  }

  // Prefetches the memory that MayContainHash(hash) will read. A caller that queries many filters
  // can use this to overlap their cache misses.
  WORMHASH_ENTRY void PrefetchHash(uint64_t hash) const { Layout::Prefetch(Probed(), hash); }

  // Sets answers[i] to MayContain(keys[i]). Fails if `answers` is shorter than `keys`, or if the
  // filter's hasher is an AnyHasher that cannot hash `keys`. On failure, sets every answer to true.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    const size_t size = internal::SizeOfBatch(keys);
    if (answers.size() < size) return internal::CheckRoomForAnswers(size, answers);
    if constexpr (internal::kIsBatch<Keys>) {
      if (TryToQueryFew(std::data(keys), size, hasher_, answers.data())) return absl::OkStatus();
    }
    return internal::ForEachPiece(
        hasher_, keys, [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
          const size_t done = piece.first_index;
          return handle_.Query(piece, {answers.data() + done, size - done}, kSharing);
        });
  }
  WORMHASH_ENTRY absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                  absl::Span<bool> answers) const {
    if (hashes.size() <= answers.size() &&
        TryToQueryFew(hashes.data(), hashes.size(), internal::Unchanged(), answers.data()))
      return absl::OkStatus();
    return handle_.Query(internal::ArrayOfHashes(hashes), answers, kSharing);
  }

  // Queries each row of `keys` and writes the results to `answers`. Returns the number of rows that
  // may be present. A null row is reported as absent.
  WORMHASH_ENTRY absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys,
                                                         Answers answers) const {
    const internal::AnswerArray array = CopyOf(Access::ArrayOf(answers));
    if constexpr (!kIsAny) {
      const size_t found = TryFewRows<kQuery>(Access::ArrayOf(keys), array);
      if (found != internal::kNotFewRows) return found;
    }
    return handle_.Answer(Access::ArrayOf(keys), array, kSharing);
  }

  // Counting. Only a counting filter and its views have these members.

  // Returns the number of times that `key` was inserted, minus the times that it was erased, capped
  // at kMaxCount. For AnyFilter and AnyFilterView the result is an absl::StatusOr, because their
  // kind of filter may not support counting.
  template <typename Key>
  WORMHASH_ENTRY auto Count(const Key& key) const {
    if constexpr (kIsAny) {
      return internal::WithOneKey(key, [&](const internal::KeyArray& one)
                                           WORMHASH_INLINE_LAMBDA { return handle_.Count(one); });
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
  // CountBatch() and CountColumn() set counts[i] to the count of key i, or to 0 if row i is null or
  // is not selected. On failure they set every count to kMaxCount, so a caller who ignores the
  // error never sees a count that is too low.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status CountBatch(const Keys& keys, absl::Span<uint64_t> counts) const {
    if (const size_t size = internal::SizeOfBatch(keys); counts.size() < size)
      return Counter().CountEach({internal::KeyType::kHashes, nullptr, size}, counts);
    return internal::ForEachPiece(
        hasher_, keys, [&](const internal::KeyArray& piece) WORMHASH_INLINE_LAMBDA {
          return handle_.CountEach(piece, counts.subspan(piece.first_index));
        });
  }
  WORMHASH_ENTRY absl::Status CountColumn(const KeyColumn& keys,
                                          absl::Span<uint64_t> counts) const {
    return Counter().CountEach(Access::ArrayOf(keys), counts);
  }

  // The clock. Only an expiring filter and its views have one. docs/time.md gives its rules.
  //
  // A view shares its clock with its copies, and with the filter that it views. Several threads may
  // use these views at once, but only for queries, AdvanceTo(), FollowClock(), TakeClockWarning()
  // and now(). Any other call on the filter or its views must not run at the same time as these.

  // Moves the filter's clock forward to `time`, which is in the unit of the filter's Window. Does
  // not move it if `time` is earlier than now(). The clock of a loaded filter starts where it was
  // when the filter was saved. For AnyFilter and AnyFilterView the result is an absl::Status,
  // because their kind of filter may have no clock.
  auto AdvanceTo(uint64_t time) {
    static_assert(kIsAny || Layout::kKind == FilterKind::kExpiring,
                  "only an expiring filter has a clock");
    if constexpr (kIsAny) {
      return handle_.AdvanceTo(time);
    } else {
      handle_.AdvanceTo(time).IgnoreError();
    }
  }
  // Keeps the filter's clock in step with the system clock, whose current reading is `system`. Call
  // it before each use of the filter. It changes only a filter whose window is in
  // kUnixMilliseconds.
  //
  // If the system date jumps, FollowClock() shifts every key's timestamp to match, so that the jump
  // expires no keys. (AdvanceTo() would expire them.) If memory runs out, the shift fails and the
  // next call retries it. A view cannot shift timestamps, so call FollowClock() on the filter
  // itself before you save the filter.
  absl::Status FollowClock(SystemTime system) { return handle_.FollowClock(system); }
  // Corrects the filter's clock by setting it to `time`, which may be earlier or later than now().
  // Every key that is present is treated as if it had been inserted at `time`. On failure, nothing
  // changes. The reset discards the filter's last reading of the system clock, so if you use
  // FollowClock(), call it right after the reset.
  absl::Status ResetClock(uint64_t time) { return handle_.ResetClock(time); }
  // Removes and returns one pending warning about the clock, or returns nullopt if there is none.
  // Warnings can come from moving the clock, from a union or from an insert.
  std::optional<ClockWarning> TakeClockWarning() { return handle_.TakeClockWarning(); }
  // Returns the time on the filter's clock, or 0 if this kind of filter has no clock.
  uint64_t now() const { return handle_.now(); }

  // Properties.

  // Returns an estimate of the number of distinct keys. A Bloom filter derives it from the number
  // of set bits, and returns infinity if all are set. The other kinds count their entries. The call
  // may read the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }
  // Returns the false-positive rate for the filter's current contents. May read the whole filter.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  // Returns the filter's size and parameters. For a filter that grows, `bits` is the size that its
  // data would have in a file, and computing that size reads the filter's index.
  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  WORMHASH_ENTRY const Hasher& hasher() const WORMHASH_BORROWS { return hasher_; }
  // Returns the recorded rules for converting text to this filter's keys. See key_form.h.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // Returns the ceiling of a filter that grows: the most distinct keys that it can hold at one time
  // without exceeding its false-positive rate.
  uint64_t ceiling() const { return handle_.spec().ceiling; }

  // Returns the filter's data as 64-bit words, with bit `i` at bit `i % 64` of word `i / 64`. A
  // saved file has the same words after its header. The span is valid until the filter is shrunk,
  // assigned to or destroyed. It is empty for a view that is not aligned to 8 bytes, and for a
  // filter that grows, whose data is not one array.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  // Creating a filter of a fixed size.

  // Returns the smallest empty filter that can hold `keys` distinct keys with a false-positive rate
  // of at most `fp_rate`.
  static absl::StatusOr<Filter> ForCapacity(uint64_t keys, double fp_rate,
                                            Hasher hasher = Hasher()) {
    return Made(Handle::For, {}, std::move(hasher), internal::Request{keys, fp_rate});
  }

  // Returns the empty filter of at most `bytes` bytes that has the lowest false-positive rate for
  // `keys` distinct keys.
  static absl::StatusOr<Filter> ForMemory(uint64_t keys, uint64_t bytes, Hasher hasher = Hasher()) {
    return Made(Handle::For, {}, std::move(hasher), internal::Request{keys, 0, bytes});
  }

  // Returns a filter of the given `shape` that keeps its bits in `words`, without copying or
  // clearing them. `words` must have WordCount() elements, and must hold either zeros or the
  // words() of a filter with the same kind, shape and hasher. `words` must outlive the filter, the
  // filter's views and any ParallelInserter writers.
  static absl::StatusOr<Filter> OverWords(absl::Span<uint64_t> words WORMHASH_BORROWS, Shape shape,
                                          Hasher hasher = Hasher()) {
    return Made(Handle::Over, shape, std::move(hasher), words);
  }

  // Creating a filter that grows.

  // Returns an empty filter whose false-positive rate stays at or below `fp_rate` for up to
  // kDefaultCeiling distinct keys.
  static absl::StatusOr<Filter> ForRate(double fp_rate, Hasher hasher = Hasher()) {
    return WithCeiling(kDefaultCeiling, fp_rate, std::move(hasher));
  }

  // Returns an empty filter whose false-positive rate stays at or below `fp_rate` for up to `keys`
  // distinct keys. Halving `keys` saves one bit per stored key. Fails if a 64-bit hash is too short
  // to give `fp_rate` for that many keys. The error then gives the largest `keys` that works.
  static absl::StatusOr<Filter> WithCeiling(uint64_t keys, double fp_rate,
                                            Hasher hasher = Hasher()) {
    return MadeToGrow(keys, {}, fp_rate, std::move(hasher));
  }

  // Files and copies.

  // Load() reads the file that Save() wrote to `path`, and FromBytes() reads the `bytes` that
  // ToBytes() returned. Both verify all of the data. Except for AnyFilter, the stored kind and
  // hasher must match the class. The hasher's seed is taken from the data.
  static absl::StatusOr<Filter> Load(const std::string& path) {
    return Stored(Handle::Load(path, kExpected));
  }
  static absl::StatusOr<Filter> FromBytes(std::string_view bytes) {
    return Stored(Handle::FromBytes(bytes, kExpected));
  }

  // Writes the filter to `path`, atomically and durably: even after a crash, Load(path) returns
  // either the old filter or the new one. To learn whether a filter was ever saved, call Load() and
  // test for NotFound, because on Windows a crash can leave the file under a hidden name. An
  // existing file keeps its permissions. Fails if the hasher is not a built-in one. Saving a view
  // first verifies the view's checksum.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }
  // ToBytes() returns the bytes that Save() would write. Write() passes the same bytes to the
  // callback `write`, in pieces. Equal filters produce equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }
  absl::Status Write(const std::function<absl::Status(std::string_view)>& write) const {
    return handle_.Write(write);
  }

  // Returns a copy of the filter, or an error if the copy cannot be made, as when memory runs out.
  absl::StatusOr<Filter> Clone() const { return Access::Wrap<Filter>(handle_.Clone(), hasher_); }

  // Modifiers. The Bloom filters use BloomFilterBase's versions of the inserts, which cannot fail.

  // Inserts `key`. Returns ResourceExhausted if the filter is full or memory runs out. The batch
  // forms stop at the key that failed, and the keys before it stay inserted.
  template <typename Key>
  WORMHASH_ENTRY absl::Status Insert(const Key& key) {
    return NotingKey(key, &Handle::InsertHash);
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
  // Inserts every selected row of `keys` that is not null. If `keys` is invalid, inserts nothing.
  WORMHASH_ENTRY absl::Status InsertColumn(const KeyColumn& keys) {
    if constexpr (Layout::kOnlySetsBits) {
      if (TryFewRows<kInsert>(Access::ArrayOf(keys), {}) != internal::kNotFewRows)
        return absl::OkStatus();
    }
    return handle_.Insert(Access::ArrayOf(keys), kSharing);
  }

  // Inserts `key`, and returns true if it was certainly not in the filter before. A new key that
  // happens to be a false positive gets false.
  template <typename Key>
  WORMHASH_ENTRY absl::StatusOr<bool> InsertIfNew(const Key& key) {
    return NotingKey(key, &Handle::InsertHashIfNew);
  }
  WORMHASH_ENTRY absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) {
    return handle_.InsertHashIfNew(hash);
  }
  WORMHASH_WARN_OF_NARROW_HASH(absl::StatusOr<bool>, InsertHashIfNew)
  // Calls InsertIfNew() on each row of `keys` in order, and writes the results to `are_new`.
  // Returns the number of rows that were new.
  WORMHASH_ENTRY absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, Answers are_new) {
    const internal::AnswerArray array = CopyOf(Access::ArrayOf(are_new));
    if constexpr (Layout::kOnlySetsBits) {
      const size_t found =
          TryFewRows<internal::Operation::kInsertIfNew>(Access::ArrayOf(keys), array);
      if (found != internal::kNotFewRows) return found;
    }
    return handle_.InsertIfNew(Access::ArrayOf(keys), array);
  }

  // Undoes one insert of `key`, and returns whether `key` was found. Erase only keys that you
  // inserted: erasing a false positive undoes an insert of the other key that it collides with. A
  // counting filter may need to allocate memory here. If it cannot, the call fails and `key` stays.
  template <typename Key>
  WORMHASH_ENTRY absl::StatusOr<bool> Erase(const Key& key) {
    return WithHashOf(key, &Handle::Erase);
  }
  WORMHASH_ENTRY absl::StatusOr<bool> EraseHash(uint64_t hash) { return handle_.Erase(hash); }
  // EraseBatch() and EraseColumn() call Erase() on each of `keys` in order, and return the number
  // of keys that were found.
  template <typename Keys>
  WORMHASH_ENTRY absl::StatusOr<size_t> EraseBatch(const Keys& keys) {
    size_t total = 0;
    absl::Status status = internal::ForEachPiece(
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

  // Removes every key. A filter that grows also frees its memory.
  void Clear() { handle_.Clear().IgnoreError(); }

  // Adds all the keys of `other`, which must be a filter or view that was created with the same
  // options. If `other` is a view, its checksum is verified first. On failure nothing changes,
  // except that a filter that grows may already have added some of the keys.
  absl::Status UnionWith(const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::UnionWith, internal::UnionTimes{});
  }
  // Like UnionWith(), but takes the current time from `system` instead of reading the system clock.
  // The time is used only to check the clocks of expiring filters whose window is in
  // kUnixMilliseconds.
  absl::Status UnionAt(SystemTime system, const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::UnionWith, internal::UnionTimes{system});
  }
  // Keeps only the keys that are also in `other`, which must meet the requirements of UnionWith().
  // Every key that was in both filters is still found. In a Bloom filter, bits that the two filters
  // share by chance also stay set, so EstimatedKeyCount() is far too high afterwards.
  absl::Status IntersectWith(const internal::FilterOrView<Filter>& other) {
    return other.ApplyTo(handle_, hasher_, &Handle::IntersectWith);
  }

  // The remaining members are implementation details for the derived classes.

  friend struct internal::Access;
  using OwnLayout = Layout;
  using OwnHasher = Hasher;
  static constexpr bool kIsAny = std::is_same_v<Hasher, AnyHasher>;
  static constexpr internal::Operation kQuery = internal::Operation::kQuery;
  static constexpr internal::Operation kInsert = internal::Operation::kInsert;
  static constexpr internal::Sharing kSharing = internal::kSharingOf<Layout>;
  static constexpr internal::Expected kExpected{Layout::kKind, internal::kHasherId<Hasher>,
                                                internal::FactoryFor<Layout>};

  FilterBase(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  static absl::StatusOr<Filter> Stored(absl::StatusOr<Handle> handle) {
    return Access::Stored<Filter>(std::move(handle));
  }

  // Creates a filter by calling `make(spec, arguments...)`. `spec` is an internal::Spec that holds
  // `shape`, `hasher` and this class's kind of filter.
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

  // Hashes `key` and calls `operation` on handle_ with the hash. Returns an error if the hasher
  // cannot hash `key`.
  template <typename Key, typename Result>
  WORMHASH_ENTRY Result WithHashOf(const Key& key, Result (Handle::*operation)(uint64_t)) {
    if constexpr (kIsAny) {
      const absl::StatusOr<uint64_t> hash = hasher_.Hash(key);
      return hash.ok() ? (handle_.*operation)(*hash) : hash.status();
    } else {
      return (handle_.*operation)(hasher_(key));
    }
  }

  // These two do the work of Insert() and Erase() with a count. See counting_filter.h.
  template <typename Key>
  absl::Status InsertCounted(const Key& key, uint64_t count) {
    return WithColumnOf(key, [&](const internal::KeyArray& one) {
      return handle_.InsertCounted(one, {&count, 1});
    });
  }
  template <typename Key>
  absl::StatusOr<uint64_t> EraseCounted(const Key& key, uint64_t count) {
    return WithColumnOf(key, [&](const internal::KeyArray& one) {
      return handle_.EraseCounted(one, {&count, 1});
    });
  }

  // Returns use(column), where `column` has one row. The row is `key`, or its hash if the compiled
  // library cannot hash it.
  template <typename Key, typename Use>
  auto WithColumnOf(const Key& key, Use use) const {
    if constexpr (kIsAny ||
                  (internal::kIsRichKey<Key> && kExpected.hasher != internal::HasherId::kCustom)) {
      return internal::WithOneKey(key, use);
    } else {
      const uint64_t hash = hasher_(key);
      return use(internal::ArrayOfHashes({&hash, 1}));
    }
  }

  template <typename Key>
  static constexpr bool kMayRecordFormOf = internal::kIsRichKey<Key> &&
                                           (kIsAny ||
                                            kExpected.hasher != internal::HasherId::kCustom);

  // These two let an empty filter record the form of `key`. Call NoteKey() before an insert that
  // cannot fail. NotingKey() makes any other insert itself, and returns WithHashOf(key, insert).
  template <typename Key>
  WORMHASH_INLINE void NoteKey([[maybe_unused]] const Key& key) {
    if constexpr (kMayRecordFormOf<Key>) {
      if (handle_.has_had_rich_keys()) return;
      internal::WithOneKey(key, [&](const internal::KeyArray& one)
                                    WORMHASH_INLINE_LAMBDA { handle_.NoteKeys(one, kSharing); });
    }
  }
  template <typename Key, typename Member>
  WORMHASH_INLINE auto NotingKey(const Key& key, Member insert) {
    if constexpr (kMayRecordFormOf<Key>) {
      if (!handle_.has_had_rich_keys()) {
        return internal::WithOneKey(key, [&](const internal::KeyArray& one) WORMHASH_INLINE_LAMBDA {
          return handle_.NotingKeys(
              one, [&]() WORMHASH_INLINE_LAMBDA { return WithHashOf(key, insert); });
        });
      }
    }
    return WithHashOf(key, insert);
  }

  Handle handle_;
  Hasher hasher_;

 private:
  // Returns what the layout's single-key functions take: a Geometry, or else a CompiledFilter.
  WORMHASH_INLINE decltype(auto) Probed() const {
    if constexpr (internal::kIsCompiled<Layout>) {
      return internal::CompiledFilter{handle_};
    } else {
      return handle_.geometry<internal::kIsView<Filter>>();
    }
  }

  // True if a key of this type may equal one that has another hash, as -0.0 does in a Parquet
  // filter.
  template <typename Key>
  static constexpr bool kHasEqualValues =
      IsParquet(kExpected.hasher) && std::is_floating_point_v<Key>;

  // If the `count` keys are few, sets answers[i] to MayContain(keys[i]) and returns true.
  template <typename Key, typename Hash>
  WORMHASH_INLINE bool TryToQueryFew(const Key* keys, size_t count, const Hash& hash,
                                     bool* answers) const {
    if constexpr (kIsAny || kHasEqualValues<Key>) {
      return false;
    } else {
      if (!internal::AreFew<kQuery, Layout>(count, internal::kIsString<Key>)) return false;
      if constexpr (internal::kIsView<Filter>) handle_.CountProbes(count);
      internal::ApplyToFew<kQuery, Layout, Key>(Probed(), hash, keys, count, answers);
      return true;
    }
  }

  // Calls internal::TryFewRows() on this filter. A moved-from filter is left to the compiled
  // library, which has the error for inserting into it.
  template <internal::Operation Op>
  WORMHASH_INLINE size_t TryFewRows(const internal::KeyArray& keys,
                                    const internal::AnswerArray& answers) const {
    if (Op != kQuery && handle_.is_null()) return internal::kNotFewRows;
    const size_t found = internal::TryFewRows<Op, Layout>(Probed(), hasher_, keys, answers);
    if (internal::kIsView<Filter> && found != internal::kNotFewRows) handle_.CountProbes(keys.rows);
    return found;
  }

  // Returns handle_ for Count() and its variants. Every FilterView makes those members public, so
  // the static_assert here rejects a call to them on a kind of filter that cannot count.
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

// The base class of the Bloom filters. Inserting into a Bloom filter only sets bits and cannot
// fail, so these inserts replace FilterBase's and return no status.
template <typename Filter, typename Layout, typename Hasher>
class BloomFilterBase : public FilterBase<Filter, Layout, Hasher> {
  using Base = FilterBase<Filter, Layout, Hasher>;

 public:
  WORMHASH_LACKS_ERASES
  WORMHASH_LACKS_COUNTS
  WORMHASH_LACKS_CLOCK
  WORMHASH_LACKS(ForRate, this_filter_has_a_fixed_size_so_use_ForCapacity_or_GrowingFilter)

 protected:
  using Base::Base;

  template <typename Key>
  WORMHASH_ENTRY void Insert(const Key& key) {
    this->NoteKey(key);
    InsertHash(this->hasher_(key));
  }
  WORMHASH_ENTRY void InsertHash(uint64_t hash) { Layout::Insert(this->handle_.geometry(), hash); }
  WORMHASH_WARN_OF_NARROW_HASH(void, InsertHash)
  template <typename Keys>
  WORMHASH_ENTRY void InsertBatch(const Keys& keys) {
    if constexpr (internal::kIsBatch<Keys>) {
      if (TryToInsertFew(std::data(keys), std::size(keys), this->hasher_)) return;
    }
    Base::InsertBatch(keys).IgnoreError();
  }
  WORMHASH_ENTRY void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    if (TryToInsertFew(hashes.data(), hashes.size(), internal::Unchanged())) return;
    Base::InsertHashBatch(hashes).IgnoreError();
  }

  template <typename Key>
  WORMHASH_ENTRY bool InsertIfNew(const Key& key) {
    this->NoteKey(key);
    return InsertHashIfNew(this->hasher_(key));
  }
  WORMHASH_ENTRY bool InsertHashIfNew(uint64_t hash) {
    // A moved-from filter stores nothing, so every key is new.
    return this->handle_.is_null() || Layout::InsertIfNew(this->handle_.geometry(), hash);
  }
  WORMHASH_WARN_OF_NARROW_HASH(bool, InsertHashIfNew)

 private:
  // If the `count` keys are few, inserts them and returns true.
  template <typename Key, typename Hash>
  WORMHASH_INLINE bool TryToInsertFew(const Key* keys, size_t count, const Hash& hash) {
    if (!internal::AreFew<Base::kInsert, Layout>(count, internal::kIsString<Key>)) return false;
    if (internal::kIsRichKey<Key> && count != 0) this->NoteKey(*keys);
    internal::ApplyToFew<Base::kInsert, Layout, Key>(this->handle_.geometry(), hash, keys, count,
                                                     nullptr);
    return true;
  }
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_BASE_H_
