// Reads CPython's objects. The stable ABI has only functions for this, and any other build reads
// the objects' fields, which is faster.

#ifndef WORMHASH_PYTHON_SRC_CPYTHON_H_
#define WORMHASH_PYTHON_SRC_CPYTHON_H_

#include <Python.h>

#include <cstddef>
#include <string_view>

namespace wormhash::python {

// Returns the UTF-8 of a str. If it has none, data() is null and an exception is set.
inline std::string_view TextOf(PyObject* str) {
#ifndef Py_LIMITED_API
  if (PyUnicode_IS_COMPACT_ASCII(str)) {
    return {static_cast<const char*>(PyUnicode_DATA(str)),
            static_cast<size_t>(PyUnicode_GET_LENGTH(str))};
  }
#endif
  Py_ssize_t size = 0;
  const char* text = PyUnicode_AsUTF8AndSize(str, &size);
  return {text, text == nullptr ? 0 : static_cast<size_t>(size)};
}

inline std::string_view BytesOf(PyObject* bytes) {
#ifdef Py_LIMITED_API
  return {PyBytes_AsString(bytes), static_cast<size_t>(Py_SIZE(bytes))};
#else
  return {PyBytes_AS_STRING(bytes), static_cast<size_t>(Py_SIZE(bytes))};
#endif
}

// Returns an item of a list or a tuple, without a new reference. `index` is below its Py_SIZE().
inline PyObject* ItemOf(PyObject* items, Py_ssize_t index) {
#ifdef Py_LIMITED_API
  return PyList_CheckExact(items) ? PyList_GetItem(items, index) : PyTuple_GetItem(items, index);
#else
  return PySequence_Fast_ITEMS(items)[index];
#endif
}

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_CPYTHON_H_
