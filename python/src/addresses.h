// Polars exports a column of Python objects to Arrow as the objects' addresses, in a binary column
// whose schema has no mark. Only the values can show what they are.

#ifndef WORMHASH_PYTHON_SRC_ADDRESSES_H_
#define WORMHASH_PYTHON_SRC_ADDRESSES_H_

#include <string_view>

#include "wormhash/key_column.h"

namespace wormhash::python {

// Returns a warning if the first keys of a column of bytes are all addresses of this process's
// memory, and else an empty string. The text is never freed.
std::string_view DoubtOfAddresses(const KeyColumn& bytes);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ADDRESSES_H_
