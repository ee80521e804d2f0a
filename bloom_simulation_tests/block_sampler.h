// Measures the false-positive rate of a blocked filter of any size, one random block at a time. It
// runs the library's real filter over reserved address space, so only the touched pages use memory.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "wormhash/simulator/runner.h"
#include "wormhash/sizing.h"

namespace wormhash::simulation {

// Returns a Trial that picks a random block, and fills it with its random share of the `keys` keys
// that the whole filter would hold. The trial then queries the block, and clears it. `kind` must be
// a filter that is divided into blocks, and `shape` must be valid for it.
absl::StatusOr<std::unique_ptr<Trial>> NewBlockSampler(FilterKind kind, Shape shape, uint64_t keys);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_BLOCK_SAMPLER_H_
