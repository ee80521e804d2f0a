// Tests on the type of an argument, for the overloads that catch a mistake at compile time.

#ifndef WORMHASH_INTERNAL_ARGUMENTS_H_
#define WORMHASH_INTERNAL_ARGUMENTS_H_

#include <cstdint>
#include <iterator>
#include <string>
#include <type_traits>
#include <utility>

#include "wormhash/internal/inline.h"

namespace wormhash::internal {

// A container owns its elements, and shows that by making them const when it is const itself. A
// span does not, so a temporary span is safe to refer through.
template <typename Range, typename = void>
inline constexpr bool kOwnsElements = false;
template <typename Range>
inline constexpr bool
    kOwnsElements<Range, std::void_t<decltype(std::data(std::declval<Range&>()))>> =
        !std::is_same_v<decltype(std::data(std::declval<Range&>())),
                        decltype(std::data(std::declval<const Range&>()))>;

// This enables an overload whose forwarding reference took a container that is about to end.
template <typename Range>
using IfExpiringContainer =
    std::enable_if_t<!std::is_reference_v<Range> && kOwnsElements<std::remove_const_t<Range>>, int>;

// This enables an overload whose forwarding reference took a std::string that is about to end.
template <typename Text>
using IfExpiringString =
    std::enable_if_t<std::is_same_v<std::remove_const_t<Text>, std::string>, int>;

// These enable the overloads for a hash of fewer than 64 bits. A literal such as 0 is a temporary
// int, so an int counts only as a variable, which a forwarding reference can tell.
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

// Defines overloads of Name(uint64_t hash) that work as it does, with a warning from the compiler.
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
