// Type traits for the overloads that catch a wrong argument at compile time.

#ifndef WORMHASH_INTERNAL_ARGUMENTS_H_
#define WORMHASH_INTERNAL_ARGUMENTS_H_

#include <cstdint>
#include <iterator>
#include <string>
#include <type_traits>
#include <utility>

#include "wormhash/internal/inline.h"

namespace wormhash::internal {

// True if `Range` owns its elements, as a container does and a span does not. The test is whether
// the elements of a const `Range` are const. Ownership matters because a pointer into a temporary
// container would dangle.
template <typename Range, typename = void>
inline constexpr bool kOwnsElements = false;
template <typename Range>
inline constexpr bool
    kOwnsElements<Range, std::void_t<decltype(std::data(std::declval<Range&>()))>> =
        !std::is_same_v<decltype(std::data(std::declval<Range&>())),
                        decltype(std::data(std::declval<const Range&>()))>;

// Enables an overload only if its forwarding reference is bound to an rvalue container.
template <typename Range>
using IfExpiringContainer =
    std::enable_if_t<!std::is_reference_v<Range> && kOwnsElements<std::remove_const_t<Range>>, int>;

// Enables an overload only if its forwarding reference is bound to an rvalue std::string.
template <typename Text>
using IfExpiringString =
    std::enable_if_t<std::is_same_v<std::remove_const_t<Text>, std::string>, int>;

// These two enable the overloads that warn about a hash of fewer than 64 bits. The type `int` is a
// special case: an `int` variable causes the warning, but a literal such as 0 must not.
template <typename Hash>
using IfNarrowHash =
    std::enable_if_t<std::is_integral_v<Hash> && (sizeof(Hash) < sizeof(uint64_t)) &&
                         !std::is_same_v<Hash, int>,
                     int>;
template <typename Hash>
using IfIntVariable =
    std::enable_if_t<std::is_same_v<Hash, int&> || std::is_same_v<Hash, const int&>, int>;

}  // namespace wormhash::internal

#define WORMHASH_NARROW_HASH                                                                    \
  [[deprecated(                                                                                 \
      "a hash must be mixed over all 64 bits, or nearly every query passes; give the narrower " \
      "value as a key instead, to Insert() or Add() and to MayContain()")]]

// Defines overloads of Name(uint64_t hash) for narrower integers. They forward to that function,
// but cause a compiler warning.
#define WORMHASH_WARN_OF_NARROW_HASH(Result, Name)               \
  template <typename Hash, internal::IfNarrowHash<Hash> = 0>     \
  WORMHASH_NARROW_HASH WORMHASH_ENTRY Result Name(Hash hash) {   \
    return Name(static_cast<uint64_t>(hash));                    \
  }                                                              \
  template <typename Hash, internal::IfIntVariable<Hash> = 0>    \
  WORMHASH_NARROW_HASH WORMHASH_ENTRY Result Name(Hash&& hash) { \
    return Name(static_cast<uint64_t>(hash));                    \
  }

#endif  // WORMHASH_INTERNAL_ARGUMENTS_H_
