// The members of KeyParser that convert a column of any type into keys.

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
#include "wormhash/text/adoption.h"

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

bool IsExactNumber(KeyForm::Type type) {
  return type == KeyForm::kInt32 || type == KeyForm::kInt64 || type == KeyForm::kDecimal;
}

// Returns some text that parses as `type`.
std::string_view ValidTextOf(KeyForm::Type type) {
  if (type == KeyForm::kUuid) return "00000000000000000000000000000000";
  return type == KeyForm::kDate || type == KeyForm::kTimestamp ? "1970-01-01" : "00";
}

// Returns whether `row` of `keys` is a floating-point NaN.
bool IsNanAt(const KeyArray& keys, size_t row) {
  return keys.type == internal::KeyType::kFloat
             ? IsNanKey(internal::NumberAt<float>(keys.values, row))
             : keys.type == internal::KeyType::kDouble &&
                   IsNanKey(internal::NumberAt<double>(keys.values, row));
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
  array.bytes = parsed.bytes;
  array.detail = parsed.detail;
  return KeyAccess::ColumnOf(array);
}

// Returns `keys` with a null wherever `floats` has a null or a NaN. The returned column points to
// `validity` for its null bitmap, so `validity` must outlive the column.
absl::StatusOr<KeyColumn> WithNansAsNulls(const KeyArray& floats, const KeyColumn& keys,
                                          std::vector<uint8_t>& validity) {
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(validity, (floats.rows + 7) / 8));
  std::fill(validity.begin(), validity.end(), uint8_t{0});
  AllActiveRows(floats, [&](size_t row) {
    if (!IsNanAt(floats, row)) validity[row / 8] |= static_cast<uint8_t>(1U << row % 8);
    return true;
  });
  return keys.WithValidity(validity.data());
}

// Returns a bitmap of the rows of `keys` in which no part is missing, or nullptr if that is
// certainly all of them. A NaN marks a missing part, unless `form` makes that part a float. The
// bitmap is held in `validity`.
absl::StatusOr<const uint8_t*> RowsWithEveryPart(const KeyArray& keys, const KeyForm& form,
                                                 std::vector<uint8_t>& validity) {
  const absl::Span<const KeyArray> parts = PartsOf(keys);
  const auto may_lack = [](const KeyArray& some) {
    return some.validity != nullptr || HoldsFloats(some.type);
  };
  if (!may_lack(keys) && std::none_of(parts.begin(), parts.end(), may_lack)) return nullptr;
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(validity, (keys.rows + 7) / 8));
  std::fill(validity.begin(), validity.end(), uint8_t{0xff});
  const auto keep_only = [&](const KeyArray& some, bool nans_are_missing) {
    // The bits of eight rows may lie in two bytes of the column's bitmap.
    for (size_t first = 0; some.validity != nullptr && first < keys.rows; first += 8) {
      const size_t bit = some.validity_offset + first;
      const size_t last_bit = bit + std::min<size_t>(keys.rows - first, 8) - 1;
      const unsigned both = some.validity[bit / 8] | unsigned{some.validity[last_bit / 8]} << 8;
      validity[first / 8] &= static_cast<uint8_t>(both >> bit % 8);
    }
    for (size_t row = 0; nans_are_missing && row < keys.rows; ++row) {
      if (IsNanAt(some, row)) validity[row / 8] &= static_cast<uint8_t>(~(1U << row % 8));
    }
  };
  keep_only(keys, false);
  for (size_t i = 0; i < parts.size(); ++i) {
    const KeyForm::Type type = form.Part(i).type;
    keep_only(PartOf(keys, i),
              HoldsFloats(parts[i].type) && type != KeyForm::kFloat && type != KeyForm::kDouble);
  }
  const auto is_full = [](uint8_t byte) { return byte == 0xff; };
  return std::all_of(validity.begin(), validity.end(), is_full) ? nullptr : validity.data();
}

}  // namespace

absl::StatusOr<KeyColumn> KeyParser::ParseColumn(const KeyColumn& values) {
  return ParseValues(values, /*are_binary=*/false);
}

absl::StatusOr<KeyColumn> KeyParser::ParseBinaryColumn(const KeyColumn& values) {
  return ParseValues(values, /*are_binary=*/true);
}

