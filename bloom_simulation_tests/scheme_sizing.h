// Finds a scheme's shape for a budget of bits, or for a false-positive rate. Given only a rate and
// the keys, the library sizes its own kinds. Every other shape comes from a search over the
// scheme's exact rate, so a rival is sized as if it were sound.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_SCHEME_SIZING_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_SCHEME_SIZING_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "wormhash/bloom_simulation_tests/schemes.h"

namespace wormhash::simulation {

// The functions below use `probes` if it is given and the scheme can. Otherwise they choose the
// number of probes that gives the lowest rate.

// Returns the scheme's shape of about `bits` bits.
absl::StatusOr<Shape> ShapeOfBits(const Scheme& scheme, uint64_t bits, uint64_t keys,
                                  std::optional<int> probes);

// Returns the scheme's smallest shape whose exact rate with `keys` keys is at most `rate`.
absl::StatusOr<Shape> ShapeOfRate(const Scheme& scheme, double rate, uint64_t keys,
                                  std::optional<int> probes);

// Returns the most keys for which the scheme's shape of about `bits` bits has at most `rate`.
absl::StatusOr<uint64_t> KeysAtRate(const Scheme& scheme, double rate, uint64_t bits,
                                    std::optional<int> probes);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_SCHEME_SIZING_H_
