// An array whose elements are not constructed.

#ifndef WORMHASH_INTERNAL_UNINITIALISED_H_
#define WORMHASH_INTERNAL_UNINITIALISED_H_

#include <cstddef>

namespace wormhash::internal {

// A plain array of string_views would be zeroed, which costs more than a short batch does. Being a
// member of a union, `of` is left as it is. Each element must be assigned before it is read.
template <typename T, size_t Size>
union Uninitialised {
  Uninitialised() {}
  T of[Size];
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_UNINITIALISED_H_