// NOLINTNEXTLINE(misc-no-recursion): a part has no parts of its own.
absl::StatusOr<KeyColumn> KeyParser::ParseValues(const KeyColumn& values,
                                                 bool are_binary) WORMHASH_TRY {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  const bool are_strings = HoldsStrings(array.type);
  doubt_ = {};
  as_integers_.reset();
  if (are_strings && is_for_a_part_ && form_.type == KeyForm::kString &&
      ContentOf(array) == Content::kUuids)
    return RefuseType("a UUID");
  if (array.type == internal::KeyType::kHashes ||
      (are_strings && keeps_strings() && IsDense(array)))
    return values;
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, internal::HasherId::kXxh64));
  if (!HasActiveRow(array)) return AllNull(values);
  if (array.type == internal::KeyType::kParts) return FromParts(values, are_binary);
  // pandas makes NaNs of a column in which every value is missing, whatever its type should be.
  const bool is_no_number = form_.parts() != 1 || form_.type == KeyForm::kTimestamp ||
                            (form_.type == KeyForm::kDate && !is_for_parquet_);
  if (is_no_number && AllActiveRows(array, [&](size_t row) { return IsNanAt(array, row); }))
    return AllNull(values);
  WORMHASH_RETURN_IF_ERROR(CheckParts(1));
  if (HoldsValues(array.type)) return FromValues(values);
  if (!are_strings) return FromNumbers(values);
  if (keeps_strings()) return values;
  are_binary = are_binary || ContentOf(array) != Content::kText;
  if (!are_binary || (form_.type != KeyForm::kHex && form_.type != KeyForm::kUuid))
    return FromText(values);
  DoubtBinary(values);
  return values;
}
WORMHASH_CATCH_NO_MEMORY

// Returns a column with as many rows as `values`, all null. Its type is hashes, which any filter
// takes.
absl::StatusOr<KeyColumn> KeyParser::AllNull(const KeyColumn& values) {
  const size_t rows = values.rows();
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, rows * sizeof(uint64_t)));
  validity_.assign((rows + 7) / 8, 0);
  return WithRowsOf(values, KeyColumn::OfHashes({reinterpret_cast<uint64_t*>(bytes_.data()), rows}))
      .WithValidity(validity_.data());
}

// NOLINTNEXTLINE(misc-no-recursion): a part has no parts of its own.
absl::StatusOr<KeyColumn> KeyParser::FromParts(const KeyColumn& values, bool are_binary) {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  const size_t count = PartsOf(array).size();
  WORMHASH_RETURN_IF_ERROR(CheckParts(count));
  while (part_parsers_.size() < count) {
    KeyParser& parser = part_parsers_.emplace_back(form_.Part(part_parsers_.size()));
    parser.keeps_numbers_ = false;
    parser.is_for_a_part_ = true;
  }
  WORMHASH_ASSIGN_OR_RETURN(const uint8_t* const has_key,
                            RowsWithEveryPart(array, form_, validity_));
  parts_.clear();
  for (size_t i = 0; i < count; ++i) {
    KeyParser& parser = part_parsers_[i];
    const absl::StatusOr<KeyColumn> part =
        parser.ParseValues(KeyAccess::ColumnOf(PartOf(array, i)).WithValidity(has_key), are_binary);
    if (!part.ok()) {
      bad_row_ = parser.bad_row_;
      if (absl::IsResourceExhausted(part.status())) return part.status();
      return absl::Status(part.status().code(),
                          absl::StrCat(part.status().message(), ", in part ", i + 1));
    }
    if (doubt_.empty()) doubt_ = parser.doubt_;
    parts_.push_back(part->Slice(0, array.rows));  // The slice drops the selection.
  }
  return WithRowsOf(values, KeyColumn::OfParts(parts_));
}

absl::Status KeyParser::RefuseType(const char* given, const char* advice) const {
  if (keeps_numbers_) {
    return absl::FailedPreconditionError(absl::StrCat("the filter holds strings or numbers, so ",
                                                      given, " cannot be one of its keys"));
  }
  return absl::FailedPreconditionError(absl::StrCat(
      is_for_a_part_ ? "the filter's keys need the type '" : "the filter's keys have the form '",
      form_.ToString(), "', so ", given, " cannot be one", advice));
}

