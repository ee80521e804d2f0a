#include <cstdint>
#include <iostream>

#include "wormhash/mixers.h"
#include "wormhash/worm.h"

int main() {
  wormhash::Worm worm(wormhash::Moremur::Mix(2024));
  const uint64_t shard = worm.Next(wormhash::OddRange::AtMost(15));
  std::cout << "the key 2024 goes to shard " << shard << " of 15\n";
  return shard < 15 ? 0 : 1;
}
