// The integer workloads: random 64-bit keys, hashed with the Moremur mixer, in filters of three
// sizes at 10 and at 20 bits a key.

#ifndef WORMHASH_BENCH_INTEGER_SETTINGS_H_
#define WORMHASH_BENCH_INTEGER_SETTINGS_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/bench/workload.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {

using IntegerHasher = Mixed<Moremur>;

struct Setting {
  std::string Name(const char* filter) const {
    return absl::StrCat("integers/", size, "-", bits_per_key, "bits/", filter);
  }

  const char* size;
  uint64_t bits_per_key;
  Shape shape;
  Lazy<Workload<uint64_t>> keys;
};

inline const std::vector<Setting>& IntegerSettings() {
  static const std::vector<Setting> kSettings = [] {
    std::vector<Setting> settings;
    for (const auto& [size, log2_keys] : {std::pair{"160KB", 17}, {"10MB", 23}, {"335MB", 28}}) {
      const uint64_t keys = uint64_t{1} << log2_keys;
      settings.push_back({size, 10, {10 * keys, 7}, RandomIntegers(keys)});
      settings.push_back({size, 20, {10 * keys, 12}, RandomIntegers(keys / 2)});
    }
    return settings;
  }();
  return kSettings;
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_INTEGER_SETTINGS_H_
