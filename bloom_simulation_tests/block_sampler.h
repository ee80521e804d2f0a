// Measures a filter of any size one random block at a time. The filter is the
// library's own, over addresses that take memory only where they are touched.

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

  // The kind has blocks, and the shape is valid.
  static absl::StatusOr<std::unique_ptr<BlockSampler>> Make(FilterKind kind, Shape shape);

  BlockSampler(const BlockSampler&) = delete;
  BlockSampler& operator=(const BlockSampler&) = delete;
  ~BlockSampler();

  // Gives a block its random share of `keys`, queries it, and empties it again.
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
