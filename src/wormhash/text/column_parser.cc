// The members of KeyParser that convert a column of text, bytes or numbers into keys.

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/floats.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/key_form.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

using internal::KeyAccess;
using internal::KeyArray;

constexpr char kRoundedFloat[] =
    "a float is too large to name one integer, so its key may have been rounded; keep integers "
    "with gaps in a nullable integer type";
constexpr char kNotSixteenBytes[] =
    "a UUID that is given as bytes has other than 16 of them; give its text as a string";
constexpr char kDigitsAsBytes[] =
    "bytes are taken as the key itself, but these look like hex digits; give text as a string";

template <typename Number>
bool IsNanKey(Number number) {
  return std::is_floating_point_v<Number> && internal::KeyWord(number) == internal::kNanWord;
}

// Calls use(row) for each row that is selected and not null. Stops and returns false as soon as a
// call returns false, and otherwise returns true.
template <typename Use>
bool AllActiveRows(const KeyArray& keys, Use use) {
  for (size_t i = 0, count = SelectedRows(keys); i < count; ++i) {
    const size_t row = keys.selected == KeyArray::kEveryRow ? i : keys.selection[i];
    if (IsValid(keys, row) && !use(row)) return false;
  }
  return true;
}

// Returns a column that takes its data from `keys`, but its nulls and row selection from `values`.
KeyColumn WithRowsOf(const KeyColumn& values, const KeyColumn& keys) {
  KeyArray array = KeyAccess::ArrayOf(values);
  const KeyArray& parsed = KeyAccess::ArrayOf(keys);
  array.type = parsed.type;
  array.values = parsed.values;
  return KeyAccess::ColumnOf(array);
}

// Returns `keys` with a null wherever `floats` has a null or a NaN. The returned column points to
// `validity` for its null bitmap, so `validity` must outlive the column.
absl::StatusOr<KeyColumn> WithNansAsNulls(const KeyArray& floats, const KeyColumn& keys,
                                          std::vector<uint8_t>& validity) {
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(validity, (floats.rows + 7) / 8));
  std::fill(validity.begin(), validity.end(), uint8_t{0});
  AllActiveRows(floats, [&](size_t row) {
    const bool is_nan = floats.type == internal::KeyType::kFloat
                            ? IsNanKey(internal::NumberAt<float>(floats.values, row))
                            : IsNanKey(internal::NumberAt<double>(floats.values, row));
    if (!is_nan) validity[row / 8] |= static_cast<uint8_t>(1U << row % 8);
    return true;
  });
  return keys.WithValidity(validity.data());
}

}  // namespace

absl::StatusOr<KeyColumn> KeyParser::ParseColumn(const KeyColumn& values) {
  return ParseValues(values, /*are_binary=*/false);
}

absl::StatusOr<KeyColumn> KeyParser::ParseBinaryColumn(const KeyColumn& values) {
  return ParseValues(values, /*are_binary=*/true);
}

absl::StatusOr<KeyColumn> KeyParser::ParseValues(const KeyColumn& values,
                                                 bool are_binary) WORMHASH_TRY {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  const bool are_strings = HoldsStrings(array.type);
  doubt_ = {};
  as_integers_.reset();
  if (array.type == internal::KeyType::kHashes ||
      (are_strings && keeps_strings() && IsDense(array)))
    return values;
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, internal::HasherId::kXxh64));
  if (AllActiveRows(array, [](size_t /*row*/) { return false; })) {
    // Every selected row is null, so the type is irrelevant. Use hashes, which any filter accepts.
    WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, array.rows * sizeof(uint64_t)));
    return WithRowsOf(
        values, KeyColumn::OfHashes({reinterpret_cast<uint64_t*>(bytes_.data()), array.rows}));
  }
  if (!are_strings) return FromNumbers(values);
  if (keeps_strings()) return values;
  if (!are_binary || (form_.type != KeyForm::kHex && form_.type != KeyForm::kUuid))
    return FromText(values);
  DoubtBinary(values);
  return values;
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<KeyColumn> KeyParser::FromText(const KeyColumn& values) {
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(texts_, values.rows()));
  // Parse() also sees the null and unselected rows, so fill them with a placeholder that parses.
  std::fill(
      texts_.begin(), texts_.end(),
      std::string_view(form_.type == KeyForm::kUuid ? "00000000000000000000000000000000" : "00"));
  AllActiveRows(KeyAccess::ArrayOf(values), [&](size_t row) {
    texts_[row] = *values.StringAt(row);
    return true;
  });
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, Parse(texts_));
  return WithRowsOf(values, keys);
}

