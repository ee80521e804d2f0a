// Python bindings for the file lock that wormhash.updating() holds while it changes a filter file.

#ifndef WORMHASH_PYTHON_SRC_FILE_LOCK_H_
#define WORMHASH_PYTHON_SRC_FILE_LOCK_H_

#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

// Adds the Python class _FileLock to `module`.
void DefineFileLock(nb::module_& module);

// Returns whether any _FileLock of this process holds its lock.
bool IsAnyFileLocked();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_FILE_LOCK_H_
