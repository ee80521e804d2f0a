// Times one standard Bloom filter that chooses its bits by worm hashing, and another of the same
// shape that chooses them by fastrange double hashing.

#ifndef WORMHASH_BENCH_VERSUS_RACE_H_
#define WORMHASH_BENCH_VERSUS_RACE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/sizing.h"

namespace wormhash::bench {

inline constexpr std::array kCalls = {"insert", "query", "batch query"};

struct Timing {
  double nanoseconds;  // The median time for one key.
  // How many times as fast as double hashing the call was. `speed` is the median of that ratio over
  // the rounds, and `spread` is half the range of the middle half of the ratios.
  double speed;
  double spread;
};

struct Result {
  std::string name;
  // There is an entry for each of kCalls. It is empty if the scheme has no such call of its own.
  std::array<std::optional<Timing>, kCalls.size()> timings;
  std::optional<uint64_t> false_positives;
};

struct Race {
  Shape shape;
  uint64_t key_count;
  // The keys to insert, which may repeat. If it is empty, `key_count` random integers are inserted.
  const std::vector<std::string>& keys;
  // The false positives are counted among this many random keys that were not inserted.
  uint64_t absent_keys;
  // This is called with the fraction of the work that is done, from 0 to 1.
  std::function<void(double)> progress;
};

// Returns a result for each scheme. The first is that of double hashing.
absl::StatusOr<std::vector<Result>> Run(const Race& race);

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_VERSUS_RACE_H_
