// The structures of Apache Arrow's C data and C stream interfaces. Their layout is fixed, so no
// Arrow library is needed. See https://arrow.apache.org/docs/format/CDataInterface.html

#ifndef WORMHASH_PYTHON_SRC_ARROW_ABI_H_
#define WORMHASH_PYTHON_SRC_ARROW_ABI_H_

#include <cstdint>

namespace wormhash::python {

struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  int64_t flags;
  int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  int64_t length;
  int64_t null_count;  // -1 if it is unknown.
  int64_t offset;
  int64_t n_buffers;
  int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
  int (*get_next)(ArrowArrayStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ARROW_ABI_H_
