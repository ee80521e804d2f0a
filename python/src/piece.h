// A Piece is a batch of consecutive keys from one call's input. Python objects, NumPy arrays and
// Arrow arrays are all read into Pieces. Nothing in this file uses the Python API.

#ifndef WORMHASH_PYTHON_SRC_PIECE_H_
#define WORMHASH_PYTHON_SRC_PIECE_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/numeric/int128.h"
#include "absl/types/span.h"
#include "wormhash/key_column.h"

namespace wormhash::python {

// The "sort" of a key is the type that it had in Python. Each sort is one bit, so that a mask can
// hold a set of sorts.
enum Sort : unsigned {
  kNoSort = 0,
  kText = 1,
  kBytes = 2,
  kUuids = 4,
  kIntegers = 8,
  kFloats = 16,
  // Set together with kFloats if the floats are whole numbers and some are missing. pandas turns an
  // integer column with missing values into such floats. KeyMaker detects this from Piece::floats.
  kGapped = 32,
  // A filter remembers only the sorts above. It records its form if it takes the ones below.
  kDecimals = 64,  // Also integers of more than 64 bits.
  kTimes = 128,    // Dates and timestamps.
  kParts = 256,
  kEverySort = kText | kBytes | kUuids | kIntegers | kFloats,
};

// A Piece's floats as stored in their container, if the container marks a missing value with NaN.
// `width` is the size of one float in bytes.
struct RawFloats {
  const void* values = nullptr;
  size_t width = 0;
  bool had_nans = false;  // True if the column had NaNs, which were converted to nulls.
};

struct Piece {
  KeyColumn values;
  unsigned sort;
  // A warning that the keys' container, such as a NumPy array, may have altered some keys. It is a
  // static string, and is empty if there is nothing to warn of.
  std::string_view doubt{};
  // Like `doubt`, but the warning is issued only if the filter's key type is hex or UUID.
  std::string_view doubt_if_binary{};
  RawFloats floats{};
  // If `sort` is kParts, the pieces that the parts come from. They may have more rows than
  // `values`.
  absl::Span<const Piece> parts{};
};

using TakePiece = absl::FunctionRef<void(const Piece&)>;

// The most rows in one Piece: kCopiedRows if its keys are copied, and kRowsInPlace if not.
inline constexpr size_t kCopiedRows = 1 << 16;
inline constexpr size_t kRowsInPlace = 1 << 18;

// Splits `piece` into slices of at most `rows` rows, and calls `take` on each. Each slice is quick
// to process, so the caller can check for Ctrl-C between them.
inline void TakeInPieces(Piece piece, size_t rows, TakePiece take) {
  const KeyColumn whole = piece.values;
  for (size_t first = 0; first < whole.rows(); first += rows) {
    piece.values = whole.Slice(first, rows);
    take(piece);
  }
}

// Returns visit(T{}), where T is the number type of `width` bytes that NumPy's `letter` selects:
// 'i' for signed, 'u' for unsigned and 'f' for floating-point.
template <typename Visit>
auto WithNumberType(char letter, size_t width, Visit visit) {
  if (letter == 'f') return width == 4 ? visit(float{}) : visit(double{});
  if (width == 1) return letter == 'i' ? visit(int8_t{}) : visit(uint8_t{});
  if (width == 2) return letter == 'i' ? visit(int16_t{}) : visit(uint16_t{});
  if (width == 4) return letter == 'i' ? visit(int32_t{}) : visit(uint32_t{});
  return letter == 'i' ? visit(int64_t{}) : visit(uint64_t{});
}

// The type of a column whose values all have one size, and are not strings.
struct NumberType {
  Sort sort() const {
    if (letter == 'D' || letter == 'M') return kTimes;
    return letter == 'd' || width > 8 ? kDecimals : letter == 'f' ? kFloats : kIntegers;
  }
  // Returns a column over the `rows` values at `values`.
  KeyColumn ColumnAt(const void* values, size_t rows) const {
    const auto as = [&](auto zero) {
      return absl::MakeConstSpan(static_cast<const decltype(zero)*>(values), rows);
    };
    if (letter == 'D' && width == 4) return KeyColumn::OfDates(as(int32_t{}));
    if (letter == 'D') return KeyColumn::OfDatesInMilliseconds(as(int64_t{}));
    if (letter == 'M') return KeyColumn::OfTimestamps(as(int64_t{}), unit);
    if (letter == 'd') return KeyColumn::OfDecimals(values, width, rows, scale);
    if (width == 16) return KeyColumn::Of(as(absl::uint128{}));
    return WithNumberType(letter, width, [&](auto zero) { return KeyColumn::Of(as(zero)); });
  }

  // A letter that WithNumberType() takes, or 'D' for dates, 'M' for timestamps or 'd' for decimals.
  // A signed 128-bit integer is a decimal of scale 0.
  char letter = 'u';
  size_t width = 0;
  TimeUnit unit = TimeUnit::kSeconds;
  int scale = 0;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_PIECE_H_
