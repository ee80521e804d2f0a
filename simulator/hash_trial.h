// The trial of a filter that is given hashes, and never sees a key.

#ifndef WORMHASH_SIMULATOR_HASH_TRIAL_H_
#define WORMHASH_SIMULATOR_HASH_TRIAL_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/simulator/key_source.h"
#include "wormhash/simulator/runner.h"

namespace wormhash::simulation {

class SchemeFilter {
 public:
  virtual ~SchemeFilter() = default;

  virtual void Clear() = 0;
  virtual absl::Status Insert(absl::Span<const uint64_t> hashes) = 0;
  // This is called once after all the inserts and before the first query.
  virtual absl::Status Finish() { return absl::OkStatus(); }
  // Sets answers[i] to whether the filter may contain hashes[i].
  virtual absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) = 0;
};

// Says whether a trial counts a false negative, or fails with an error that names the hash.
enum class FalseNegatives { kCount, kFail };

// Returns a Trial that inserts `keys` hashes from `source` into `filter`. `source` must outlive it.
std::unique_ptr<Trial> NewHashTrial(std::unique_ptr<SchemeFilter> filter, const KeySource& source,
                                    uint64_t keys, FalseNegatives false_negatives);

// Returns `hash` as an error message shows it.
std::string HashText(uint64_t hash);

// Returns the error for a scheme that loses `hash`, which can happen only if its indices change.
absl::Status ChangingIndicesError(uint64_t hash);

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_HASH_TRIAL_H_
