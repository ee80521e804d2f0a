// Implements the methods of Filter that take keys: inserts, queries, counts and removals.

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
// These two return a NumPy array of bool, with one answer for each key.
nb::object AddKeysIfNew(SharedFilter& filter, nb::handle keys, std::optional<bool> nulls);
nb::object ContainsKeys(const SharedFilter& filter, nb::handle keys, int threads);
// Like ContainsKeys(), but returns (answers, list of warnings) instead of issuing the warnings.
nb::tuple ContainsKeysQuietly(const SharedFilter& filter, nb::handle keys);

// These are like AddKeys() and AddKeysIfNew(), with a count or a time for each key. They read all
// their arguments first, and change nothing if any row is invalid.
void AddKeysWithCounts(SharedFilter& filter, nb::handle keys, nb::handle counts);
void AddKeysAtTimes(SharedFilter& filter, nb::handle keys, nb::handle times);
nb::object AddKeysIfNewAtTimes(SharedFilter& filter, nb::handle keys, nb::handle times,
                               std::optional<bool> nulls);

// Returns the count of each key, as a NumPy array of uint64.
nb::object CountKeys(const SharedFilter& filter, nb::handle keys);
// Erases `keys`, and returns how many were present. An absent key that is a false positive erases
// some other key. If that is likely, throws and changes nothing, unless `force` is set. `counts`
// is None, or says how often to erase each key.
uint64_t RemoveKeys(SharedFilter& filter, nb::handle keys, bool force, nb::handle counts);

// Builds a filter that is sized for `keys`. Queues any warnings in `advisor` without issuing them.
AnyFilter BuildFrom(nb::handle keys, double fp_rate, const FilterType& type, int threads,
                    Advisor& advisor);

// Creates the PromiseWatch that detects overfilling, if there is none. Call before adding keys.
void StartWatch(SharedFilter& filter);

// Warns if the filter exceeds the false-positive rate that it was sized for. Also issues any other
// queued warnings.
void CheckPromise(SharedFilter& filter);

// Returns type slots that let CPython call `in` and add() directly, bypassing nanobind's dispatch.
// Keys that the fast path cannot handle are forwarded to the methods _contains and _add.
const PyType_Slot* FastSlots();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_OPERATIONS_H_
