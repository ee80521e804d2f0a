// Single-key operations of the sectorized Bloom filter, for callers compiled without AVX2.

#include "wormhash/internal/layouts/sectorized.h"

#if defined(__x86_64__)
#include "wormhash/internal/layouts/sectorized_called.h"
#include "wormhash/internal/layouts/sectorized_x86.h"

namespace wormhash::internal {
namespace {

template <int Probes>
__attribute__((target("avx2"))) void InsertAvx2(uint64_t* block, uint64_t first) {
  Avx2Sectors<Probes>::Insert(block, first);
}

template <int Probes>
__attribute__((target("avx2"))) bool ContainsAvx2(const uint64_t* block, uint64_t first) {
  return Avx2Sectors<Probes>::Contains(block, first);
}

template <int Probes>
void InsertPlain(uint64_t* block, uint64_t first) {
  PlainSectors<Probes>::Insert(block, first);
}

template <int Probes>
bool ContainsPlain(const uint64_t* block, uint64_t first) {
  return PlainSectors<Probes>::Contains(block, first);
}

template <int... Probes>
void UseAvx2() {
  ((sector_inserts[Probes / 8] = InsertAvx2<Probes>), ...);
  ((sector_queries[Probes / 8] = ContainsAvx2<Probes>), ...);
}

// Switches the function tables to AVX2 if the processor has it. Priority 101 is the earliest
// allowed, so this runs before a user's static initialisers can start threads that read the tables.
__attribute__((constructor(101))) void ChooseSectorCode() {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2")) UseAvx2<4, 8, 16>();
}

}  // namespace

void (*sector_inserts[3])(uint64_t*, uint64_t) = {InsertPlain<4>, InsertPlain<8>, InsertPlain<16>};
bool (*sector_queries[3])(const uint64_t*, uint64_t) = {ContainsPlain<4>, ContainsPlain<8>,
                                                        ContainsPlain<16>};

}  // namespace wormhash::internal
#endif
