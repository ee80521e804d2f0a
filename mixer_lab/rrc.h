// Pelle Evensen's rotate-reverse-complement (RRC) test. It feeds a mixer with rotated, reversed and
// complemented counters, and scores each output stream by how soon PractRand finds a failure.

#ifndef WORMHASH_MIXER_LAB_RRC_H_
#define WORMHASH_MIXER_LAB_RRC_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/practrand.h"

namespace wormhash::lab {

// Returns the test's 256 streams, or 128 without `complements`. The rotation varies fastest.
std::vector<Stream> RrcStreams(bool complements);

struct RrcOptions {
  std::string program = "RNG_test";
  int log2_limit = 30;
  // An optional file for resuming a run. Each new score is appended to it, and streams that already
  // have a score in it are not tested again.
  std::string journal;
};

// Returns a score for each stream. If the run was stopped, unfinished streams have nullopt.
absl::StatusOr<std::vector<std::optional<Score>>> RunStreams(const Mixer& mixer,
                                                             const std::vector<Stream>& streams,
                                                             const RrcOptions& options,
                                                             const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_RRC_H_
