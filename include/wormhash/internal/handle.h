// Handle implements every filter operation that does not depend on the C++ type of the keys. Each
// public filter or view class holds one Handle and forwards its calls to it. The Handle in turn
// points to a Store, which holds the filter's data and implements one kind of filter.

#ifndef WORMHASH_INTERNAL_HANDLE_H_
#define WORMHASH_INTERNAL_HANDLE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/byte_stream.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/internal/spec.h"

namespace wormhash::internal {

class Mapping;
class Store;

// Returns the factory for `kind`, or null if `kind` is not a valid FilterKind. A program that calls
// this function links the code of every kind.
WORMHASH_EXPORT const Factory* FindFactory(FilterKind kind);

// A handle's store pointer is never null. A moved-from handle, or a copy that ran out of memory,
// points to the "null store", a placeholder that has no data and reports every key as present.
class WORMHASH_EXPORT Handle {
 public:
  // Creates a handle to the null store. The handle still reports the kind and hasher of `spec`.
  explicit Handle(const Spec& spec);
  explicit Handle(std::shared_ptr<Store> store);
  // Copying a view shares its store. Copying any other handle copies the store.
  Handle(const Handle& other);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle other) noexcept;
  ~Handle();

  // Create() makes an empty filter of `spec.shape`, rounded down to a valid size. For() makes one
  // sized for `request`. Over() is like Create(), but uses the caller's `words` unchanged.
  static absl::StatusOr<Handle> Create(Spec spec);
  static absl::StatusOr<Handle> For(Spec spec, const Request& request);
  static absl::StatusOr<Handle> Over(Spec spec, absl::Span<uint64_t> words);
  absl::StatusOr<Handle> Clone(Sharing sharing = Sharing::kExclusive) const;
  // Returns a view that shares this handle's store.
  Handle Share() const;

  // These functions read a whole saved filter into new memory, and validate it.
  static absl::StatusOr<Handle> Load(const std::string& path, const Expected& expected);
  static absl::StatusOr<Handle> FromBytes(std::string_view bytes, const Expected& expected);
  static absl::StatusOr<Handle> FromParquet(std::string_view bytes, HasherId hasher);
  // These functions return views of a saved filter. They do not check its data; Verify() does.
  static absl::StatusOr<Handle> View(std::string_view bytes, const Expected& expected);
  // ViewOwning() returns a view that owns its bytes. Invalid `bytes` are left unchanged.
  static absl::StatusOr<Handle> ViewOwning(std::string&& bytes, const Expected& expected);
  static absl::StatusOr<Handle> ViewOwning(const std::string& bytes, const Expected& expected);
  static absl::StatusOr<Handle> Map(const std::string& path, const Expected& expected);
  absl::Status Verify() const;

  absl::Status Write(const ByteSink& sink) const;
  absl::Status Save(const std::string& path) const;
  absl::StatusOr<std::string> ToBytes() const;
  absl::StatusOr<std::string> ToParquet() const;

  const Spec& spec() const { return *spec_; }
  const std::shared_ptr<Store>& store() const { return store_; }
  // Returns the filter's address and dimensions. The filter's own handle uses a cached copy, which
  // saves a pointer load. A view cannot use a cached copy, because the filter may be shrunk.
  template <bool IsView = false>
  WORMHASH_INLINE const Geometry& geometry() const {
    return IsView ? *store_geometry_ : geometry_;
  }
  WORMHASH_INLINE bool is_null() const { return spec_ == &null_spec_; }
  // Returns the number of calls so far that may have taken keys out of this handle: erases, clears,
  // intersections and assignments.
  uint64_t removals() const { return removals_; }
  Shape shape() const;
  uint64_t now() const;
  absl::Span<const uint64_t> words() const;
  uint64_t file_size() const;
  KeyForm KeyFormFor(const KeyArray& keys) const;
  absl::Status CheckIs(const Expected& expected) const;

  bool Contains(uint64_t hash) const;
  bool ContainsKey(const KeyArray& key) const;
  // Queries a floating-point zero or NaN in a Parquet filter. Parquet hashes the raw bits, so equal
  // values can have different hashes. Tries `hash`, then both zeros or (if `is_nan`) both NaN
  // signs.
  bool ContainsEqualValue(uint64_t hash, bool is_nan, Sharing sharing) const;
  absl::StatusOr<uint64_t> HashText(std::string_view text) const;
  bool ContainsText(std::string_view text) const;
  void Prefetch(uint64_t hash) const;
  // Records that inline code has queried, or is about to query, a batch of `keys` keys. A mapped
  // file needs to know, because it turns read-ahead on after many queries.
  WORMHASH_INLINE void CountProbes(size_t keys) const {
    if (mapping_ != nullptr) CountMappedProbes(keys);
  }
  // Query() requires that no row of `keys` is null or unselected. Answer() accepts any KeyArray.
  absl::Status Query(const KeyArray& keys, absl::Span<bool> answers,
                     Sharing sharing = Sharing::kExclusive) const;
  absl::StatusOr<size_t> Answer(const KeyArray& keys, const AnswerArray& answers,
                                Sharing sharing = Sharing::kExclusive) const;
  absl::StatusOr<size_t> AnswerOnThreads(const KeyArray& keys, absl::Span<bool> answers,
                                         int threads, Sharing sharing) const;
  absl::StatusOr<size_t> AnswerText(const KeyColumn& texts, const AnswerArray& answers) const;
  absl::StatusOr<uint64_t> Count(const KeyArray& key) const;
  absl::Status CountEach(const KeyArray& keys, absl::Span<uint64_t> counts) const;
  absl::StatusOr<uint64_t> CountText(std::string_view text) const;
  double EstimatedKeyCount() const;
  double CurrentFpRate() const;
  bool Equals(const Handle& other) const;
  absl::StatusOr<bool> Includes(const Handle& other) const;

