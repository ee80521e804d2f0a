// Guards for code that must survive an exhausted heap without exceptions.

#ifndef WORMHASH_BASE_HEAP_H_
#define WORMHASH_BASE_HEAP_H_

#include <cstddef>
#include <cstdlib>

namespace wormhash::base {

// Returns whether the heap can supply `bytes` and a few small objects now. A failed `new` ends a
// program that has no exceptions, so code that reports a lack of memory asks this before it builds
// a message or a shared pointer.
inline bool HeapHasRoom(size_t bytes = 0) {
  constexpr size_t kForSmallObjects = 4096;
  // The variable is volatile so that the compiler cannot remove the pair of calls.
  void* volatile trial = std::malloc(bytes + kForSmallObjects);
  const bool has_room = trial != nullptr;
  std::free(trial);
  return has_room;
}

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_HEAP_H_
