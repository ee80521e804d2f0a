#include "wormhash/version.h"

// clang-format off
#include "wormhash/simd/targets.h"
#include "hwy/targets.h"
// clang-format on

#define WORMHASH_DOTTED(major, minor, patch) #major "." #minor "." #patch
#define WORMHASH_EXPAND_DOTTED(major, minor, patch) WORMHASH_DOTTED(major, minor, patch)

namespace wormhash {

const char* LinkedVersion() {
  return WORMHASH_EXPAND_DOTTED(WORMHASH_VERSION_MAJOR, WORMHASH_VERSION_MINOR,
                                WORMHASH_VERSION_PATCH);
}

const char* KernelsInUse() {
  const int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
  if ((usable & (HWY_AVX3 | (HWY_AVX3 - 1))) != 0) return "avx512";
  if ((usable & HWY_AVX2) != 0) return "avx2";
  return (usable & WORMHASH_NEON_TARGETS) != 0 ? "neon" : "portable";
}

}  // namespace wormhash
