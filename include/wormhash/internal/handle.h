// The compiled core of every filter and view: all the operations that do not
// depend on the type of a key. The public classes are typed handles to one.

#ifndef WORMHASH_INTERNAL_HANDLE_H_
#define WORMHASH_INTERNAL_HANDLE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

class Store;

// All that a file says of a filter, but for its keys.
struct Spec {
  FilterKind kind = FilterKind::kStandard;
  Shape shape;
  HasherSpec hasher{};
  KeyForm key_form{};
  uint64_t ceiling = kDefaultCeiling;
};

// The class that a caller asks for. Without one, any filter is accepted.
struct ClassId {
  FilterKind kind;
  HasherId hasher;
};
using Expected = std::optional<ClassId>;

// Whether other threads may be inserting into the same words.
enum class Sharing { kExclusive, kConcurrent };

using ByteSource = std::function<absl::StatusOr<size_t>(absl::Span<char>)>;
using ByteSink = std::function<absl::Status(std::string_view)>;

// A handle without a store is hollow: it has no bits, and says that every key may
// be present. That is what a move leaves, and a copy for which there is no memory.
class Handle {
 public:
  explicit Handle(const Spec& spec);
  explicit Handle(std::shared_ptr<Store> store);
  // A copy of a view shares its store. Any other copy has its own.
  Handle(const Handle& other);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle other) noexcept;
  ~Handle();

  // An empty handle, with the bits rounded down to a valid size.
  static absl::StatusOr<Handle> Create(Spec spec);
  static absl::StatusOr<Handle> ForCapacity(Spec spec, uint64_t keys, double fp_rate,
                                            ParquetSizes sizes = ParquetSizes::kArrow);
  static absl::StatusOr<Handle> Over(Spec spec, absl::Span<uint64_t> words);
  absl::StatusOr<Handle> Clone(Sharing sharing = Sharing::kExclusive) const;
  // A view of this handle's own store.
  Handle Share() const;

  // These read and check all of a stored filter.
  static absl::StatusOr<Handle> Load(const std::string& path, Expected expected);
  static absl::StatusOr<Handle> FromBytes(std::string_view bytes, Expected expected);
  static absl::StatusOr<Handle> FromParquet(std::string_view bytes, HasherId hasher);
  static absl::StatusOr<Handle> Read(const ByteSource& source, std::optional<HasherId> parquet);
  // These give views, whose bits only Verify() checks.
  static absl::StatusOr<Handle> View(std::string_view bytes, Expected expected);
  static absl::StatusOr<Handle> Map(const std::string& path, Expected expected);
  absl::Status Verify() const;

  absl::Status Write(const ByteSink& sink) const;
  absl::Status Save(const std::string& path) const;
  absl::StatusOr<std::string> ToBytes() const;
  absl::StatusOr<std::string> ToParquet() const;

  const Spec& spec() const { return *spec_; }
  // The owner of a store reads its own copy of the geometry, which saves a load. A view reads the
  // store's, because the owner may shrink the store.
  template <bool IsView = false>
  WORMHASH_INLINE const Geometry& geometry() const {
    return IsView ? *store_geometry_ : geometry_;
  }
  WORMHASH_INLINE bool is_hollow() const { return store_ == nullptr; }
  Shape shape() const;
  absl::Span<const uint64_t> words() const;
  absl::Status CheckClass(ClassId expected) const;

  bool Contains(uint64_t hash) const;
  bool ContainsKey(const KeyArray& key) const;
  bool ContainsText(std::string_view text) const;
  absl::StatusOr<size_t> AnswerText(const KeyColumn& texts, const AnswerArray& answers) const;
  void Prefetch(uint64_t hash) const;
  // Takes no validity and no selection.
  absl::Status Query(const KeyArray& keys, absl::Span<bool> answers,
                     Sharing sharing = Sharing::kExclusive) const;
  absl::StatusOr<size_t> Answer(const KeyArray& keys, const AnswerArray& answers,
                                Sharing sharing = Sharing::kExclusive) const;
  double EstimatedKeyCount() const;
  double CurrentFpRate() const;
  bool Equals(const Handle& other) const;
  absl::StatusOr<bool> Includes(const Handle& other) const;

  // An operation that the kind lacks is an error that says what to do instead.
  absl::Status InsertHash(uint64_t hash);
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash);
  absl::Status Insert(const KeyArray& keys, Sharing sharing = Sharing::kExclusive);
  absl::StatusOr<size_t> InsertIfNew(const KeyArray& keys, const AnswerArray& answers);
  absl::StatusOr<bool> Erase(uint64_t hash);
  absl::Status Clear();
  absl::Status UnionWith(const Handle& other);
  absl::Status IntersectWith(const Handle& other);
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes);
  absl::Status SetKeyForm(KeyForm form);

 private:
  absl::Status CheckOperand(const Handle& other) const;

  // Points the three members after `hollow_spec_` at the store, or at the hollow state.
  void Attach();

  Spec hollow_spec_;  // The spec while there is no store. It has no shape.
  const Spec* spec_;
  Geometry geometry_;
  const Geometry* store_geometry_;
  std::shared_ptr<Store> store_;
  bool is_view_ = false;
};

// Returns `result`. If that is an error, first sets the answer of every key to yes.
absl::StatusOr<size_t> YesOnFailure(const KeyArray& keys, const AnswerArray& answers,
                                    absl::StatusOr<size_t> result);

// On failure, also sets every answer, so that ignoring it loses no key.
absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_HANDLE_H_
