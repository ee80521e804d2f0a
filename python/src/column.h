// A piece of a batch, wherever it came from. Unlike a KeyColumn, it can be read, which
// applying a filter's form of keys needs. Nothing here touches Python.

#ifndef WORMHASH_PYTHON_SRC_COLUMN_H_
#define WORMHASH_PYTHON_SRC_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "wormhash/filter_type.h"
#include "wormhash/key_column.h"

namespace wormhash::python {

struct Column {
  enum Layout { kSigned, kUnsigned, kFloating, kOffsets, kFixedWidth, kViews };

  static Column OfViews(const std::string_view* views, size_t rows, bool is_text) {
    return {kViews, sizeof(std::string_view), views, rows, is_text};
  }

  bool holds_numbers() const { return layout <= kFloating; }
  bool IsValid(size_t row) const {
    const size_t bit = validity_offset + row;
    return validity == nullptr || (validity[bit / 8] >> bit % 8 & 1) != 0;
  }
  const char* ValueAt(size_t row) const { return static_cast<const char*>(values) + row * width; }
  std::string_view StringAt(size_t row) const;
  Column Slice(size_t first, size_t count) const;
  KeyColumn Keys() const;

  // Calls visit(numbers), with a span of their own type.
  template <typename Visit>
  auto VisitNumbers(Visit visit) const {
    const auto as = [&](auto zero) {
      return visit(absl::MakeConstSpan(static_cast<const decltype(zero)*>(values), rows));
    };
    if (layout == kFloating) return width == 4 ? as(float{}) : as(double{});
    if (layout == kSigned)
      return width == 1   ? as(int8_t{})
             : width == 2 ? as(int16_t{})
             : width == 4 ? as(int32_t{})
                          : as(int64_t{});
    return width == 1   ? as(uint8_t{})
           : width == 2 ? as(uint16_t{})
           : width == 4 ? as(uint32_t{})
                        : as(uint64_t{});
  }

  Layout layout = kSigned;
  size_t width = 8;  // The bytes of a value or an offset.
  const void* values = nullptr;
  size_t rows = 0;
  bool is_text = false;     // Rather than bytes.
  std::string_view text{};  // What offsets point into.
  const uint8_t* validity = nullptr;
  size_t validity_offset = 0;
};

using TakeColumn = absl::FunctionRef<void(const Column&)>;

// The rows of a piece that must be copied. Those that need not be go in larger pieces.
inline constexpr size_t kCopiedRows = 1 << 16;

// Gives a column in pieces that are quick enough to be interrupted between.
void TakeInPieces(const Column& column, size_t rows, TakeColumn take);

// Turns values into the keys that a filter of this type has.
class KeyMaker {
 public:
  explicit KeyMaker(const FilterType& type);

  // Whether these need no conversion, and the hasher takes them all.
  bool takes_strings_as_they_are() const { return form_ == KeyForm(); }
  bool takes_integers_as_they_are() const {
    return takes_any_number_ || form_.type == KeyForm::kInt64;
  }

  // The result lasts until the next call. Throws if a value is no such key.
  KeyColumn KeysOf(const Column& column);

 private:
  KeyColumn FromStrings(const Column& column);
  KeyColumn FromNumbers(const Column& column);
  template <typename Number>
  KeyColumn Convert(const Column& column);

  KeyForm form_;
  bool takes_any_number_;
  KeyParser parser_;
  std::vector<std::string_view> texts_;
  std::vector<uint64_t> words_;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_COLUMN_H_
