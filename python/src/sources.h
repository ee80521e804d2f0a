// The ways that keys come from Python. Each gives its rows in order, as columns that
// last only for the call, and may throw.

#ifndef WORMHASH_PYTHON_SRC_SOURCES_H_
#define WORMHASH_PYTHON_SRC_SOURCES_H_

#include "wormhash/python/src/piece.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

// Takes one key as it is, or returns false if that key must be made into a piece.
using TakeAlone = absl::FunctionRef<bool(PyObject*)>;

// Reads anything that holds many keys. An iterator may wait for a key, or move a filter's clock,
// between two keys. With `take_alone`, each of its keys is given before the next is asked for, and
// so gets its own time.
void ReadKeys(nb::handle keys, TakePiece take, const TakeAlone* take_alone = nullptr);

// One key.
void ReadKey(nb::handle key, TakePiece take);

// An iterable of keys. If it or one of them fails, the earlier ones are still given.
void ReadObjects(nb::handle keys, TakePiece take, const TakeAlone* take_alone = nullptr);

// Capsules of the Arrow PyCapsule interface.
void ReadArrowArray(nb::handle schema, nb::handle array, TakePiece take);
void ReadArrowStream(nb::handle stream, TakePiece take);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_SOURCES_H_
