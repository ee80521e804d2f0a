// Pelle Evensen's rotate-reverse-complement procedure: many streams, each scored
// by how soon PractRand fails it.

#ifndef WORMHASH_MIXER_LAB_RRC_H_
#define WORMHASH_MIXER_LAB_RRC_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/practrand.h"

namespace wormhash::lab {

// The 256 streams, or 128 without complements, with rotations varying fastest.
std::vector<Stream> RrcStreams(bool complements);

struct RrcOptions {
  std::string program = "RNG_test";
  int log2_limit = 30;
  // If not empty, scores are appended here as they come, and those already here
  // are not measured again.
  std::string journal;
};

// A score for each stream. Some are missing if the run was stopped.
absl::StatusOr<std::vector<std::optional<Score>>> RunStreams(const Mixer& mixer,
                                                             const std::vector<Stream>& streams,
                                                             const RrcOptions& options,
                                                             const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_RRC_H_
