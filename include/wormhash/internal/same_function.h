// Decides whether two objects of a user's hash functor type compute the same function. The type
// need not have operator==. Without it, the objects are compared by their bytes, or by their
// results on a few sample keys.

#ifndef WORMHASH_INTERNAL_SAME_FUNCTION_H_
#define WORMHASH_INTERNAL_SAME_FUNCTION_H_

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "wormhash/internal/export.h"

namespace wormhash::internal {

template <typename T, typename = void>
inline constexpr bool kIsComparable = false;
template <typename T>
inline constexpr bool
    kIsComparable<T, std::void_t<decltype(std::declval<const T&>() == std::declval<const T&>())>> =
        true;

template <typename Result, typename Class, typename Key>
std::decay_t<Key> ArgumentOf(Result (Class::*)(Key) const);

// KeyOf<Hash>::Type is the parameter type of Hash's call operator. It is void if that operator is a
// template or is overloaded.
template <typename Hash, typename = void>
struct KeyOf {
  using Type = void;
};
template <typename Hash>
struct KeyOf<Hash, std::void_t<decltype(ArgumentOf(&Hash::operator()))>> {
  using Type = decltype(ArgumentOf(&Hash::operator()));
};

// Returns whether `a` and `b` appear to compute the same function. Returns false if the type offers
// no way to tell.
template <typename Hash>
bool IsSameFunction(const Hash& a, const Hash& b) {
  using Key = typename KeyOf<Hash>::Type;
  if constexpr (std::is_empty_v<Hash>) {
    return true;
  } else if constexpr (kIsComparable<Hash>) {
    return a == b;
  } else {
    if constexpr (std::is_trivially_copyable_v<Hash>) {
      // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal bytes are proof enough.
      if (std::memcmp(&a, &b, sizeof(Hash)) == 0) return true;
      if (std::has_unique_object_representations_v<Hash>) return false;
    }
    const auto agree = [&](const auto&... keys) { return ((a(keys) == b(keys)) && ...); };
    if constexpr (std::is_arithmetic_v<Key>) {
      return agree(Key(0), Key(1), Key(101));
    } else if constexpr (std::is_convertible_v<const char*, Key>) {
      return agree(Key(""), Key("a"), Key(" A longer Key, 123 "));
    } else if constexpr (std::is_class_v<Key> && std::is_default_constructible_v<Key>) {
      return agree(Key());
    } else {
      return false;
    }
  }
}

// Returns a new unique id. A hasher takes one when it is constructed and its copies keep it, so two
// hashers with equal ids are known to compute the same function.
WORMHASH_EXPORT uint64_t NewLineage();

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_SAME_FUNCTION_H_
