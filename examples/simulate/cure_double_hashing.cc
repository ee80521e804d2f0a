// Shows that a home-made double hashing is worse than it should be, and that the worm cures it.

#include <cstdint>
#include <iostream>

#include "wormhash/simulate.h"
#include "wormhash/worm.h"

namespace {

void DoubleHashing(uint64_t hash, uint64_t bits, absl::Span<uint64_t> indices) {
  uint64_t sum = hash & 0xffffffff;
  const uint64_t stride = hash >> 32;
  for (uint64_t& index : indices) {
    index = sum % bits;
    sum += stride;
  }
}

// A worm needs an odd range, so it leaves the last bit of an even size unused. In a tiny filter,
// that alone raises the rate by a few percent.
void WormHashing(uint64_t hash, uint64_t bits, absl::Span<uint64_t> indices) {
  wormhash::Worm worm(hash);
  for (uint64_t& index : indices) index = worm.Next(wormhash::OddRange::AtMost(bits));
}

}  // namespace

int main() {
  const wormhash::Shape shape{/*bits=*/511, /*probes=*/12};
  const auto before = wormhash::SimulateScheme(shape, /*keys=*/30, DoubleHashing);
  const auto after = wormhash::SimulateScheme(shape, /*keys=*/30, WormHashing);
  if (!before.ok() || !after.ok()) {
    std::cerr << (before.ok() ? after : before).status() << '\n';
    return 2;
  }
  std::cout << "double hashing  " << before->Summary() << "worm hashing    " << after->Summary();
  return before->verdict == wormhash::Verdict::kWorse && after->passed() ? 0 : 1;
}
