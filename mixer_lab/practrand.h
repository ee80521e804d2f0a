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
  int log2_bytes;  // Log2 of the number of bytes tested, up to the first failure if there is one.
};

// Parses the output of RNG_test. A stream passes only if it reaches the byte limit with no failure.
class PractRandReport {
 public:
  explicit PractRandReport(int log2_limit) : log2_limit_(log2_limit) {}

  // Parses one line. Returns the score, or nullopt if not yet known. Fails on an unrecognized line.
  absl::StatusOr<std::optional<Score>> ReadLine(const std::string& line);

 private:
  int log2_limit_;
  int log2_bytes_ = -1;
};

// Tests up to 2^`log2_limit` bytes of `stream`, where `log2_limit` is 10 to 50. `program` is the
// path of RNG_test, or a name to find on PATH. The caller must ignore SIGPIPE. Returns Aborted if
// `control` stops the run.
absl::StatusOr<Score> RunPractRand(const std::string& program, const Mixer& mixer,
                                   const Stream& stream, int log2_limit,
                                   const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_PRACTRAND_H_
