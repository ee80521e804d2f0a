// The `entropy` experiment, which checks that a worm's successive indices keep distinct hashes
// distinct. It follows the entropy test of Peter Dillinger's study.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_ENTROPY_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_ENTROPY_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/support/parallel.h"

namespace wormhash::simulation {

// Says which of a hash's indices are compared with another hash's.
enum class Compared {
  kAll,         // The whole list is compared.
  kEveryOther,  // A step is taken between each two indices, and its index is thrown away.
  kUnordered,   // The indices are sorted first, because a Bloom filter does not keep their order.
};

struct EntropyRow {
  // Returns log2 of the number of possible lists of indices.
  double index_bits() const;
  // Returns whether theory says that no two hashes have the same indices. That is so for the whole
  // list of a plain worm, once index_bits() reaches `word_bits`.
  bool must_be_distinct() const;
  bool goes_against_library() const {
    return word_bits == 64 && must_be_distinct() && collisions > 0;
  }

  const char* scheme;  // This is one of EntropySchemes().
  int word_bits;
  std::vector<uint64_t> ranges;  // The range of each index.
  Compared compared;
  uint64_t hashes;
  uint64_t collisions = 0;  // The number of hashes whose indices an earlier hash had.
};

inline constexpr char kEntropyName[] = "entropy";
inline constexpr char kEntropySummary[] =
    "whether successive indices keep distinct hashes distinct";

std::vector<std::string> EntropySchemes();

// Returns the experiment's rows, with no counts yet. `hashes` replaces each row's number of hashes.
absl::StatusOr<std::vector<EntropyRow>> EntropyRows(std::optional<uint64_t> hashes);

// Counts the collisions of each row. If `control` stops the run, the unfinished rows are removed.
absl::Status CountCollisions(std::vector<EntropyRow>& rows, uint64_t seed,
                             const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_ENTROPY_H_
