#include "cli/filters/insert_input.h"

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/input/key_flags.h"

namespace wormhash::cli {

absl::StatusOr<std::vector<uint64_t>> ReadCuckooKeys(const KeyInput& input, KeyForm form,
                                                     const AnyHasher& hasher, uint64_t slots) {
  const AnyHasher second = hasher.name() == "xxh3" ? AnyHasher(Xxh64()) : AnyHasher(Xxh3());
  absl::flat_hash_set<std::pair<uint64_t, uint64_t>> seen;
  std::vector<uint64_t> distinct;
  std::vector<uint64_t> hashes;
  WORMHASH_RETURN_IF_ERROR(
      ReadColumns(input, form, [&](const KeyBatch& /*batch*/, const KeyColumn& keys) {
        const size_t rows = keys.rows();
        hashes.resize(2 * rows);
        WORMHASH_RETURN_IF_ERROR(hasher.HashColumn(keys, {hashes.data(), rows}));
        WORMHASH_RETURN_IF_ERROR(second.HashColumn(keys, {hashes.data() + rows, rows}));
        for (size_t i = 0; i < rows; ++i) {
          if (seen.emplace(hashes[i], hashes[rows + i]).second) distinct.push_back(hashes[i]);
        }
        if (seen.size() <= slots) return absl::OkStatus();
        return absl::ResourceExhaustedError(
            absl::StrCat("the cuckoo filter is full: the input has more keys than its ", slots,
                         " slots; build it with a larger --capacity"));
      }));
  return distinct;
}

absl::Status InsertInput(const KeyInput& input, KeyForm form, AnyFilter& filter) {
  if (filter.kind() == FilterKind::kCuckoo) {
    const uint64_t slots =
        filter.bit_count() / static_cast<uint64_t>(filter.shape().fingerprint_bits);
    WORMHASH_ASSIGN_OR_RETURN(const auto hashes,
                              ReadCuckooKeys(input, form, filter.hasher(), slots));
    return filter.InsertHashBatch(hashes);
  }
  return ReadColumns(input, form, [&](const KeyBatch& /*batch*/, const KeyColumn& keys) {
    return filter.InsertColumn(keys);
  });
}

}  // namespace wormhash::cli
