// Collects any number of hashes, and drops the repeats.

#ifndef WORMHASH_CLI_HASH_POOL_H_
#define WORMHASH_CLI_HASH_POOL_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"

namespace wormhash::cli {

// Sorts the hashes into groups by their top bits, so that each group's repeats
// are found in cache. A group grows by segments cut from huge pages, since page
// faults and copying would otherwise take most of a build's time.
class HashPool {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes);

  // The distinct hashes, valid while the pool lives.
  std::vector<absl::Span<const uint64_t>> Distinct();

 private:
  static constexpr int kLog2Groups = 8;
  // Not a power of two, or the tails would share cache sets.
  static constexpr size_t kSegment = 2056;

  struct Group {
    std::vector<uint64_t*> segments;
    size_t size = 0;
  };

  absl::Status Grow(Group& group);
  void DropRepeats(Group& group);

  std::vector<Group> groups_{1 << kLog2Groups};
  std::vector<std::shared_ptr<uint64_t>> slabs_;
  std::vector<uint64_t*> free_segments_;
  std::vector<uint64_t> seen_;
  uint64_t held_ = 0;
  uint64_t limit_ = 1 << 25;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_HASH_POOL_H_
