// What every filter that owns its memory can do. These members are public API,
// apart from the constructor that takes a Table.

#ifndef WORMHASH_INTERNAL_OWNED_FILTER_H_
#define WORMHASH_INTERNAL_OWNED_FILTER_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/filter_reader.h"
#include "wormhash/internal/table.h"
#include "wormhash/internal/table_io.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

template <typename Filter, typename Layout, typename Hasher>
class OwnedFilter : public FilterReader<Layout, Hasher> {
  using Reader = FilterReader<Layout, Hasher>;

 public:
  // The smallest filter that holds `keys` distinct keys at `fp_rate`.
  static absl::StatusOr<Filter> ForCapacity(uint64_t keys, double fp_rate,
                                            Hasher hasher = Hasher()) {
    return Create(ShapeForCapacity(Layout::kKind, keys, fp_rate), std::move(hasher));
  }

  // The most accurate filter for `keys` distinct keys that fits in `bytes`.
  static absl::StatusOr<Filter> ForMemory(uint64_t keys, uint64_t bytes, Hasher hasher = Hasher()) {
    return Create(ShapeForMemory(Layout::kKind, keys, bytes), std::move(hasher));
  }

  // Reads and checks the whole of what Save() or ToBytes() wrote. The kind and
  // the hasher must match this type; the seed comes from the data.
  static absl::StatusOr<Filter> Load(const std::string& path) {
    return Stored(LoadTable(path, kType));
  }
  static absl::StatusOr<Filter> FromBytes(std::string_view bytes) {
    return Stored(TableFromBytes(bytes, kType));
  }

  OwnedFilter(Table table, Hasher hasher) : Reader(std::move(table), std::move(hasher)) {}

  // A copy for which there is no memory has a bit_count() of 0 and passes every
  // key, as does a moved-from filter. Clone() reports that failure instead.
  OwnedFilter(const OwnedFilter& other) : Reader(other.table_.CloneOrHollow(), other.hasher_) {}
  OwnedFilter& operator=(const OwnedFilter& other) {
    if (this != &other) *this = OwnedFilter(other);
    return *this;
  }
  OwnedFilter(OwnedFilter&&) noexcept = default;
  OwnedFilter& operator=(OwnedFilter&&) noexcept = default;

  absl::StatusOr<Filter> Clone() const { return Wrap(this->table_.Clone(), this->hasher_); }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions. Fails unless the hasher is a built-in one.
  absl::Status Save(const std::string& path) const { return SaveTable(this->table_, path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return TableToBytes(this->table_); }

  void Clear() { this->table_.Clear(); }

  // Adds the keys of a filter of the same shape and seed. On failure, nothing
  // has changed.
  absl::Status UnionWith(const Reader& other) {
    return this->table_.UnionWith(FilterAccess::TableOf(other));
  }

  // Equal filters have the same shape, seed and words.
  friend bool operator==(const Filter& a, const Filter& b) { return a.table_.Equals(b.table_); }
  friend bool operator!=(const Filter& a, const Filter& b) { return !(a == b); }

 protected:
  static absl::StatusOr<Filter> Create(const absl::StatusOr<Shape>& shape, Hasher hasher) {
    if (!shape.ok()) return shape.status();
    const Spec spec{kType.kind, *shape, kType.hasher, hasher.seed()};
    return Wrap(Table::Create(spec), std::move(hasher));
  }

  static absl::StatusOr<Filter> Stored(absl::StatusOr<Table> table) {
    const uint64_t seed = table.ok() ? table->spec().seed : 0;
    return Wrap(std::move(table), Hasher(seed));
  }

 private:
  static constexpr FilterType kType{Layout::kKind, kHasherId<Hasher>};

  static absl::StatusOr<Filter> Wrap(absl::StatusOr<Table> table, Hasher hasher) {
    if (!table.ok()) return table.status();
    return Filter(*std::move(table), std::move(hasher));
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_OWNED_FILTER_H_
