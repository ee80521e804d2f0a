// What every benchmark program does around the calls that it times.

#ifndef WORMHASH_BENCH_LOOPS_H_
#define WORMHASH_BENCH_LOOPS_H_

#include <chrono>
#include <cstddef>
#include <fstream>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/types/span.h"
#include "wormhash/simd/level.h"

namespace wormhash::bench {

// Makes the library use the best kernels that this build allows. A build for AVX2 uses only the
// AVX2 kernels, to imitate a processor without AVX-512.
inline void UseAllowedLevel() {
#if defined(__AVX2__) && !defined(__AVX512F__)
  internal::simd_level = internal::SimdLevel::kAvx2;
#else
  internal::simd_level = internal::LevelOfProcessor();
#endif
}

// Returns the processor's name as Linux reports it.
inline std::string ProcessorName() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (absl::StartsWith(line, "model name"))
      return std::string(absl::StripAsciiWhitespace(line.substr(line.find(':') + 1)));
  }
  return "an unnamed processor";
}

// Runs `pass` untimed. One run does not bring a large filter back into the L3 cache after a rival
// has pushed it out, so a short pass is repeated.
template <typename Pass>
void WarmUp(const Pass& pass) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(10);
  int runs = 0;
  do {
    pass();
  } while (++runs < 8 && std::chrono::steady_clock::now() < until);
}

// Calls call(key) for each key, and returns the number of keys. No call depends on the previous
// result, and the empty asm statement keeps the compiler from vectorising the loop.
template <typename Key, typename Call>
__attribute__((noinline)) size_t OneByOne(absl::Span<const Key> keys, Call call) {
  size_t sum = 0;
  for (const Key& key : keys) {
    sum += static_cast<size_t>(call(key));
    asm volatile("" : "+r"(sum));
  }
  return keys.size();
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_LOOPS_H_
