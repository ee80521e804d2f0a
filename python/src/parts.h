// Joins several columns into keys of several parts.

#ifndef WORMHASH_PYTHON_SRC_PARTS_H_
#define WORMHASH_PYTHON_SRC_PARTS_H_

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "wormhash/python/src/piece.h"

namespace wormhash::python {

// Passes the `rows` rows of column number `index` that start at row `first` to `take`, in any
// number of pieces.
using ReadPart = absl::FunctionRef<void(size_t index, size_t first, size_t rows, TakePiece take)>;

// Passes `rows` keys to `take`. Each has `parts` parts, which `read` supplies. A key of one part is
// that part. Throws if a part has parts of its own, or if a column has another number of rows.
void JoinParts(size_t parts, size_t rows, ReadPart read, TakePiece take);

[[noreturn]] void RefuseNestedParts();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_PARTS_H_
