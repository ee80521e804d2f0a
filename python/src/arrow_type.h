// The Arrow types whose values are keys.

#ifndef WORMHASH_PYTHON_SRC_ARROW_TYPE_H_
#define WORMHASH_PYTHON_SRC_ARROW_TYPE_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "wormhash/python/src/arrow_abi.h"
#include "wormhash/python/src/piece.h"

namespace wormhash::python {

struct ArrowType {
  // The first three lie in memory as a KeyColumn does.
  enum Storage { kNumbers, kOffsets, kFixedWidth, kViews, kHalves, kBoolBits, kBoolBytes, kNulls };

  // Throws TypeError for any other type.
  static ArrowType Of(const ArrowSchema& schema);

  bool holds_numbers() const { return sort == kIntegers || sort == kFloats; }
  // The bytes of a number once it is copied. A 16-bit float is widened.
  size_t copied_width() const { return storage == kHalves ? sizeof(float) : width; }

  Storage storage;
  Sort sort;
  size_t width;       // The bytes of a value, an offset or a view.
  char letter = 'u';  // For numbers, as NumbersAt() takes it.
};

// Returns the name of the schema's extension type, or an empty string.
absl::string_view ExtensionOf(const ArrowSchema& schema);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ARROW_TYPE_H_
