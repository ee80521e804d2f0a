#include <iostream>

#include "wormhash/wormhash.h"

int main() {
  auto filter = wormhash::BlockedBloomFilter<>::ForCapacity(1000, 0.01);
  if (!filter.ok()) return 1;
  filter->Insert("bazel");
  std::cout << "bazel: " << filter->MayContain("bazel") << '\n';
  return filter->MayContain("bazel") ? 0 : 1;
}
