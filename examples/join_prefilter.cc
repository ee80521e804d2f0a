// A pre-filter for a hash join. The filter of the small side's keys drops most
// rows of the large side, a column chunk at a time, before the hash table sees
// them.

#include <cstdint>
#include <iostream>
#include <random>
#include <unordered_map>
#include <vector>

#include "wormhash/wormhash.h"

int main() {
  std::mt19937_64 random(1);
  const auto some_customer = [&] { return static_cast<int64_t>(random() % 1'000'000); };
  std::vector<int64_t> selected(20'000);
  std::unordered_map<int64_t, int> orders_of;
  for (int64_t& customer : selected) orders_of[customer = some_customer()] = 0;
  std::vector<int64_t> orders(2'000'000);
  for (int64_t& customer : orders) customer = some_customer();

  // For integer keys, one round of a mixer is the fastest hasher.
  using Filter = wormhash::BlockedBloomFilter<wormhash::Mixed<wormhash::Moremur>>;
  absl::StatusOr<Filter> filter = Filter::ForCapacity(selected.size(), 0.01);
  if (!filter.ok()) {
    std::cerr << filter.status() << '\n';
    return 1;
  }
  filter->InsertBatch(selected);

  constexpr size_t kChunk = 2048;
  size_t probed = 0;
  size_t joined = 0;
  for (size_t first = 0; first < orders.size(); first += kChunk) {
    const auto chunk = absl::MakeConstSpan(orders).subspan(first, kChunk);
    bool may_join[kChunk];
    if (!filter->MayContainBatch(chunk, may_join).ok()) return 1;
    for (size_t i = 0; i < chunk.size(); ++i) {
      if (!may_join[i]) continue;
      ++probed;
      if (const auto found = orders_of.find(chunk[i]); found != orders_of.end()) {
        ++found->second;
        ++joined;
      }
    }
  }
  std::cout << orders.size() << " orders, " << probed << " probed, " << joined << " joined\n";

  size_t without_filter = 0;
  for (const int64_t customer : orders) without_filter += orders_of.count(customer);
  return joined == without_filter ? 0 : 1;
}
