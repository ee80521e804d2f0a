// Benchmarks filters of string keys, at 10 bits a key.

#include "wormhash/bench/baselines.h"
#include "wormhash/bench/string_workloads.h"

namespace wormhash::bench {
namespace {

[[maybe_unused]] const bool kRegistered = [] {
  for (const auto& [name, keys] : StringWorkloads()) {
    Enter(name + "blocked", keys, [](uint64_t n) {
      return BlockedBloomFilter<Xxh3>::WithShape(10 * n, 7).value();
    }).Everything();
    Enter(name + "blocked-xxh64", keys, [](uint64_t n) {
      return BlockedBloomFilter<>::WithShape(10 * n, 7).value();
    }).Everything();
    Enter(name + "standard", keys, [](uint64_t n) {
      return BloomFilter<Xxh3>::WithShape(10 * n, 7).value();
    }).Everything();
    Enter(name + "double-fastrange", keys, [](uint64_t n) {
      return Baseline<FastrangeLayout, Xxh3>::Create(Rival::kFastrange, 10 * n, 7).value();
    }).Everything();
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
