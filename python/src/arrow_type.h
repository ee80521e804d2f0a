// Describes the Arrow data types whose values can be used as keys.

#ifndef WORMHASH_PYTHON_SRC_ARROW_TYPE_H_
#define WORMHASH_PYTHON_SRC_ARROW_TYPE_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "wormhash/python/src/arrow_abi.h"
#include "wormhash/python/src/piece.h"

namespace wormhash::python {

struct ArrowType {
  // How the values are laid out in memory. A KeyColumn can read the first three layouts in place.
  enum Storage { kNumbers, kOffsets, kFixedWidth, kViews, kHalves, kBoolBits, kBoolBytes, kNulls };

  // Returns the type that `schema` describes. Throws TypeError if its values cannot be keys.
  static ArrowType Of(const ArrowSchema& schema);

  bool holds_numbers() const { return sort == kIntegers || sort == kFloats; }
  // Returns the size in bytes of a number after copying, which widens a 16-bit float to 32 bits.
  size_t copied_width() const { return storage == kHalves ? sizeof(float) : width; }

  Storage storage;
  Sort sort;
  size_t width;       // The size in bytes of one value, string offset or string view.
  char letter = 'u';  // For numbers: 'i' if signed, 'u' if unsigned, 'f' if floating-point.
};

// Returns the name of the schema's extension type, or an empty string.
absl::string_view ExtensionOf(const ArrowSchema& schema);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ARROW_TYPE_H_
