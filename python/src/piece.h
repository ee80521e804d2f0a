// A piece of a batch, wherever it came from. Nothing here touches Python.

#ifndef WORMHASH_PYTHON_SRC_PIECE_H_
#define WORMHASH_PYTHON_SRC_PIECE_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "wormhash/key_column.h"

namespace wormhash::python {

// What the values were in Python. Each sort is a bit, so that a number can hold several.
enum Sort : unsigned {
  kNoSort = 0,
  kText = 1,
  kBytes = 2,
  kUuids = 4,
  kIntegers = 8,
  kFloats = 16,
  // Beside kFloats: whole numbers with gaps, which pandas may have made of integers. KeyMaker finds
  // this out from a piece's `floats`.
  kGapped = 32,
  kEverySort = kText | kBytes | kUuids | kIntegers | kFloats,
};

// The numbers of a piece of floats whose container marks a gap with NaN.
struct RawFloats {
  const void* values = nullptr;
  size_t width = 0;
  bool had_nans = false;  // The column's NaNs have been made nulls.
};

struct Piece {
  KeyColumn values;
  unsigned sort;
  // Why the container may have changed some of the values, with the cure. It lasts for ever.
  std::string_view doubt{};
  // The same, where that matters only to a filter whose keys are hex or UUIDs.
  std::string_view doubt_if_binary{};
  RawFloats floats{};
};

using TakePiece = absl::FunctionRef<void(const Piece&)>;

// The rows of a piece that must be copied. Those that need not be go in larger pieces.
inline constexpr size_t kCopiedRows = 1 << 16;
inline constexpr size_t kRowsInPlace = 1 << 18;

// Gives a piece in smaller ones, which are quick enough to be interrupted between.
inline void TakeInPieces(Piece piece, size_t rows, TakePiece take) {
  const KeyColumn whole = piece.values;
  for (size_t first = 0; first < whole.rows(); first += rows) {
    piece.values = whole.Slice(first, rows);
    take(piece);
  }
}

// Returns visit(zero), where `zero` has the type that NumPy calls `letter` (i, u or f) and `width`.
template <typename Visit>
auto WithNumberType(char letter, size_t width, Visit visit) {
  if (letter == 'f') return width == 4 ? visit(float{}) : visit(double{});
  if (width == 1) return letter == 'i' ? visit(int8_t{}) : visit(uint8_t{});
  if (width == 2) return letter == 'i' ? visit(int16_t{}) : visit(uint16_t{});
  if (width == 4) return letter == 'i' ? visit(int32_t{}) : visit(uint32_t{});
  return letter == 'i' ? visit(int64_t{}) : visit(uint64_t{});
}

inline KeyColumn NumbersAt(char letter, size_t width, const void* values, size_t rows) {
  return WithNumberType(letter, width, [&](auto zero) {
    return KeyColumn::Of(absl::MakeConstSpan(static_cast<const decltype(zero)*>(values), rows));
  });
}

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_PIECE_H_
