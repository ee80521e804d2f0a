#include <cstdint>

#include "absl/strings/str_cat.h"
#include "wormhash/base/floats.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/decimals.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/key_column.h"
#include "wormhash/simd/bits.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {
namespace {

// Returns how to give keys of `type` to a Parquet filter, if only a Parquet filter refuses them.
const char* AdviceForParquet(KeyType type) {
  if (!HoldsRichKeys(type)) return "";
  if (HoldsDates(type)) return "; Parquet stores a date in an int32 column";
  if (type == KeyType::kParts)
    return "; a Parquet filter holds one column, so choose another kind of filter";
  if (type == KeyType::kTimestamps)
    return "; Parquet hashes the int64 that its column stores, so give integers in that column's "
           "unit";
  return "; Parquet hashes what its column stores, so give the unscaled integers, or their "
         "big-endian bytes, at that column's scale and width";
}

absl::Status CheckHasherTakes(KeyType type, HasherId hasher) {
  if (HasherTakes(hasher, type)) return absl::OkStatus();
  if (hasher == HasherId::kCustom) {
    return absl::InvalidArgumentError(
        "a filter with a custom hasher takes a column only as hashes; use a batch call instead");
  }
  return absl::InvalidArgumentError(absl::StrCat("the hasher ", HasherName(hasher), " cannot take ",
                                                 NameOfKeys(type), AdviceForParquet(type)));
}

// Returns an error for the first selected, non-null row for which is_bad(row) is true. The message
// is "row N" followed by the `fault` arguments.
template <typename IsBad, typename... Pieces>
absl::Status CheckEachRow(const KeyArray& keys, IsBad is_bad, Pieces... fault) {
  return ForActiveRows(keys, [&](const RowList& rows) {
    for (size_t i = 0; i < rows.count; ++i) {
      if (const size_t row = rows[i]; is_bad(row))
        return absl::InvalidArgumentError(absl::StrCat("row ", keys.first_index + row, fault...));
    }
    return absl::OkStatus();
  });
}

// Checks that the string offsets never decrease and stay within the text. `Offset` is unsigned, so
// a negative offset is read as a huge one and is rejected too.
template <typename Offset>
absl::Status CheckOffsets(const KeyArray& keys, const KeyArray& whole) {
  const auto at = [values = keys.values](size_t row) { return NumberAt<Offset>(values, row); };
  if (keys.selected == KeyArray::kEveryRow && keys.rows > 0) {
    Offset falls = 0;  // The loop has no early exit, so that the compiler can vectorise it.
    for (size_t row = 0; row < keys.rows; ++row) falls |= Offset{at(row) > at(row + 1)};
    if (falls == 0 && at(keys.rows) <= keys.bytes) return absl::OkStatus();
  }
  return CheckEachRow(
      whole, [&](size_t row) { return at(row) > at(row + 1) || at(row + 1) > keys.bytes; },
      " has offsets that fall, or lie outside the ", keys.bytes, " bytes of text");
}

// Checks that 64-bit keys fit in a 32-bit Parquet column. Integers up to UINT32_MAX are allowed,
// because Parquet stores an unsigned column in the signed type of the same width.
absl::Status CheckFitsFourBytes(const KeyArray& keys) {
  if (!HoldsWords(keys.type) && keys.type != KeyType::kDouble) return absl::OkStatus();
  const auto is_bad = [&](size_t row) {
    if (keys.type == KeyType::kUint64) return NumberAt<uint64_t>(keys.values, row) > UINT32_MAX;
    if (keys.type == KeyType::kInt64) {
      const auto key = NumberAt<int64_t>(keys.values, row);
      return key < INT32_MIN || key > UINT32_MAX;
    }
    const auto key = NumberAt<double>(keys.values, row);
    return !base::IsInfinite(key) && base::IsInfinite(static_cast<float>(key));
  };
  return CheckEachRow(keys, is_bad, " holds a number that is too large for the column's 32 bits");
}

absl::Status CheckDecimals(const KeyArray& keys, const KeyArray& whole) {
  if (keys.bytes == 4 || keys.bytes == 8 || keys.bytes == 16) return absl::OkStatus();
  if (keys.bytes != 32) {
    return absl::InvalidArgumentError(
        absl::StrCat("a decimal has 4, 8, 16 or 32 bytes, and not ", keys.bytes));
  }
  return CheckEachRow(
      whole, [&](size_t row) { return !DecimalAt(keys, row); },
      " holds a decimal whose digits need more than 128 bits");
}

// Checks that the parts of `keys` can stand side by side. It does not read their rows.
absl::Status CheckShapeOfParts(const KeyArray& keys) {
  const absl::Span<const KeyArray> parts = PartsOf(keys);
  if (parts.empty()) return absl::InvalidArgumentError("a key needs at least one part");
  for (size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].type == KeyType::kParts || parts[i].selected != KeyArray::kEveryRow) {
      return absl::InvalidArgumentError(absl::StrCat(
          "part ", i + 1,
          " has parts or a selection of its own; only the whole column may have those"));
    }
    if (parts[i].rows != parts[0].rows) {
      return absl::InvalidArgumentError(absl::StrCat("part ", i + 1, " has ", parts[i].rows,
                                                     " rows, and part 1 has ", parts[0].rows));
    }
  }
  return absl::OkStatus();
}

