// Adapts a user's scheme or filter to the plain functions that the compiled simulator calls.

#ifndef WORMHASH_INTERNAL_SIMULATED_H_
#define WORMHASH_INTERNAL_SIMULATED_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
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

// Returns a loop around `scheme`, which can be inlined into the loop. A whole batch of hashes then
// costs one indirect call.
template <typename Scheme>
BatchScheme InBatches(Scheme scheme) {
  return
      [scheme](absl::Span<const uint64_t> hashes, uint64_t bits, size_t count, uint64_t* indices) {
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

using StringKeys = std::vector<std::string>;
using FilterQuery = std::function<bool(const std::string&)>;
using FilterMaker = std::function<absl::StatusOr<FilterQuery>(const StringKeys&)>;

template <typename Made>
inline constexpr bool kIsStatusOr = false;
template <typename Made>
inline constexpr bool kIsStatusOr<absl::StatusOr<Made>> = true;

template <typename Made, typename = void>
inline constexpr bool kHasMayContain = false;
template <typename Made>
inline constexpr bool
    kHasMayContain<Made, std::void_t<decltype(std::declval<Made&>().MayContain(std::string()))>> =
        true;

template <typename Made, typename = void>
inline constexpr bool kPointsToFilter = false;
template <typename Made>
inline constexpr bool kPointsToFilter<Made, std::void_t<typename Made::element_type>> =
    kHasMayContain<typename Made::element_type>;

// Returns a function that owns `made` and queries it. A std::function must be copyable and a filter
// need not be, so the filter is held by a shared pointer.
template <typename Made>
absl::StatusOr<FilterQuery> QueryOf(Made made) {
  if constexpr (kIsStatusOr<Made>) {
    if (!made.ok()) return made.status();
    return QueryOf(*std::move(made));
  } else if constexpr (kPointsToFilter<Made>) {
    if (made == nullptr) return absl::InvalidArgumentError("make_filter returned a null pointer");
    return QueryOf(
        [filter = std::move(made)](const std::string& key) { return filter->MayContain(key); });
  } else {
    static_assert(
        kHasMayContain<Made> || std::is_invocable_r_v<bool, Made&, const std::string&>,
        "make_filter(keys) must return a filter with a member MayContain(const std::string& key), "
        "or a function bool(const std::string& key) that owns your filter and queries it");
    return FilterQuery([filter = std::make_shared<Made>(std::move(made))](const std::string& key) {
      if constexpr (kHasMayContain<Made>) {
        return static_cast<bool>(filter->MayContain(key));
      } else if constexpr (std::is_invocable_r_v<bool, Made&, const std::string&>) {
        return static_cast<bool>((*filter)(key));
      } else {
        return false;  // This branch keeps the static_assert's error the only one.
      }
    });
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_SIMULATED_H_
