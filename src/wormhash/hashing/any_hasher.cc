#include "wormhash/any_hasher.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/system/memory.h"
#include "wormhash/worm.h"

namespace wormhash {

using internal::HasherId;
using internal::KeyType;

absl::StatusOr<AnyHasher> AnyHasher::Named(std::string_view name, uint64_t seed) WORMHASH_TRY {
  const std::optional<HasherId> id = internal::FindHasher(name);
  if (!id) {
    return absl::InvalidArgumentError(absl::StrCat(
        "unknown hash '", std::string(name), "'; choose from ", absl::StrJoin(Names(), ", ")));
  }
  if (IsParquet(*id) && seed != 0) return absl::InvalidArgumentError("Parquet fixes the seed as 0");
  return AnyHasher(MakeHasherSpec(*id, seed));
}
WORMHASH_CATCH_NO_MEMORY

std::vector<std::string> AnyHasher::Names() {
  std::vector<std::string> names = {HasherName(HasherId::kXxh64), HasherName(HasherId::kXxh3)};
  for (const auto& mixer : internal::kMixers) names.emplace_back(mixer.name);
  return names;
}

bool AnyHasher::takes_strings() const {
  return spec_.id == HasherId::kXxh64 || spec_.id == HasherId::kXxh3 ||
         spec_.id == HasherId::kParquetString;
}

absl::StatusOr<uint64_t> AnyHasher::HashOne(const internal::KeyArray& key) const {
  if (key.type == KeyType::kStringViews && takes_strings())
    return HashString(spec_, *static_cast<const std::string_view*>(key.values));
  if ((key.type == KeyType::kInt64 || key.type == KeyType::kUint64) && !IsParquet(spec_.id))
    return HashWord(spec_, internal::NumberAt<uint64_t>(key.values, 0));
  WORMHASH_RETURN_IF_ERROR(CheckKeys(key, spec_.id));
  uint64_t hash = 0;
  internal::HashStream(key, spec_).Read(0, 1, &hash);
  return hash;
}

absl::Status AnyHasher::HashColumn(const KeyColumn& keys,
                                   absl::Span<uint64_t> hashes) const WORMHASH_TRY {
  const internal::KeyArray& array = internal::KeyAccess::ArrayOf(keys);
  if (hashes.size() < array.rows) {
    return absl::InvalidArgumentError(absl::StrCat(
        "there are ", array.rows, " keys but room for only ", hashes.size(), " hashes"));
  }
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, spec_.id));
  if (IsDense(array)) {
    internal::HashStream(array, spec_).Read(0, array.rows, hashes.data());
    return absl::OkStatus();
  }
  return ForActiveKeys(array, spec_, [&](const internal::HashStream& active) {
    return ReadInPieces(active, [&](absl::Span<const uint64_t> piece, size_t first) {
      for (size_t i = 0; i < piece.size(); ++i) hashes[active.Row(first + i)] = piece[i];
      return absl::OkStatus();
    });
  });
}
WORMHASH_CATCH_NO_MEMORY

absl::Status AnyHasher::IndexColumn(const KeyColumn& keys, uint64_t size, size_t count,
                                    absl::Span<uint64_t> indices) const WORMHASH_TRY {
  if (size % 2 == 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a worm needs an odd size, and ", size, " is even; take ", OddRange::AtMost(size).size()));
  }
  const internal::KeyArray& array = internal::KeyAccess::ArrayOf(keys);
  if (count != 0 && indices.size() / count < array.rows) {
    return absl::InvalidArgumentError(absl::StrCat("there are ", array.rows, " keys with ", count,
                                                   " indices each, but room for only ",
                                                   indices.size()));
  }
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, spec_.id));
  if (!IsDense(array)) std::fill_n(indices.data(), array.rows * count, 0);
  return ForActiveKeys(array, spec_, [&](const internal::HashStream& active) {
    return ReadInPieces(active, [&](absl::Span<const uint64_t> piece, size_t first) {
      const OddRange range = OddRange::AtMost(size);
      for (size_t i = 0; i < piece.size(); ++i) {
        Worm worm(piece.data()[i]);
        std::generate_n(indices.data() + active.Row(first + i) * count, count,
                        [&] { return worm.Next(range); });
      }
      return absl::OkStatus();
    });
  });
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
