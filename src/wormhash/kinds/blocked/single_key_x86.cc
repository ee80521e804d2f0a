// Out-of-line AVX2 and AVX-512 functions that insert or query one key in a blocked Bloom filter.
// They serve callers that are compiled without those instructions, and so cannot inline the code.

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
