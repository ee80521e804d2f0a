// This file is compiled twice into one program: once for a newer processor (with -DNEWER), and once
// for any x86-64. The two halves share filters, and the linker must not make either half run inline
// functions that were compiled for the other.

#include <array>
#include <cstdint>

#include "wormhash/wormhash.h"

struct Filters {
  wormhash::BloomFilter<> standard;
  wormhash::BlockedBloomFilter<wormhash::Mixed<wormhash::Moremur>> blocked;
  wormhash::SplitBlockFilter<int64_t> split_block;
  wormhash::CuckooFilter<wormhash::Xxh3> cuckoo;
  wormhash::SectorizedBloomFilter<> sectorized;
};

bool UseWithNewerFlags(Filters& filters);

namespace {

template <typename Filter>
bool InsertAndFind(Filter& filter, int64_t key) {
  static_cast<void>(filter.Insert(key));
  const std::array<int64_t, 1> keys = {key};
  bool answer = false;
  // Taking the method's address forces each half to emit an out-of-line copy of it.
  const volatile auto by_hash = &Filter::MayContainHash;
  return (filter.*by_hash)(filter.hasher()(key)) &&
         filter.MayContainBatch(keys, {&answer, 1}).ok() && answer && filter.MayContain(key) &&
         filter.MayContain(int64_t{1});
}

bool Use(Filters& filters, int64_t key) {
  return InsertAndFind(filters.standard, key) && InsertAndFind(filters.blocked, key) &&
         InsertAndFind(filters.split_block, key) && InsertAndFind(filters.cuckoo, key) &&
         InsertAndFind(filters.sectorized, key);
}

}  // namespace

#ifdef NEWER
bool UseWithNewerFlags(Filters& filters) { return Use(filters, 2); }
#else
// Checks that a function with its own target attribute can call the library's inline functions.
__attribute__((target("arch=haswell"))) bool UseOnHaswell(Filters& filters) {
  filters.blocked.Insert(3);
  return filters.blocked.MayContain(3) && filters.standard.MayContainHash(wormhash::Xxh64()(1)) &&
         wormhash::Worm(wormhash::Mx3::Mix(3)).Next(wormhash::OddRange::AtMost(9)) < 9;
}

int main() {
  Filters filters{decltype(Filters::standard)::ForCapacity(9, 1e-4).value(),
                  decltype(Filters::blocked)::ForCapacity(9, 1e-4).value(),
                  decltype(Filters::split_block)::ForCapacity(9, 1e-4).value(),
                  decltype(Filters::cuckoo)::ForCapacity(9, 1e-4).value(),
                  decltype(Filters::sectorized)::WithShape(512, 8).value()};
  if (!Use(filters, 1)) return 1;
  if (!__builtin_cpu_supports("avx512dq")) return 0;
  return UseWithNewerFlags(filters) && UseOnHaswell(filters) && filters.blocked.MayContain(2) &&
                 filters.split_block.MayContain(int64_t{2})
             ? 0
             : 1;
}
#endif
