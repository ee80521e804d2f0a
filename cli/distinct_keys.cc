#include "cli/distinct_keys.h"

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/hash_pool.h"
#include "wormhash/internal/cuckoo_layout.h"

namespace wormhash::cli {
namespace {

absl::StatusOr<DistinctHashes> ReadForCuckoo(const KeyInput& input, const KeyHasher& hasher,
                                             uint64_t slots) {
  absl::flat_hash_set<std::pair<uint64_t, uint64_t>> seen;
  const auto distinct = std::make_shared<std::vector<uint64_t>>();
  std::vector<uint64_t> hashes;
  std::vector<uint64_t> second_hashes;
  WORMHASH_RETURN_IF_ERROR(ReadKeys(input, [&](const std::string& name, const KeyBatch& batch) {
    WORMHASH_RETURN_IF_ERROR(hasher.Hash(name, batch, hashes));
    WORMHASH_RETURN_IF_ERROR(hasher.Second().Hash(name, batch, second_hashes));
    for (size_t i = 0; i < hashes.size(); ++i) {
      if (seen.emplace(hashes[i], second_hashes[i]).second) distinct->push_back(hashes[i]);
    }
    if (seen.size() <= slots) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("the cuckoo filter is full: the input has more keys than its ", slots,
                     " slots; build it with a larger --capacity"));
  }));
  return DistinctHashes{{absl::MakeConstSpan(*distinct)}, distinct};
}

}  // namespace

uint64_t DistinctHashes::size() const {
  uint64_t count = 0;
  for (const auto& piece : pieces) count += piece.size();
  return count;
}

absl::Status DistinctHashes::InsertInto(internal::Table& table) const {
  for (const auto& piece : pieces) {
    if (const absl::Status status = table.Insert(internal::StreamOfHashes(piece)); !status.ok()) {
      return {status.code(), absl::StrCat(status.message(), "; nothing was changed")};
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<DistinctHashes> ReadDistinct(const KeyInput& input, const KeyHasher& hasher,
                                            FilterKind kind) {
  if (kind == FilterKind::kCuckoo) return ReadForCuckoo(input, hasher, kAnyCount);
  const auto pool = std::make_shared<HashPool>();
  WORMHASH_RETURN_IF_ERROR(
      hasher.Read(input, [&](const KeyBatch& /*batch*/, absl::Span<const uint64_t> hashes) {
        return pool->Add(hashes);
      }));
  return DistinctHashes{pool->Distinct(), pool};
}

absl::Status InsertInput(const KeyInput& input, const KeyHasher& hasher, internal::Table& table) {
  if (table.spec().kind == FilterKind::kCuckoo) {
    WORMHASH_ASSIGN_OR_RETURN(
        const DistinctHashes distinct,
        ReadForCuckoo(input, hasher, internal::CuckooLayout::kSlots * table.geometry().range));
    return distinct.InsertInto(table);
  }
  return hasher.Read(input, [&](const KeyBatch& /*batch*/, absl::Span<const uint64_t> hashes) {
    return table.Insert(internal::StreamOfHashes(hashes));
  });
}

}  // namespace wormhash::cli
