#include "wormhash/bloom/bloom_store.h"

#include <cmath>
#include <limits>

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/bloom/bloom_store.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

// This is compiled for each instruction set, because only the newer ones have a hardware popcount.
uint64_t CountSetBits(const void* words, size_t count) {
  uint64_t set = 0;
  for (size_t i = 0; i < count; ++i)
    set += hwy::PopCount(LoadWord(static_cast<const char*>(words) + 8 * i));
  return set;
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

uint64_t CountSetBits(const void* words, size_t count) {
  return WORMHASH_DISPATCH(CountSetBits)(words, count);
}

double KeysFromSetBits(const Payload& payload, uint64_t usable, double chance) {
  const uint64_t set = CountSetBits(payload.words, payload.size);
  if (set == 0) return 0;
  if (set >= usable) return std::numeric_limits<double>::infinity();
  return std::log1p(-static_cast<double>(set) / static_cast<double>(usable)) / std::log1p(-chance);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
