#include "cli/distinct_keys.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "src/status_macros.h"
#include "wormhash/internal/cuckoo_layout.h"

namespace wormhash::cli {
namespace {

// Sorts the hashes into pieces by their top bits, so that each piece's repeats
// are found in cache.
class HashPool {
 public:
  void Add(absl::Span<const uint64_t> hashes) {
    for (const uint64_t hash : hashes) pieces_[hash >> (64 - kLog2Pieces)].push_back(hash);
    // Keeps the memory for a long, repetitive input in proportion to its keys.
    held_ += hashes.size();
    if (held_ < limit_) return;
    held_ = 0;
    for (Piece& piece : pieces_) held_ += DropRepeats(piece).size();
    limit_ = std::max(limit_, 4 * held_);
  }

  DistinctHashes Finish() {
    DistinctHashes distinct;
    for (Piece& piece : pieces_) distinct.pieces.push_back(std::move(DropRepeats(piece)));
    return distinct;
  }

 private:
  using Piece = std::vector<uint64_t>;
  static constexpr int kLog2Pieces = 9;

  static Piece& DropRepeats(Piece& piece) {
    absl::flat_hash_set<uint64_t> seen;
    seen.reserve(piece.size());
    piece.erase(std::remove_if(piece.begin(), piece.end(),
                               [&](uint64_t hash) { return !seen.insert(hash).second; }),
                piece.end());
    return piece;
  }

  std::vector<Piece> pieces_{1 << kLog2Pieces};
  uint64_t held_ = 0;
  uint64_t limit_ = 1 << 25;
};

absl::StatusOr<DistinctHashes> ReadForCuckoo(const KeyInput& input, const KeyHasher& hasher,
                                             uint64_t slots) {
  absl::flat_hash_set<std::pair<uint64_t, uint64_t>> seen;
  DistinctHashes distinct{{{}}};
  std::vector<uint64_t> hashes;
  std::vector<uint64_t> second_hashes;
  WORMHASH_RETURN_IF_ERROR(ReadKeys(input, [&](const std::string& name, const KeyBatch& batch) {
    WORMHASH_RETURN_IF_ERROR(hasher.Hash(name, batch, hashes));
    WORMHASH_RETURN_IF_ERROR(hasher.Second().Hash(name, batch, second_hashes));
    for (size_t i = 0; i < hashes.size(); ++i) {
      if (seen.emplace(hashes[i], second_hashes[i]).second) distinct.pieces[0].push_back(hashes[i]);
    }
    if (seen.size() <= slots) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("the cuckoo filter is full: the input has more keys than its ", slots,
                     " slots; build it with a larger --capacity"));
  }));
  return distinct;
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
  HashPool pool;
  WORMHASH_RETURN_IF_ERROR(
      hasher.Read(input, [&](const KeyBatch& /*batch*/, absl::Span<const uint64_t> hashes) {
        pool.Add(hashes);
        return absl::OkStatus();
      }));
  return pool.Finish();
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
