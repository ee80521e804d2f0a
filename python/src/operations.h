// What a filter does with keys from Python.

#ifndef WORMHASH_PYTHON_SRC_OPERATIONS_H_
#define WORMHASH_PYTHON_SRC_OPERATIONS_H_

#include <optional>

#include "wormhash/python/src/runtime.h"
#include "wormhash/python/src/shared_filter.h"

namespace wormhash::python {

void AddKey(SharedFilter& filter, nb::handle key);
bool AddKeyIfNew(SharedFilter& filter, nb::handle key);
bool ContainsKey(const SharedFilter& filter, nb::handle key);
bool RemoveKey(SharedFilter& filter, nb::handle key);

uint64_t CountKey(const SharedFilter& filter, nb::handle key);

void CheckThreads(int threads);
void AddKeys(SharedFilter& filter, nb::handle keys, int threads = 1);
// These two give a NumPy array of bool.
nb::object AddKeysIfNew(SharedFilter& filter, nb::handle keys, std::optional<bool> nulls);
nb::object ContainsKeys(const SharedFilter& filter, nb::handle keys, int threads);
// Gives that array and a list of the warnings, which it does not issue.
nb::tuple ContainsKeysQuietly(const SharedFilter& filter, nb::handle keys);

// Gives a NumPy array of uint64.
nb::object CountKeys(const SharedFilter& filter, nb::handle keys);
// Returns the number of keys that were there. Without `force`, it refuses a removal that is unsafe.
uint64_t RemoveKeys(SharedFilter& filter, nb::handle keys, bool force);

// Queues its warnings with the advisor.
AnyFilter BuildFrom(nb::handle keys, double fp_rate, const FilterType& type, int threads,
                    Advisor& advisor);

// Starts the filter's watch, if that has not been done. It comes before a change that adds keys.
void StartWatch(SharedFilter& filter);

// Warns if the filter is past its promise, and of all else that its advisor has queued.
void CheckPromise(SharedFilter& filter);

// `in` and add(), as CPython calls them with nothing in between. All but the usual keys
// go on to the methods _contains and _add.
const PyType_Slot* FastSlots();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_OPERATIONS_H_
