#include "wormhash/python/src/stack.h"

#include <pthread.h>

#include <cstdint>

namespace wormhash::python {
namespace {

struct StackBounds {
  void* lowest = nullptr;
  size_t bytes = 0;
};

StackBounds BoundsOfThisThread() {
  StackBounds bounds;
#ifdef __linux__
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return {};
  if (pthread_attr_getstack(&attributes, &bounds.lowest, &bounds.bytes) != 0) bounds = {};
  pthread_attr_destroy(&attributes);
#endif
  return bounds;
}

}  // namespace

size_t StackLeft() {
  // The bounds are kept, because the C library reads a file to find those of the main thread.
  thread_local const StackBounds kBounds = BoundsOfThisThread();
  const uintptr_t left = reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) -
                         reinterpret_cast<uintptr_t>(kBounds.lowest);
  return left < kBounds.bytes ? left : SIZE_MAX;
}

}  // namespace wormhash::python
