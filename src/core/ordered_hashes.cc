// Hashes stay in one array, as they came. Whenever it has grown by a quarter, its
// repeats are found by sorting a sixteenth of the hashes at a time.

#include <algorithm>

#include "base/status.h"
#include "src/core/distinct_hashes.h"
#include "src/core/memory.h"

namespace wormhash::internal {
namespace {

constexpr int kPartBits = 4;
constexpr size_t kLeastGrowth = 1 << 19;

class OrderedHashes final : public DistinctHashes {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes) override {
    if (hashes_.size() >= distinct_ + distinct_ / 4 + kLeastGrowth) {
      WORMHASH_RETURN_IF_ERROR(Count().status());
    }
    return hashes_.Append(hashes.data(), hashes.size());
  }

  absl::StatusOr<uint64_t> Count() override {
    for (uint64_t part = 0; part < 1 << kPartBits; ++part)
      WORMHASH_RETURN_IF_ERROR(DropRepeats(part));
    return distinct_ = hashes_.size();
  }

  absl::Status Drain(const Use& use) override { return use({hashes_.data(), hashes_.size()}); }

 private:
  absl::Status DropRepeats(uint64_t part) {
    const auto in_part = [part](uint64_t hash) { return Spread(hash) >> (64 - kPartBits) == part; };
    const auto count = static_cast<size_t>(std::count_if(hashes_.begin(), hashes_.end(), in_part));
    Buffer<uint64_t> words;
    WORMHASH_RETURN_IF_ERROR(words.Resize(2 * count + 1));
    uint64_t* end = words.data();
    for (const uint64_t hash : hashes_) {
      *end = Spread(hash);
      end += size_t{in_part(hash)};
    }
    SortWords(words.data(), count, end, kPartBits);

    // Keeps one of each word that repeats, and after them a flag for each.
    size_t repeated = 0;
    for (size_t i = 1; i < count; ++i) {
      if (words[i] == words[i - 1] && (i + 1 == count || words[i] != words[i + 1]))
        words[repeated++] = words[i];
    }
    if (repeated == 0) return absl::OkStatus();
    uint64_t* const last = words.data() + repeated;
    std::fill_n(last, repeated, 0);
    size_t kept = 0;
    for (const uint64_t hash : hashes_) {
      uint64_t* found = in_part(hash) ? std::lower_bound(words.data(), last, Spread(hash)) : last;
      if (found == last || *found != Spread(hash) || found[repeated]++ == 0) hashes_[kept++] = hash;
    }
    hashes_.Truncate(kept);
    return absl::OkStatus();
  }

  Buffer<uint64_t> hashes_;
  size_t distinct_ = 0;
};

}  // namespace

std::unique_ptr<DistinctHashes> NewOrderedHashes() { return std::make_unique<OrderedHashes>(); }

}  // namespace wormhash::internal