  // Modifiers. If the filter's kind does not support one, its error says what to do instead.
  absl::Status InsertHash(uint64_t hash);
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash);
  absl::Status Insert(const KeyArray& keys, Sharing sharing = Sharing::kExclusive);
  absl::Status InsertOnThreads(const KeyArray& keys, int threads);
  absl::Status InsertText(const KeyColumn& texts);
  absl::StatusOr<size_t> InsertIfNew(const KeyArray& keys, const AnswerArray& answers);
  absl::StatusOr<bool> Erase(uint64_t hash);
  absl::StatusOr<size_t> EraseEach(const KeyArray& keys);
  // These take a count or a time for each row of `keys`, as the filter's kind needs. Those that
  // take `counts` or `times` fail unless the filter counts, or expires.
  absl::Status InsertWith(const KeyArray& keys, absl::Span<const uint64_t> numbers);
  absl::StatusOr<size_t> InsertIfNewAt(const KeyArray& keys, absl::Span<const uint64_t> times,
                                       const AnswerArray& answers);
  absl::Status InsertCounted(const KeyArray& keys, absl::Span<const uint64_t> counts);
  absl::StatusOr<uint64_t> EraseCounted(const KeyArray& keys, absl::Span<const uint64_t> counts);
  absl::Status AdvanceTo(uint64_t time);
  absl::Status FollowClock(SystemTime system);
  absl::Status ResetClock(uint64_t time);
  std::optional<ClockWarning> TakeClockWarning();
  absl::Status Clear();
  absl::Status UnionWith(const Handle& other, const UnionTimes& times);
  absl::Status IntersectWith(const Handle& other);
  absl::Status ShrinkToFit(const Request& request);
  absl::Status SetKeyForm(KeyForm form);

  // Call this before inserting the valid `keys`. If they are the filter's first keys, and are rich
  // keys, the filter records their form.
  WORMHASH_INLINE void NoteKeys(const KeyArray& keys, Sharing sharing = Sharing::kExclusive) {
    if (HoldsRichKeys(keys.type) && !has_had_rich_keys()) AdoptFormOf(keys, sharing);
  }
  // Calls NoteKeys(), and returns insert(). If that leaves the filter empty, as a failure may, the
  // filter records nothing. No other thread may be using the filter.
  template <typename Insert>
  WORMHASH_INLINE auto NotingKeys(const KeyArray& keys, Insert insert) {
    if (!HoldsRichKeys(keys.type) || has_had_rich_keys()) return insert();
    const KeyForm earlier = spec_->key_form;
    AdoptFormOf(keys, Sharing::kExclusive);
    auto result = insert();
    RestoreFormIfEmpty(earlier);
    return result;
  }
  // The flag is read atomically, because the threads of a ConcurrentFilter share one Handle.
  WORMHASH_INLINE bool has_had_rich_keys() const {
    return __atomic_load_n(&has_had_rich_keys_, __ATOMIC_ACQUIRE);
  }

 private:
  void CountMappedProbes(size_t keys) const;
  void AdoptFormOf(const KeyArray& keys, Sharing sharing);
  void RestoreFormIfEmpty(const KeyForm& earlier);
  // Returns whether this filter is empty, and would record the form of `other` if given its keys.
  bool CouldAdoptFormOf(const Handle& other) const;
  absl::Status CheckOperand(const Handle& other) const;
  // Sets `store_` to `store`, or to the null store if it is null, and updates the cached members.
  void Attach(std::shared_ptr<Store> store);

  Geometry geometry_;
  const Geometry* store_geometry_;
  const Spec* spec_;
  const Mapping* mapping_;  // Null unless the filter is in a mapped file.
  std::shared_ptr<Store> store_;
  Spec null_spec_;  // The spec with an empty shape. spec() returns it if is_null().
  bool is_view_ = false;
  bool has_had_rich_keys_ = false;
  uint64_t removals_ = 0;
};

// Returns a handle to a store that a Factory has made, or the factory's error.
WORMHASH_EXPORT absl::StatusOr<Handle> HandleOf(absl::StatusOr<std::shared_ptr<Store>> store);

// Returns `result`. If it is an error, first sets the answer for every key to true.
WORMHASH_EXPORT absl::StatusOr<size_t> YesOnFailure(const KeyArray& keys,
                                                    const AnswerArray& answers,
                                                    absl::StatusOr<size_t> result);

// Returns an error if `answers` has fewer than `keys` elements. In that case it sets every answer
// to true, so that a caller who ignores the error sees no false negative.
WORMHASH_EXPORT absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_HANDLE_H_
