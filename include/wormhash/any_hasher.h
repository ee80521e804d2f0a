// A built-in hasher that is chosen at run time.
//
//   absl::StatusOr<AnyHasher> hasher = AnyHasher::Named("xxh3", /*seed=*/7);
//   absl::StatusOr<uint64_t> hash = hasher->Hash("apple");  // Xxh3(7)("apple")

#ifndef WORMHASH_ANY_HASHER_H_
#define WORMHASH_ANY_HASHER_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/key_column.h"

namespace wormhash {

// A mixer takes only numbers. A Parquet hasher takes keys of its column's sort:
// strings, integers or floating-point numbers, which it converts to the column's
// width if they fit.
class AnyHasher {
 public:
  // The default hasher is Xxh64, with the seed 0.
  AnyHasher() = default;

  // Converts an Xxh64, an Xxh3, a built-in Mixed<>, or a SplitBlockFilter's hasher().
  template <typename Hasher,
            typename = std::enable_if_t<internal::kHasherId<Hasher> != internal::HasherId::kCustom>>
  AnyHasher(const Hasher& hasher)  // NOLINT(google-explicit-constructor)
      : spec_(internal::MakeHasherSpec(internal::kHasherId<Hasher>, hasher.seed())) {}

  // Returns the hasher with one of Names(). For FilterKind::kSplitBlock, the seed is 0 and the name
  // is "parquet-" and the column's type: string, int32, int64, float or double.
  static absl::StatusOr<AnyHasher> Named(std::string_view name, uint64_t seed = 0);

  // Returns "xxh64", "xxh3", and then the mixers.
  static std::vector<std::string> Names();

  std::string name() const { return internal::HasherName(spec_.id); }
  uint64_t seed() const { return spec_.seed; }
  bool takes_strings() const;

  // Returns the key's hash, or InvalidArgument for a key that this hasher cannot take.
  template <typename Key>
  absl::StatusOr<uint64_t> Hash(const Key& key) const {
    return HashOne(internal::OneKey(internal::PlainKey(key)));
  }

  // Sets hashes[i] for each row i that is valid and selected. `hashes` may be the
  // keys themselves, if they are 64-bit numbers.
  absl::Status HashColumn(const KeyColumn& keys, absl::Span<uint64_t> hashes) const;

  // Writes `count` indices below `size` for each row, one row after another: those that a Worm of
  // the row's hash gives. `size` must be odd. A row that is null or is not selected gets zeros.
  // `indices` must not overlap the keys.
  absl::Status IndexColumn(const KeyColumn& keys, uint64_t size, size_t count,
                           absl::Span<uint64_t> indices) const;

  friend bool operator==(const AnyHasher& a, const AnyHasher& b) {
    return a.spec_.id == b.spec_.id && a.spec_.seed == b.spec_.seed;
  }
  friend bool operator!=(const AnyHasher& a, const AnyHasher& b) { return !(a == b); }

 private:
  friend struct internal::KeyAccess;

  explicit AnyHasher(const internal::HasherSpec& spec) : spec_(spec) {}
  absl::StatusOr<uint64_t> HashOne(const internal::KeyArray& key) const;

  internal::HasherSpec spec_{internal::HasherId::kXxh64};
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_HASHER_H_
