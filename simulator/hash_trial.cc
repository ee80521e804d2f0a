#include "wormhash/simulator/hash_trial.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"

namespace wormhash::simulation {
namespace {

class HashTrial final : public Trial {
 public:
  HashTrial(std::unique_ptr<SchemeFilter> filter, const KeySource& source, uint64_t keys,
            FalseNegatives false_negatives)
      : filter_(std::move(filter)),
        source_(source),
        keys_(keys),
        false_negatives_(false_negatives) {}

  absl::StatusOr<Counts> Run(uint64_t seed, uint64_t queries,
                             const support::Control& control) override {
    // Calls use(chunk) on the hashes of `count` keys, from key number `first`.
    const auto for_chunks = [&](uint64_t first, uint64_t count, auto use) {
      for (uint64_t done = 0; done < count && !control.stopped(); done += kChunk) {
        const absl::Span<uint64_t> chunk(hashes_, std::min<uint64_t>(kChunk, count - done));
        source_.Fill(seed, first + done, chunk);
        WORMHASH_RETURN_IF_ERROR(use(chunk));
      }
      return absl::OkStatus();
    };
    Counts counts;
    filter_->Clear();
    WORMHASH_RETURN_IF_ERROR(
        for_chunks(0, keys_, [&](Hashes keys) { return filter_->Insert(keys); }));
    WORMHASH_RETURN_IF_ERROR(filter_->Finish());
    WORMHASH_RETURN_IF_ERROR(
        for_chunks(0, keys_, [&](Hashes keys) { return QueryPresent(keys, counts); }));
    WORMHASH_RETURN_IF_ERROR(
        for_chunks(keys_, queries, [&](Hashes others) { return QueryAbsent(others, counts); }));
    return counts;
  }

 private:
  using Hashes = absl::Span<const uint64_t>;
  static constexpr size_t kChunk = 2048;

  absl::Status QueryPresent(Hashes hashes, Counts& counts) {
    WORMHASH_RETURN_IF_ERROR(filter_->Query(hashes, answers_));
    const size_t missing = hashes.size() - CountPassing(hashes.size());
    counts.false_negatives += missing;
    if (missing == 0 || false_negatives_ == FalseNegatives::kCount) return absl::OkStatus();
    const bool* const lost = std::find(answers_, answers_ + kChunk, false);
    return ChangingIndicesError(hashes[static_cast<size_t>(lost - answers_)]);
  }

  absl::Status QueryAbsent(Hashes hashes, Counts& counts) {
    WORMHASH_RETURN_IF_ERROR(filter_->Query(hashes, answers_));
    counts.false_positives += CountPassing(hashes.size());
    return absl::OkStatus();
  }

  size_t CountPassing(size_t count) const {
    return std::accumulate(answers_, answers_ + count, 0U);
  }

  std::unique_ptr<SchemeFilter> filter_;
  const KeySource& source_;
  uint64_t keys_;
  FalseNegatives false_negatives_;
  uint64_t hashes_[kChunk] = {};
  bool answers_[kChunk] = {};
};

}  // namespace

std::unique_ptr<Trial> NewHashTrial(std::unique_ptr<SchemeFilter> filter, const KeySource& source,
                                    uint64_t keys, FalseNegatives false_negatives) {
  return std::make_unique<HashTrial>(std::move(filter), source, keys, false_negatives);
}

std::string HashText(uint64_t hash) {
  return absl::StrCat("0x", absl::Hex(hash, absl::kZeroPad16));
}

absl::Status ChangingIndicesError(uint64_t hash) {
  return absl::DataLossError(absl::StrCat(
      "a false negative: the scheme does not always give the same indices for the hash ",
      HashText(hash), ", so a query can miss the bits that an insert set"));
}

}  // namespace wormhash::simulation
