#include <iostream>

#include "wormhash/wormhash.h"

int main() {
  auto filter = wormhash::BlockedBloomFilter<>::ForCapacity(1000, 0.01);
  if (!filter.ok()) return 1;
  filter->Insert("cmake");
  std::cout << "cmake: " << filter->MayContain("cmake") << '\n';
  return filter->MayContain("cmake") ? 0 : 1;
}
