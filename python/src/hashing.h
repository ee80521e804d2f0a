// Implements the Python functions wormhash.hash() and wormhash.indices().

#ifndef WORMHASH_PYTHON_SRC_HASHING_H_
#define WORMHASH_PYTHON_SRC_HASHING_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/filter_type.h"
#include "wormhash/python/src/advisor.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

// These return a NumPy array of uint64. They convert `keys` as an insert into a filter of `type`
// would, with the same warnings. They also warn of whole floats mixed with NaNs, which is what
// pandas makes of an integer column with missing values.
nb::object HashesOf(nb::handle keys, const FilterType& type, Advisor& advisor);
nb::object IndicesOf(nb::handle keys, const FilterType& type, Advisor& advisor, uint64_t size,
                     size_t count);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_HASHING_H_
