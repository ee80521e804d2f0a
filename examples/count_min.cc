// The worm alone, driving a count-min sketch (Cormode and Muthukrishnan): one
// hash gives the column of every row. Needs nothing but the standard library.

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <vector>

#include "wormhash/mixers.h"
#include "wormhash/worm.h"

namespace {

class CountMinSketch {
 public:
  CountMinSketch(size_t rows, size_t columns)
      : columns_(wormhash::OddRange::AtLeast(columns)),
        rows_(rows, std::vector<uint64_t>(columns_.size())) {}

  void Add(uint64_t item) {
    wormhash::Worm worm = WormOf(item);
    for (auto& row : rows_) ++row[worm.Next(columns_)];
  }

  // Never below the true count.
  uint64_t Estimate(uint64_t item) const {
    wormhash::Worm worm = WormOf(item);
    uint64_t least = UINT64_MAX;
    for (const auto& row : rows_) least = std::min(least, row[worm.Next(columns_)]);
    return least;
  }

 private:
  // The offset keeps item 0 from mixing to 0, where a worm stands still.
  static wormhash::Worm WormOf(uint64_t item) {
    return wormhash::Worm(wormhash::Moremur::Mix(item + 0x9e3779b97f4a7c15));
  }

  wormhash::OddRange columns_;
  std::vector<std::vector<uint64_t>> rows_;
};

}  // namespace

int main() {
  constexpr uint64_t kPages = 50'000;
  const auto visits = [](uint64_t page) { return kPages / (page + 1); };  // Zipf's law.
  CountMinSketch sketch(5, 4000);
  for (uint64_t page = 0; page < kPages; ++page) {
    for (uint64_t i = 0; i < visits(page); ++i) sketch.Add(page);
  }
  for (uint64_t page = 0; page < kPages; ++page) {
    if (page < 3)
      std::cout << "page " << page << ": " << visits(page) << " visits, estimated "
                << sketch.Estimate(page) << '\n';
    if (sketch.Estimate(page) < visits(page)) return 1;
  }
}