// Checks the rows of `keys`, which must have no parts, a valid selection, and a type that `hasher`
// takes. `whole` is `keys`, or the column that it is a part of. The null rows of `whole` are
// skipped.
absl::Status CheckRows(const KeyArray& keys, const KeyArray& whole, HasherId hasher) {
  if (keys.type == KeyType::kOffsets32) return CheckOffsets<uint32_t>(keys, whole);
  if (keys.type == KeyType::kOffsets64) return CheckOffsets<uint64_t>(keys, whole);
  if (keys.type == KeyType::kDecimals) return CheckDecimals(keys, whole);
  if (keys.type == KeyType::kTimestamps && keys.detail > static_cast<int64_t>(TimeUnit::kSeconds))
    return absl::InvalidArgumentError(absl::StrCat("unknown unit of timestamps, ", keys.detail));
  if (hasher == HasherId::kParquetInt32 || hasher == HasherId::kParquetFloat)
    return CheckFitsFourBytes(keys);
  return absl::OkStatus();
}

}  // namespace

const char* NameOfKeys(KeyType type) {
  if (HoldsStrings(type)) return "strings";
  if (HoldsFloats(type)) return "floating-point numbers";
  if (HoldsDates(type)) return "dates";
  if (type == KeyType::kTimestamps) return "timestamps";
  if (type == KeyType::kParts) return "keys of several parts";
  return HoldsValues(type) ? "decimals or 128-bit integers" : "integers";
}

// This function must not allocate memory when the keys are valid, because some of its callers are
// inserts that return void and so cannot report a failed allocation.
// CheckKeys() skips this function for a column that none of these checks applies to.
absl::Status CheckKeysFully(const KeyArray& keys, HasherId hasher) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckHasherTakes(keys.type, hasher));
  if (keys.selected != KeyArray::kEveryRow && keys.selected > 0 &&
      LargestOf(keys.selection, keys.selected) >= keys.rows) {
    const uint32_t row = *std::find_if(keys.selection, keys.selection + keys.selected,
                                       [&](uint32_t other) { return other >= keys.rows; });
    return absl::InvalidArgumentError(
        absl::StrCat("the selection names row ", row, " of a column of ", keys.rows));
  }
  if (keys.type != KeyType::kParts) return CheckRows(keys, keys, hasher);
  WORMHASH_RETURN_IF_ERROR(CheckShapeOfParts(keys));
  for (size_t i = 0; i < PartsOf(keys).size(); ++i) {
    const KeyArray part = PartOf(keys, i);
    absl::Status status = CheckHasherTakes(part.type, hasher);
    if (status.ok()) status = CheckRows(part, keys, hasher);
    if (!status.ok()) return base::About(absl::StrCat("part ", i + 1), status);
  }
  return absl::OkStatus();
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
