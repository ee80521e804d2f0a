// Chooses, at run time, how new a set of instructions the batch code may use.
//
// Highway has a chooser of its own, which this library does not use. That chooser's state and its
// inline functions are shared by the whole program, although they depend on each file's list of
// instruction sets. Another user of Highway could therefore choose a kernel that we do not have.

#ifndef WORMHASH_SIMD_LEVEL_H_
#define WORMHASH_SIMD_LEVEL_H_

#include <atomic>
#include <cstddef>

namespace wormhash::internal {

// kBaseline is whatever the compiler's flags guarantee. On ARM that includes NEON.
enum class SimdLevel { kNotChosen, kBaseline, kAvx2, kAvx512 };

// Returns the highest level that this processor and its operating system support. The features are
// those that Highway lets the compiler use at each level. F16C is not checked, since Clang 14 has
// no name for it and every processor with AVX2 and FMA has it.
inline SimdLevel LevelOfProcessor() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") &&
                        __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                          __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (has_avx2) return has_avx512 ? SimdLevel::kAvx512 : SimdLevel::kAvx2;
#endif
  return SimdLevel::kBaseline;
}

// The level in use. Tests and benchmarks may store any level up to LevelOfProcessor() here, or
// kNotChosen to return to that level.
inline std::atomic<SimdLevel> simd_level{SimdLevel::kNotChosen};

[[gnu::noinline, gnu::cold]] inline SimdLevel ChooseLevel() {
  const SimdLevel level = LevelOfProcessor();
  simd_level.store(level, std::memory_order_relaxed);
  return level;
}

// Returns the template argument that belongs to the level in use.
template <auto Baseline, auto Avx2, auto Avx512>
inline auto ForLevelInUse() {
  static constexpr decltype(Baseline) kChoices[] = {Baseline, Baseline, Avx2, Avx512};
  SimdLevel level = simd_level.load(std::memory_order_relaxed);
  if (level == SimdLevel::kNotChosen) level = ChooseLevel();
  return kChoices[static_cast<size_t>(level)];
}

}  // namespace wormhash::internal

#endif  // WORMHASH_SIMD_LEVEL_H_
