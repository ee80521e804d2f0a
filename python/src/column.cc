#include "python/src/column.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "python/src/runtime.h"

namespace wormhash::python {

std::string_view Column::StringAt(size_t row) const {
  if (layout == kViews) return static_cast<const std::string_view*>(values)[row];
  if (layout == kFixedWidth) return {ValueAt(row), width};
  uint64_t ends[2] = {};  // The platform is little-endian.
  for (size_t i = 0; i < 2; ++i) std::memcpy(ends + i, ValueAt(row + i), width);
  if (ends[0] > ends[1] || ends[1] > text.size())
    Check(absl::InvalidArgumentError("the column has offsets that fall, or lie outside its text"));
  return text.substr(ends[0], ends[1] - ends[0]);
}

Column Column::Slice(size_t first, size_t count) const {
  Column slice = *this;
  slice.values = ValueAt(first);
  slice.rows = count;
  slice.validity_offset += first;
  return slice;
}

KeyColumn Column::Keys() const {
  const auto all_rows = [&] {
    if (holds_numbers()) return VisitNumbers([](auto numbers) { return KeyColumn::Of(numbers); });
    if (layout == kFixedWidth) return KeyColumn::OfFixedWidth(values, width, rows);
    if (layout == kViews)
      return KeyColumn::Of(absl::MakeConstSpan(static_cast<const std::string_view*>(values), rows));
    const auto with = [&](const auto* offsets) {
      return KeyColumn::OfStrings(text, absl::MakeConstSpan(offsets, rows + 1));
    };
    return width == 4 ? with(static_cast<const uint32_t*>(values))
                      : with(static_cast<const uint64_t*>(values));
  };
  return all_rows().WithValidity(validity, validity_offset);
}

void TakeInPieces(const Column& column, size_t rows, TakeColumn take) {
  for (size_t first = 0; first < column.rows; first += rows)
    take(column.Slice(first, std::min(rows, column.rows - first)));
}

KeyMaker::KeyMaker(const FilterType& type)
    : form_(type.key_form),
      // A filter that records no form may have been filled by a program, with any keys.
      takes_any_number_(type.kind != FilterKind::kSplitBlock &&
                        form_ == *KeyForm().Under(type.hasher)),
      parser_(form_) {}

KeyColumn KeyMaker::KeysOf(const Column& column) {
  size_t row = 0;
  while (row < column.rows && !column.IsValid(row)) ++row;
  if (row < column.rows) return column.holds_numbers() ? FromNumbers(column) : FromStrings(column);
  // Nulls have no type, and every filter takes hashes.
  words_.resize(column.rows);
  return KeyColumn::OfHashes(words_).WithValidity(column.validity, column.validity_offset);
}

KeyColumn KeyMaker::FromStrings(const Column& column) {
  const bool spells_bytes = form_.type == KeyForm::kHex || form_.type == KeyForm::kUuid;
  if (form_ == KeyForm() || (spells_bytes && !column.is_text)) return column.Keys();
  // A null row must parse too, so it gets a text that is a key in its form.
  const std::string_view filler =
      form_.type == KeyForm::kUuid ? "00000000000000000000000000000000" : "00";
  texts_.resize(column.rows);
  for (size_t row = 0; row < column.rows; ++row)
    texts_[row] = column.IsValid(row) ? column.StringAt(row) : filler;
  const absl::StatusOr<KeyColumn> keys = parser_.Parse(texts_);
  if (!keys.ok())
    Check(absl::InvalidArgumentError(absl::StrCat("a key is ", keys.status().message())));
  return keys->WithValidity(column.validity, column.validity_offset);
}

KeyColumn KeyMaker::FromNumbers(const Column& column) {
  if (takes_any_number_) return column.Keys();
  if (form_.type == KeyForm::kFloat) return Convert<float>(column);
  if (form_.type == KeyForm::kDouble) return Convert<double>(column);
  if (form_.type != KeyForm::kInt32 && form_.type != KeyForm::kInt64) {
    Check(absl::FailedPreconditionError(absl::StrCat(
        "the filter's keys have the form '", form_.ToString(), "', so a number cannot be one")));
  }
  return column.layout == Column::kFloating ? Convert<int64_t>(column) : column.Keys();
}

template <typename Number>
KeyColumn KeyMaker::Convert(const Column& column) {
  words_.assign(column.rows, 0);
  column.VisitNumbers([&](auto numbers) {
    for (size_t row = 0; row < column.rows; ++row) {
      if (!column.IsValid(row)) continue;
      const auto value = static_cast<double>(numbers[row]);
      const bool fits = std::is_integral_v<Number>
                            ? value >= -0x1p63 && value < 0x1p63 && value == std::trunc(value)
                            : std::isinf(value) == std::isinf(static_cast<Number>(value));
      if (!fits) {
        Check(absl::InvalidArgumentError(
            absl::StrCat(value, " is not a number of the filter's type, ", form_.ToString())));
      }
      const auto number = static_cast<Number>(+numbers[row]);  // An int8_t is no character.
      std::memcpy(reinterpret_cast<char*>(words_.data()) + row * sizeof(Number), &number,
                  sizeof(Number));
    }
  });
  return KeyColumn::Of(
             absl::MakeConstSpan(reinterpret_cast<const Number*>(words_.data()), column.rows))
      .WithValidity(column.validity, column.validity_offset);
}

}  // namespace wormhash::python
