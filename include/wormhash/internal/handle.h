// The compiled core of every filter and view: all the operations that do not depend on the type of
// a key. Each public class holds one Handle.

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
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/internal/spec.h"

namespace wormhash::internal {

class Store;

// Returns the factory of any kind, or null for a value that is no kind. A program that calls this
// links all the kinds.
const Factory* FindFactory(FilterKind kind);

// A handle always has a store. After a move, or a copy for which there was no memory, that is the
// null store, which has no bits and says that every key may be present.
class Handle {
 public:
  // Makes a handle to the null store, which keeps the spec's kind and hasher.
  explicit Handle(const Spec& spec);
  explicit Handle(std::shared_ptr<Store> store);
  // A copy of a view shares its store. Any other copy has its own.
  Handle(const Handle& other);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle other) noexcept;
  ~Handle();

  // These make an empty filter: of the spec's shape, rounded down to a valid size, or for a
  // request.
  static absl::StatusOr<Handle> Create(Spec spec);
  static absl::StatusOr<Handle> For(Spec spec, const Request& request);
  static absl::StatusOr<Handle> Over(Spec spec, absl::Span<uint64_t> words);
  absl::StatusOr<Handle> Clone(Sharing sharing = Sharing::kExclusive) const;
  // Returns a view of this handle's own store.
  Handle Share() const;

  // These read and check all of a stored filter.
  static absl::StatusOr<Handle> Load(const std::string& path, const Expected& expected);
  static absl::StatusOr<Handle> FromBytes(std::string_view bytes, const Expected& expected);
  static absl::StatusOr<Handle> FromParquet(std::string_view bytes, HasherId hasher);
  // These return views, whose bits only Verify() checks.
  static absl::StatusOr<Handle> View(std::string_view bytes, const Expected& expected);
  // These own the bytes. The first leaves the string as it is if that holds no filter.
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
  // The owner of a store reads its own copy of the geometry, which saves a load. A view reads the
  // store's, because the owner may shrink the store.
  template <bool IsView = false>
  WORMHASH_INLINE const Geometry& geometry() const {
    return IsView ? *store_geometry_ : geometry_;
  }
  WORMHASH_INLINE bool is_null() const { return spec_ == &null_spec_; }
  Shape shape() const;
  uint64_t now() const;
  absl::Span<const uint64_t> words() const;
  absl::Status CheckIs(const Expected& expected) const;

  bool Contains(uint64_t hash) const;
  bool ContainsKey(const KeyArray& key) const;
  // Queries `hash`, which is Parquet's hash of a zero or a NaN, and also the hashes of the other
  // zero or NaNs.
  bool ContainsEqualValue(uint64_t hash, bool is_nan, Sharing sharing) const;
  bool ContainsText(std::string_view text) const;
  void Prefetch(uint64_t hash) const;
  // Query() takes keys without a validity or a selection, and Answer() takes any.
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

  // An operation that the kind lacks is an error that says what to do instead.
  absl::Status InsertHash(uint64_t hash);
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash);
  absl::Status Insert(const KeyArray& keys, Sharing sharing = Sharing::kExclusive);
  absl::Status InsertOnThreads(const KeyArray& keys, int threads);
  absl::StatusOr<size_t> InsertIfNew(const KeyArray& keys, const AnswerArray& answers);
  absl::StatusOr<bool> Erase(uint64_t hash);
  absl::StatusOr<size_t> EraseEach(const KeyArray& keys);
  absl::Status AdvanceTo(uint64_t time);
  absl::Status FollowClock(SystemTime system);
  absl::Status ResetClock(uint64_t time);
  std::optional<ClockWarning> TakeClockWarning();
  absl::Status Clear();
  absl::Status UnionWith(const Handle& other, const UnionTimes& times);
  absl::Status IntersectWith(const Handle& other);
  absl::Status ShrinkToFit(const Request& request);
  absl::Status SetKeyForm(KeyForm form);

 private:
  absl::Status CheckOperand(const Handle& other) const;
  // Takes the store, or the null store for a null pointer, and points the other members at it.
  void Attach(std::shared_ptr<Store> store);

  Geometry geometry_;
  const Geometry* store_geometry_;
  const Spec* spec_;
  std::shared_ptr<Store> store_;
  Spec null_spec_;  // The spec without its shape. It stands for the null store's own.
  bool is_view_ = false;
};

// Returns a handle to a store that a Factory has made, or the factory's error.
absl::StatusOr<Handle> HandleOf(absl::StatusOr<std::shared_ptr<Store>> store);

// Returns `result`. If that is an error, first sets the answer of every key to yes.
absl::StatusOr<size_t> YesOnFailure(const KeyArray& keys, const AnswerArray& answers,
                                    absl::StatusOr<size_t> result);

// Returns an error if there are more keys than answers. It then sets every answer to yes, so that a
// caller who ignores the error loses no key.
absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_HANDLE_H_
