// Judges LevelDB's own Bloom filter policy, and then ours, at 10 bits a key. LevelDB's header says
// that this size gives a false-positive rate of about 1%.

#include <cstdint>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "leveldb/filter_policy.h"
#include "leveldb/slice.h"
#include "wormhash/leveldb.h"
#include "wormhash/simulate.h"

namespace {

// Prints the verdicts on `policy`. Returns false if the simulation could not run.
bool Judge(const leveldb::FilterPolicy& policy, uint64_t key_count) {
  const auto make_filter = [&policy](const std::vector<std::string>& keys) {
    const std::vector<leveldb::Slice> slices(keys.begin(), keys.end());
    std::string filter;
    policy.CreateFilter(slices.data(), static_cast<int>(slices.size()), &filter);
    return [&policy, filter](const std::string& key) { return policy.KeyMayMatch(key, filter); };
  };
  const auto result = wormhash::SimulateFilter(make_filter, key_count, /*promised_rate=*/0.01);
  if (!result.ok()) {
    std::cerr << result.status() << '\n';
    return false;
  }
  std::cout << policy.Name() << " with " << key_count
            << " keys: " << wormhash::VerdictName(result->verdict) << "\n"
            << result->Summary() << '\n';
  return true;
}

}  // namespace

int main() {
  const std::unique_ptr<const leveldb::FilterPolicy> theirs(leveldb::NewBloomFilterPolicy(10));
  const std::unique_ptr<const leveldb::FilterPolicy> ours(wormhash::NewLevelDbFilterPolicy(10));
  // LevelDB makes a filter for each block of 4 KB, which holds about 35 values of 100 bytes.
  return Judge(*theirs, 35) && Judge(*ours, 35) ? 0 : 2;
}
