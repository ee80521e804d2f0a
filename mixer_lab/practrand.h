// Runs one stream through PractRand's RNG_test, by Chris Doty-Humphrey.

#ifndef WORMHASH_MIXER_LAB_PRACTRAND_H_
#define WORMHASH_MIXER_LAB_PRACTRAND_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/mixer_lab/stream.h"
#include "wormhash/support/parallel.h"

namespace wormhash::lab {

struct Score {
  bool failed;
  int log2_bytes;  // Read at the first failure, or else the limit.
};

// Follows the battery's report. Only a clean result at the limit is a pass.
class PractRandReport {
 public:
  explicit PractRandReport(int log2_limit) : log2_limit_(log2_limit) {}

  // Gives the score once it is known. An unknown line is an error.
  absl::StatusOr<std::optional<Score>> ReadLine(const std::string& line);

 private:
  int log2_limit_;
  int log2_bytes_ = -1;
};

// `program` is a path, or a name to find on PATH; `log2_limit` is 10 to 50. The caller must ignore
// SIGPIPE. Gives Aborted if stopped.
absl::StatusOr<Score> RunPractRand(const std::string& program, const Mixer& mixer,
                                   const Stream& stream, int log2_limit,
                                   const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_PRACTRAND_H_
