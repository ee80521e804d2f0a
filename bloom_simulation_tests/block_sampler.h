// Measures the false-positive rate of a blocked filter of any size, one random block at a time. It
// runs the library's real filter over reserved address space, so only the touched pages use memory.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"

namespace wormhash::simulation {

class BlockSampler {
 public:
  struct Counts {
    uint64_t hits;
    uint64_t false_negatives;
  };

  // `kind` must be a filter that is divided into blocks, and `shape` must be valid for it.
  static absl::StatusOr<std::unique_ptr<BlockSampler>> Make(FilterKind kind, Shape shape);

  BlockSampler(const BlockSampler&) = delete;
  BlockSampler& operator=(const BlockSampler&) = delete;
  ~BlockSampler();

  // Picks a random block, and fills it with its random share of the `keys` keys that the whole
  // filter would hold. Then runs `queries` queries on the block, and clears the block.
  Counts Run(uint64_t seed, uint64_t keys, uint64_t queries);

 private:
  BlockSampler(absl::Span<uint64_t> words, AnyFilter filter)
      : words_(words), filter_(std::move(filter)) {}

  absl::Span<uint64_t> words_;
  AnyFilter filter_;
  uint64_t runs_ = 0;
};

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_
