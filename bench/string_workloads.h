// The string workloads: a word list, the same words at the end of a URL, and UUIDs.

#ifndef WORMHASH_BENCH_STRING_WORKLOADS_H_
#define WORMHASH_BENCH_STRING_WORKLOADS_H_

#include <string>
#include <utility>
#include <vector>

#include "wormhash/bench/workload.h"

namespace wormhash::bench {

// Returns each workload with its name. A name ends in a slash, so a filter's name can be appended.
inline const std::vector<std::pair<std::string, Lazy<Workload<std::string_view>>>>&
StringWorkloads() {
  static const std::vector<std::pair<std::string, Lazy<Workload<std::string_view>>>> kWorkloads = {
      {"strings/words/", Words("")},
      {"strings/urls/",
       Words("https://www.example.org/dictionaries/american-english/entries/by-headword/view?q=")},
      {"strings/uuids/", ListedUuids(330'000)}};
  return kWorkloads;
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_STRING_WORKLOADS_H_