void KeyParser::DoubtBinary(const KeyColumn& values) {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  if (form_.type == KeyForm::kUuid) {
    if (!AllActiveRows(array, [&](size_t row) { return values.StringAt(row)->size() == 16; }))
      doubt_ = kNotSixteenBytes;
    return;
  }
  // Detect a column that holds hex text by mistake, instead of raw bytes. Checking the first row is
  // enough, because the chance that 16 random bytes are all hex digits is only about 10^-17.
  AllActiveRows(array, [&](size_t row) {
    const std::string_view key = *values.StringAt(row);
    if (key.size() >= 16 && std::all_of(key.begin(), key.end(), absl::ascii_isxdigit))
      doubt_ = kDigitsAsBytes;
    return false;
  });
}

absl::StatusOr<KeyColumn> KeyParser::FromNumbers(const KeyColumn& values) {
  const bool wants_integers = form_.type == KeyForm::kInt32 || form_.type == KeyForm::kInt64;
  if (wants_integers && HoldsFloats(KeyAccess::ArrayOf(values).type)) {
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn integers, Convert<int64_t>(values));
    if (!keeps_numbers_) return integers;
    as_integers_ = integers;
  }
  if (keeps_numbers_ || wants_integers) return values;
  if (form_.type == KeyForm::kFloat) return Convert<float>(values);
  if (form_.type == KeyForm::kDouble) return Convert<double>(values);
  return absl::FailedPreconditionError(absl::StrCat(
      "the filter's keys have the form '", form_.ToString(), "', so a number cannot be one"));
}

template <typename Number>
absl::StatusOr<KeyColumn> KeyParser::Convert(const KeyColumn& values) {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, array.rows * sizeof(Number)));
  auto* const numbers = reinterpret_cast<Number*>(bytes_.data());
  const base::KeepSubnormals keep_subnormals;
  double value = 0;
  bool has_nans = false;
  const bool all_fit = WithNumberType(array.type, [&](auto zero) {
    using Given = decltype(zero);
    return AllActiveRows(array, [&](size_t row) {
      // The unary + promotes an int8_t to int, so that it is not treated as a character.
      const auto given = +internal::NumberAt<Given>(array.values, row);
      value = static_cast<double>(given);
      bad_row_ = row;
      if constexpr (std::is_integral_v<Number>) {
        if (!(value >= -0x1p63 && value < 0x1p63 && value == std::trunc(value))) {
          // No int64_t equals this float, so store its bit pattern as the integer. A hasher of
          // integers gives that integer the same hash as it gives the float.
          numbers[row] = static_cast<Number>(internal::KeyWord(given));
          has_nans = has_nans || IsNanKey(given);
          return keeps_numbers_ || IsNanKey(given);
        }
        if (std::fabs(value) >= std::ldexp(1, std::numeric_limits<Given>::digits))
          doubt_ = kRoundedFloat;
      } else if (base::IsInfinite(value) != base::IsInfinite(static_cast<Number>(value))) {
        return false;
      }
      numbers[row] = static_cast<Number>(given);
      return true;
    });
  });
  if (!all_fit) {
    return absl::InvalidArgumentError(
        absl::StrCat(value, " is not a number of the filter's type, ", form_.ToString()));
  }
  const KeyColumn keys =
      WithRowsOf(values, KeyColumn::Of(absl::MakeConstSpan(numbers, array.rows)));
  // Turn NaNs into nulls, because NumPy and pandas mark a missing integer with NaN.
  return has_nans ? WithNansAsNulls(array, keys, validity_) : keys;
}

}  // namespace wormhash
