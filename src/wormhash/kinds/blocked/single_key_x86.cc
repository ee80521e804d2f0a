// Single-key operations of the blocked Bloom filter, for callers compiled without AVX2 or AVX-512.

#include "wormhash/internal/layouts/blocked.h"

#if defined(__x86_64__)
#include "wormhash/internal/layouts/blocked_x86.h"

namespace wormhash::internal {

__attribute__((target("avx512f,avx512dq"))) void CallBlockInsertAvx512(uint64_t* block,
                                                                       uint64_t state, int probes) {
  BlockInsertAvx512(block, state, probes);
}

__attribute__((target("avx512f,avx512dq"))) bool CallBlockContainsAvx512(const uint64_t* block,
                                                                         uint64_t state,
                                                                         int probes) {
  return BlockContainsAvx512(block, state, probes);
}

__attribute__((target("avx2"))) bool CallBlockContainsAvx2(const uint64_t* block, uint64_t state,
                                                           int probes) {
  return BlockContainsAvx2(block, state, probes);
}

}  // namespace wormhash::internal
#endif
