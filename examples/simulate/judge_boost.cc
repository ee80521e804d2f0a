// Judges two of Boost.Bloom's filters, with Boost's own hash and sizing, against the rate that each
// was asked for.

#include <cstdint>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "boost/bloom.hpp"
#include "wormhash/simulate.h"

namespace {

constexpr double kRate = 0.01;

// Prints the verdicts on `Filter`. Returns false if the simulation could not run.
template <typename Filter>
bool Judge(const char* name, uint64_t key_count) {
  const auto make_filter = [](const std::vector<std::string>& keys) {
    Filter filter(keys.size(), kRate);
    for (const std::string& key : keys) filter.insert(key);
    return [filter = std::move(filter)](const std::string& key) { return filter.may_contain(key); };
  };
  const auto result = wormhash::SimulateFilter(make_filter, key_count, kRate);
  if (!result.ok()) {
    std::cerr << result.status() << '\n';
    return false;
  }
  std::cout << name << " with " << key_count << " keys: " << wormhash::VerdictName(result->verdict)
            << "\n"
            << result->Summary() << '\n';
  return true;
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): Boost throws only if it has no memory for a filter.
int main() {
  namespace bloom = boost::bloom;
  using Classic = bloom::filter<std::string, 7>;
  using Fastest = bloom::filter<std::string, 1, bloom::fast_multiblock32<8>>;
  for (const uint64_t keys : {35U, 10'000U}) {
    if (!Judge<Classic>("classic", keys) || !Judge<Fastest>("fast_multiblock32", keys)) return 2;
  }
  return 0;
}
