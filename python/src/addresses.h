// Polars exports a column of Python objects to Arrow as a binary column of the objects' addresses.
// The schema does not say that they are addresses, so only the values can reveal it.

#ifndef WORMHASH_PYTHON_SRC_ADDRESSES_H_
#define WORMHASH_PYTHON_SRC_ADDRESSES_H_

#include <string_view>

#include "wormhash/key_column.h"

namespace wormhash::python {

// Returns a warning (a static string) if the first keys in `bytes` all look like addresses in this
// process's memory. Otherwise returns an empty string.
std::string_view DoubtOfAddresses(const KeyColumn& bytes);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ADDRESSES_H_
