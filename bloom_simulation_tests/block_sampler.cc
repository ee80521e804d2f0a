#include "wormhash/bloom_simulation_tests/block_sampler.h"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "wormhash/any_filter.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/library_filters.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/support/random.h"
#include "wormhash/system/posix.h"

namespace wormhash::simulation {
namespace {

// Maps `words` zeroed words. If `address` is not null, the new mapping replaces the one there.
void* Reserve(void* address, uint64_t words) {
  void* start = mmap(
      address, 8 * words, PROT_READ | PROT_WRITE,
      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (address != nullptr ? MAP_FIXED : 0), -1, 0);
#if defined(MADV_NOHUGEPAGE)
  if (start != MAP_FAILED) madvise(start, 8 * words, MADV_NOHUGEPAGE);
#endif
  return start;
}

// Returns a random number of keys for one block, if each of `keys` keys falls in the block with
// probability `share`. This binomial is sampled by drawing the geometric gaps between successes.
uint64_t DrawLoad(uint64_t seed, uint64_t keys, double share) {
  if (share >= 1) return keys;
  uint64_t load = 0;
  for (double passed = 0;; ++load) {
    const double uniform =
        (static_cast<double>(support::RandomWord(seed, load) >> 11) + 1) * 0x1p-53;
    passed += 1 + std::floor(std::log(uniform) / std::log1p(-share));
    if (passed > static_cast<double>(keys)) return load;
  }
}

class BlockSampler final : public Trial {
 public:
  // The sampler owns the mapping of `words`, which `filter` uses.
  BlockSampler(absl::Span<uint64_t> words, AnyFilter filter, uint64_t keys)
      : words_(words), filter_(std::move(filter)), keys_(keys) {}
  BlockSampler(const BlockSampler&) = delete;
  BlockSampler& operator=(const BlockSampler&) = delete;
  ~BlockSampler() override { munmap(words_.data(), 8 * words_.size()); }

  absl::StatusOr<Counts> Run(uint64_t seed, uint64_t queries,
                             const support::Control& control) override;

 private:
  absl::Span<uint64_t> words_;
  AnyFilter filter_;
  uint64_t keys_;
  uint64_t runs_ = 0;
};

absl::StatusOr<Counts> BlockSampler::Run(uint64_t seed, uint64_t queries,
                                         const support::Control& /*control*/) {
  const bool is_parquet = filter_.kind() == FilterKind::kSplitBlock;
  const bool is_short =
      is_parquet || (filter_.kind() == FilterKind::kSectorized && filter_.probe_count() == 4);
  const uint64_t block_words = is_short ? 4 : 8;
  const uint64_t blocks = words_.size() / block_words;

  // Picks the block of a random hash, and finds the range of hashes that map to that block. A
  // Parquet filter picks its block from only the top 32 bits of the hash.
  const int unused = is_parquet ? 32 : 0;
  const uint64_t block = FastRange(support::RandomWord(seed, 0) >> unused << unused, blocks);
  const auto start_of = [&](__uint128_t index) {
    return ((index << (64 - unused)) + blocks - 1) / blocks << unused;
  };
  const auto first = static_cast<uint64_t>(start_of(block));
  const auto last = static_cast<uint64_t>(start_of(block + 1) - 1 - first);

  const uint64_t load = DrawLoad(~seed, keys_, (static_cast<double>(last) + 1) * 0x1p-64);
  std::vector<uint64_t> hashes(load + queries);
  for (size_t i = 0; i < hashes.size(); ++i)
    hashes[i] = first + FastRange(support::RandomWord(seed, i + 1), last);
  const auto answers = std::make_unique<bool[]>(hashes.size());
  filter_.InsertHashBatch(absl::MakeSpan(hashes).first(load)).IgnoreError();
  filter_.MayContainHashBatch(hashes, {answers.get(), hashes.size()}).IgnoreError();

  std::fill_n(words_.data() + block * block_words, block_words, 0);
  if (++runs_ % 1024 == 0) Reserve(words_.data(), words_.size());  // Remapping frees touched pages.
  const bool* absent = answers.get() + load;
  return Counts{static_cast<uint64_t>(std::count(absent, absent + queries, true)),
                static_cast<uint64_t>(std::count(absent - load, absent, false))};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Trial>> NewBlockSampler(FilterKind kind, Shape shape,
                                                       uint64_t keys) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t count, WordCount(kind, shape));
  void* start = Reserve(nullptr, count);
  if (start == MAP_FAILED) return posix::SystemError("cannot reserve the addresses of the filter");
  const absl::Span<uint64_t> words(static_cast<uint64_t*>(start), count);
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter,
                            AnyFilter::OverWords(words, shape, TypeForHashes(kind)));
  return std::make_unique<BlockSampler>(words, std::move(filter), keys);
}

}  // namespace wormhash::simulation
