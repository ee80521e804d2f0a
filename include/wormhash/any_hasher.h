// A built-in hasher that is chosen at run time.
//
//   absl::StatusOr<wormhash::AnyHasher> hasher = wormhash::AnyHasher::Named("xxh3", /*seed=*/7);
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
#include "wormhash/internal/export.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/key_column.h"

namespace wormhash {

// Not every hasher accepts every key. A mixer (see mixers.h) hashes no strings. A Parquet hasher
// accepts only strings, only integers or only floating-point numbers, according to its column type.
// It converts a number to the column's width if the value fits. The hasher of an INT32 column
// takes dates too.
class AnyHasher {
 public:
  // Constructs the default hasher, which is Xxh64 with the seed 0.
  AnyHasher() = default;

  // Wraps a built-in hasher: Xxh64, Xxh3, Mixed<> with a mixer from mixers.h, or the hasher() of a
  // SplitBlockFilter.
  template <typename Hasher,
            typename = std::enable_if_t<internal::kHasherId<Hasher> != internal::HasherId::kCustom>>
  AnyHasher(const Hasher& hasher)  // NOLINT(google-explicit-constructor)
      : spec_(internal::MakeHasherSpec(internal::kHasherId<Hasher>, hasher.seed())) {}

  // Returns the hasher called `name`, which is one of Names(), with the given `seed`. `name` may
  // also be that of a Parquet hasher, which FilterKind::kSplitBlock needs: "parquet-" followed by
  // string, int32, int64, float or double. `seed` must then be 0.
  WORMHASH_EXPORT static absl::StatusOr<AnyHasher> Named(std::string_view name, uint64_t seed = 0);

  // Returns "xxh64", "xxh3", and then the names of the mixers.
  WORMHASH_EXPORT static std::vector<std::string> Names();

  std::string name() const { return internal::HasherName(spec_.id); }
  uint64_t seed() const { return spec_.seed; }
  WORMHASH_EXPORT bool takes_strings() const;

  // Returns the hash of `key`, or InvalidArgument if this hasher does not accept `key`.
  template <typename Key>
  absl::StatusOr<uint64_t> Hash(const Key& key) const {
    return internal::WithOneKey(key, [&](const internal::KeyArray& one) { return HashOne(one); });
  }

  // Sets hashes[i] to the hash of row i of `keys`, for each row that is selected and is not null.
  // If the keys are 64-bit numbers, `hashes` may be the same memory as the keys.
  WORMHASH_EXPORT absl::Status HashColumn(const KeyColumn& keys, absl::Span<uint64_t> hashes) const;

  // Derives `count` indices in [0, size) from the hash of each row of `keys`, by worm hashing (see
  // worm.h). Row i's indices start at `indices[i * count]`. `size` must be odd. A row that is null
  // or is not selected gets zeros. `indices` must not overlap the keys.
  WORMHASH_EXPORT absl::Status IndexColumn(const KeyColumn& keys, uint64_t size, size_t count,
                                           absl::Span<uint64_t> indices) const;

  friend bool operator==(const AnyHasher& a, const AnyHasher& b) {
    return a.spec_.id == b.spec_.id && a.spec_.seed == b.spec_.seed;
  }
  friend bool operator!=(const AnyHasher& a, const AnyHasher& b) { return !(a == b); }

 private:
  friend struct internal::KeyAccess;

  explicit AnyHasher(const internal::HasherSpec& spec) : spec_(spec) {}
  WORMHASH_EXPORT absl::StatusOr<uint64_t> HashOne(const internal::KeyArray& key) const;

  internal::HasherSpec spec_{internal::HasherId::kXxh64};
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_HASHER_H_
