// Readers for each type of Python input. Each reader passes the keys to `take` in order, as Pieces
// that are valid only during that call to `take`. Any reader may throw.

#ifndef WORMHASH_PYTHON_SRC_SOURCES_H_
#define WORMHASH_PYTHON_SRC_SOURCES_H_

#include "wormhash/python/src/piece.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

// A callback that processes one key directly, or returns false if the key must go into a Piece.
using TakeAlone = absl::FunctionRef<bool(PyObject*)>;

// Reads any collection of keys: an iterable, a NumPy array, or a column or table of pandas or
// Arrow.
//
// An expiring filter passes `take_alone`. Each key of an iterator is then processed before the next
// is read, so that the key is stamped with the time at which it arrived.
void ReadKeys(nb::handle keys, TakePiece take, const TakeAlone* take_alone = nullptr);

// Reads a single key.
void ReadKey(nb::handle key, TakePiece take);

// Reads an iterable of Python objects. If the iteration fails or a key is invalid, the earlier keys
// are still passed to `take` before the exception propagates.
void ReadObjects(nb::handle keys, TakePiece take, const TakeAlone* take_alone = nullptr);

// These read the capsules that __arrow_c_array__() and __arrow_c_stream__() return.
void ReadArrowArray(nb::handle schema, nb::handle array, TakePiece take);
void ReadArrowStream(nb::handle stream, TakePiece take);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_SOURCES_H_
