#include "wormhash/version.h"

// clang-format off
#include "wormhash/simd/targets.h"
#include "hwy/targets.h"
// clang-format on

namespace wormhash {

const char* KernelsInUse() {
  const int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
  if ((usable & (HWY_AVX3 | (HWY_AVX3 - 1))) != 0) return "avx512";
  if ((usable & HWY_AVX2) != 0) return "avx2";
  return (usable & WORMHASH_NEON_TARGETS) != 0 ? "neon" : "portable";
}

}  // namespace wormhash
