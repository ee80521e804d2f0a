// Tells how much of the calling thread's stack is still free.

#ifndef WORMHASH_PYTHON_SRC_STACK_H_
#define WORMHASH_PYTHON_SRC_STACK_H_

#include <cstddef>

namespace wormhash::python {

// Returns the number of bytes by which the stack can still grow. Returns SIZE_MAX if that is not
// known, as on systems other than Linux, or in a coroutine that has a stack of its own.
size_t StackLeft();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_STACK_H_
