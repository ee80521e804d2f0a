// Reads the Python objects that are neither strings, floats nor integers of up to 64 bits.

#ifndef WORMHASH_PYTHON_SRC_VALUES_H_
#define WORMHASH_PYTHON_SRC_VALUES_H_

#include <cstdint>
#include <string_view>

#include "wormhash/python/src/piece.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

// Looks up the classes that the functions below recognise. Call it once, when the module loads.
void ImportValueTypes();

// These test for the exact classes datetime.date, datetime.datetime and decimal.Decimal. A subclass
// may mean something else, as pandas.Timestamp and pandas.NaT do, so Plain() converts it.
bool IsDate(PyObject* key);
bool IsDatetime(PyObject* key);
bool IsDecimal(PyObject* key);

// These return the days, or the microseconds, since the start of 1970 in UTC. A datetime without a
// zone is taken as UTC.
int64_t DaysOf(PyObject* date);
int64_t MicrosecondsOf(PyObject* datetime);

// Returns the type of the dates or timestamps whose NumPy unit is `name`, such as "[ms]".
NumberType TimeTypeNamed(std::string_view name);

// Returns the result of plain_key(key), which _inputs.py defines.
nb::object Plain(PyObject* key);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_VALUES_H_
