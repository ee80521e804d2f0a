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

  static ArrowType OfNumbers(Storage storage, NumberType number) {
    return {storage, number.sort(), storage == kHalves ? 2 : number.width, number};
  }

  bool holds_numbers() const { return number.width != 0; }

  Storage storage;
  Sort sort;
  size_t width;  // The size in bytes of one value, string offset or string view.
  // For any values but strings, their type after copying, which widens a 16-bit float to 32 bits.
  NumberType number{};
};

// Returns the name of the schema's extension type, or an empty string.
absl::string_view ExtensionOf(const ArrowSchema& schema);

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ARROW_TYPE_H_
