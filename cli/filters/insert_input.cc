#include "cli/filters/insert_input.h"

#include <future>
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

absl::Status InsertInput(const KeyInput& input, KeyForm form, AnyFilter& filter, int threads) {
  if (filter.kind() == FilterKind::kCuckoo) {
    const uint64_t slots =
        filter.bit_count() / static_cast<uint64_t>(filter.shape().fingerprint_bits);
    WORMHASH_ASSIGN_OR_RETURN(const auto hashes,
                              ReadCuckooKeys(input, form, filter.hasher(), slots));
    return filter.InsertHashBatch(hashes);
  }
  // This thread reads and hashes one round of keys while another inserts the last.
  constexpr size_t kRound = 1 << 16;
  const AnyHasher hasher = filter.hasher();
  std::vector<uint64_t> hashed;
  std::vector<uint64_t> inserting;
  std::future<absl::Status> inserted;
  const auto wait = [&] { return inserted.valid() ? inserted.get() : absl::OkStatus(); };
  WORMHASH_RETURN_IF_ERROR(
      ReadColumns(input, form, [&](const KeyBatch& /*batch*/, const KeyColumn& keys) {
        if (threads == 1) return filter.InsertColumn(keys);
        const size_t held = hashed.size();
        hashed.resize(held + keys.rows());
        WORMHASH_RETURN_IF_ERROR(hasher.HashColumn(keys, absl::MakeSpan(hashed).subspan(held)));
        if (hashed.size() < kRound) return absl::OkStatus();
        WORMHASH_RETURN_IF_ERROR(wait());
        inserting.swap(hashed);
        hashed.clear();
        inserted = std::async([&] { return filter.InsertHashBatch(inserting); });
        return absl::OkStatus();
      }));
  WORMHASH_RETURN_IF_ERROR(wait());
  return filter.InsertHashBatch(hashed);
}

}  // namespace wormhash::cli
