// Accessors for CPython objects. A build for the stable ABI must call CPython's functions. Any
// other build reads the objects' fields directly, which is faster.

#ifndef WORMHASH_PYTHON_SRC_CPYTHON_H_
#define WORMHASH_PYTHON_SRC_CPYTHON_H_

#include <Python.h>

#include <cstddef>
#include <string_view>

namespace wormhash::python {

// Returns `str` as UTF-8. If it cannot be encoded, data() is null and a Python exception is set.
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

// Returns a borrowed reference to an item of a list or tuple. `index` must be below Py_SIZE(items).
inline PyObject* ItemOf(PyObject* items, Py_ssize_t index) {
#ifdef Py_LIMITED_API
  return PyList_CheckExact(items) ? PyList_GetItem(items, index) : PyTuple_GetItem(items, index);
#else
  return PySequence_Fast_ITEMS(items)[index];
#endif
}

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_CPYTHON_H_
