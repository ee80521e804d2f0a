// An example of a pre-filter for a hash join. A filter of the small table's keys drops most rows of
// the large table, a batch at a time, before they reach the hash table. Null keys never match, and
// the rows that pass are returned as a selection vector.

#include <cstdint>
#include <iostream>
#include <random>
#include <unordered_map>
#include <utility>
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
  // One order in eight has no customer.
  const std::vector<uint8_t> has_customer(orders.size() / 8, 0b1110'1111);

  // For integer keys, the fastest hasher is a single call to a bit mixer such as Moremur.
  using Filter = wormhash::BlockedBloomFilter<wormhash::Mixed<wormhash::Moremur>>;
  wormhash::FilterBuilder<Filter> builder;
  builder.AddBatch(selected);
  const absl::StatusOr<Filter> filter = std::move(builder).Build(/*fp_rate=*/0.01);
  if (!filter.ok()) {
    std::cerr << filter.status() << '\n';
    return 1;
  }

  constexpr size_t kChunk = 2048;
  size_t probed = 0;
  size_t joined = 0;
  for (size_t first = 0; first < orders.size(); first += kChunk) {
    const auto chunk = absl::MakeConstSpan(orders).subspan(first, kChunk);
    const auto column = wormhash::KeyColumn::Of(chunk).WithValidity(has_customer.data(), first);
    uint32_t rows[kChunk];
    const absl::StatusOr<size_t> count =
        filter->MayContainColumn(column, wormhash::Answers::Selection(rows));
    if (!count.ok()) return 1;
    probed += *count;
    for (size_t i = 0; i < *count; ++i) {
      if (const auto found = orders_of.find(chunk[rows[i]]); found != orders_of.end()) {
        ++found->second;
        ++joined;
      }
    }
  }
  std::cout << orders.size() << " orders, " << probed << " probed, " << joined << " joined\n";

  size_t without_filter = 0;
  for (size_t row = 0; row < orders.size(); ++row) {
    if ((has_customer[row / 8] >> (row % 8) & 1) != 0)
      without_filter += orders_of.count(orders[row]);
  }
  return joined == without_filter ? 0 : 1;
}
