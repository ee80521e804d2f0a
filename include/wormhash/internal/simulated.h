// Adapts a user's scheme or filter to the plain functions that the compiled simulator calls.

#ifndef WORMHASH_INTERNAL_SIMULATED_H_
#define WORMHASH_INTERNAL_SIMULATED_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>

#include "absl/types/span.h"

namespace wormhash::internal {

template <typename Scheme>
inline constexpr bool kIsScheme =
    std::is_invocable_v<const Scheme&, uint64_t, uint64_t, absl::Span<uint64_t>>;

// A BatchScheme writes `count` indices for each of `hashes`. Those of hashes[i] start at
// indices[i * count].
using BatchScheme = std::function<void(absl::Span<const uint64_t> hashes, uint64_t bits,
                                       size_t count, uint64_t* indices)>;

// A query tests this many probes first. In a half-full filter, they reject 7 absent keys in 8.
inline constexpr size_t kFirstProbes = 3;

// Returns a loop around `scheme`, which must outlive the result. The scheme is inlined into the
// loop, so a whole batch of hashes costs one indirect call.
template <typename Scheme>
BatchScheme InBatches(const Scheme& scheme) {
  return
      [&scheme](absl::Span<const uint64_t> hashes, uint64_t bits, size_t count, uint64_t* indices) {
        const auto loop = [&](auto length) {
          for (const uint64_t hash : hashes) {
            scheme(uint64_t{hash}, uint64_t{bits}, absl::Span<uint64_t>(indices, length));
            indices += length;
          }
        };
        // A constant length lets the compiler unroll the scheme's own loop.
        if (count == kFirstProbes) return loop(std::integral_constant<size_t, kFirstProbes>());
        loop(count);
      };
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_SIMULATED_H_