// Checks that a column of dates, timestamps or decimals suits the form. None needs converting.
absl::StatusOr<KeyColumn> KeyParser::FromValues(const KeyColumn& values) const {
  // A Parquet hasher refuses what it cannot take, and says what to give instead.
  if (is_for_parquet_) return values;
  const internal::KeyType given = KeyAccess::ArrayOf(values).type;
  const KeyForm::Type type = form_.type;
  const char* const advice =
      type == KeyForm::kString
          ? " (if its keys were given as text, name their type when you build it)"
      : type == KeyForm::kDate      ? " (convert the keys to dates)"
      : type == KeyForm::kTimestamp ? " (convert the keys to timestamps)"
                                    : "";
  if (HoldsDates(given)) {
    if (type != KeyForm::kDate) return RefuseType("a date", advice);
  } else if (given == internal::KeyType::kTimestamps) {
    if (type != KeyForm::kTimestamp) return RefuseType("a timestamp", advice);
  } else if (!keeps_numbers_ && !IsExactNumber(type)) {
    return RefuseType("a decimal", advice);
  }
  return values;
}

absl::StatusOr<KeyColumn> KeyParser::FromText(const KeyColumn& values) {
  if (const KeyArray& array = KeyAccess::ArrayOf(values);
      array.type == internal::KeyType::kStringViews && IsDense(array)) {
    WORMHASH_ASSIGN_OR_RETURN(
        const KeyColumn keys,
        Parse({static_cast<const std::string_view*>(array.values), array.rows}));
    return WithRowsOf(values, keys);
  }
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(texts_, values.rows()));
  // Parse() also sees the null and unselected rows, so fill them with a placeholder that parses.
  std::fill(texts_.begin(), texts_.end(), ValidTextOf(form_.type));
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
  const KeyArray& array = KeyAccess::ArrayOf(values);
  // Parquet stores a date as the integer that counts its days.
  const bool wants_integers =
      IsExactNumber(form_.type) || (is_for_parquet_ && form_.type == KeyForm::kDate);
  if (wants_integers && HoldsFloats(array.type)) {
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn integers, Convert<int64_t>(values));
    if (!keeps_numbers_) return integers;
    as_integers_ = integers;
  }
  if (keeps_numbers_ || wants_integers) return values;
  if (form_.type == KeyForm::kFloat) return Convert<float>(values);
  if (form_.type == KeyForm::kDouble) return Convert<double>(values);
  return RefuseType("a number");
}

template <typename Number>
absl::StatusOr<KeyColumn> KeyParser::Convert(const KeyColumn& values) {
  const KeyArray& array = KeyAccess::ArrayOf(values);
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, array.rows * sizeof(Number)));
  auto* const numbers = reinterpret_cast<Number*>(bytes_.data());
  const base::KeepSubnormals keep_subnormals;
  double value = 0;
  bool has_nans = false;
  bool is_rounded = false;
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
      } else if constexpr (std::is_integral_v<Given>) {
        // A part's type may only be that of the first key, so rounding would merge keys unasked.
        is_rounded = is_for_a_part_ && static_cast<__int128_t>(static_cast<Number>(given)) != given;
        if (is_rounded) return false;
      }
      numbers[row] = static_cast<Number>(given);
      return true;
    });
  });
  if (is_rounded) {
    return absl::InvalidArgumentError(
        absl::StrCat("an integer near ", value, " would be rounded by the filter's type, ",
                     form_.ToString(), "; build the filter with the type int64 for it"));
  }
  if (!all_fit) {
    return absl::InvalidArgumentError(absl::StrCat(
        value, " is not a number of the filter's type, ", form_.ToString(),
        form_.type == KeyForm::kDecimal ? "; a float is not exact, so give a decimal or text"
                                        : ""));
  }
  const KeyColumn keys =
      WithRowsOf(values, KeyColumn::Of(absl::MakeConstSpan(numbers, array.rows)));
  // Turn NaNs into nulls, because NumPy and pandas mark a missing integer with NaN.
  return has_nans ? WithNansAsNulls(array, keys, validity_) : keys;
}

}  // namespace wormhash
