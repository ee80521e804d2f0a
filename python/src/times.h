// Converts Python's times to readings of an expiring filter's clock.

#ifndef WORMHASH_PYTHON_SRC_TIMES_H_
#define WORMHASH_PYTHON_SRC_TIMES_H_

#include <cstdint>
#include <vector>

#include "wormhash/python/src/advisor.h"
#include "wormhash/python/src/runtime.h"
#include "wormhash/window.h"

namespace wormhash::python {

// Both functions throw ValueError if `window` is measured by the system clock.

// Converts the argument of advance_to() or reset_clock(), for a clock that stands at `now`.
uint64_t TimeOf(nb::handle time, Window window, uint64_t now);

// Converts a column or an iterable of times. A null becomes Window::kNoTime. Queues any warning
// in `advisor`.
std::vector<uint64_t> TimesOf(nb::handle times, Window window, Advisor& advisor);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_TIMES_H_
