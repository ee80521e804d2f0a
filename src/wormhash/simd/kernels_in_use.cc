#include <cstdint>

#include "wormhash/simd/targets.h"
#include "wormhash/version.h"

namespace wormhash {

const char* KernelsInUse() {
  const int64_t target = WORMHASH_DISPATCHED_TARGET;
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_AVX2) return "avx2";
  return (target & WORMHASH_NEON_TARGETS) != 0 ? "neon" : "portable";
}

}  // namespace wormhash
