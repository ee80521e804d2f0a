// The compiled core of every filter: its description and its words, with all
// the operations that do not depend on the type of a key.

#ifndef WORMHASH_INTERNAL_TABLE_H_
#define WORMHASH_INTERNAL_TABLE_H_

#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

struct Spec {
  FilterKind kind = FilterKind::kStandard;
  Shape shape;
  HasherId hasher = HasherId::kCustom;
  uint64_t seed = 0;
};

// Copies share their words; Clone() does not.
class Table {
 public:
  // A hollow table: it has no bits and says that every key may be present.
  // A moved-from table is hollow too.
  explicit Table(FilterKind kind);
  // Over existing words, which `owner`, if any, keeps alive. The shape is valid.
  Table(const Spec& spec, const uint64_t* words, std::shared_ptr<const void> owner);
  Table(const Table& other);
  Table(Table&& other) noexcept;
  Table& operator=(Table other) noexcept;
  ~Table();

  // An empty table, with the bits rounded down to a valid size.
  static absl::StatusOr<Table> Create(Spec spec);
  absl::StatusOr<Table> Clone() const;
  Table CloneOrHollow() const;

  const Spec& spec() const { return spec_; }
  WORMHASH_INLINE const Geometry& geometry() const { return geometry_; }
  absl::Span<const uint64_t> words() const { return {geometry_.words, word_count_}; }

  absl::Status Insert(const HashStream& hashes);
  absl::Status Query(const HashStream& hashes, absl::Span<bool> answers) const;
  void Clear();
  absl::Status UnionWith(const Table& other);
  absl::Status IntersectWith(const Table& other);  // Bloom layouts only.
  bool Equals(const Table& other) const;
  double EstimatedKeyCount() const;
  double CurrentFpRate() const;

 private:
  Spec spec_;
  Geometry geometry_;
  uint64_t word_count_ = 0;
  std::shared_ptr<const void> owner_;
};

// On failure, also sets every answer, so that ignoring it loses no key.
absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_TABLE_H_
