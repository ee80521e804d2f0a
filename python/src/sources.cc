// Chooses the reader for each type of input, and implements the reader for NumPy arrays.

#include "wormhash/python/src/sources.h"

#include <string>
#include <vector>

#include "nanobind/ndarray.h"
#include "nanobind/stl/string.h"
#include "wormhash/python/src/parts.h"
#include "wormhash/python/src/values.h"

namespace wormhash::python {
namespace {

using ByteArray = nb::ndarray<const uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

char* PutUtf8(uint32_t point, char* out) {
  if (point < 0x80) {
    *out = static_cast<char>(point);
    return out + 1;
  }
  if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000))
    throw nb::value_error("a string has a surrogate or another character that UTF-8 cannot encode");
  // An n-byte UTF-8 sequence starts with n one bits. Each later byte has the form 10xxxxxx, and
  // holds six bits of the code point.
  int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  *out++ = static_cast<char>(0xff80U >> following | point >> 6 * following);
  while (following-- > 0) *out++ = static_cast<char>(0x80 | (point >> 6 * following & 0x3f));
  return out;
}

// Encodes `count` code points as UTF-8 at `out`, dropping trailing NULs, and returns the end of the
// output. Writes at most 4 * `count` bytes.
char* PutUtf8(const uint32_t* points, size_t count, char* out) {
  uint32_t all = 0;
  size_t zeros = 0;
  // The compiler vectorises this loop, which does the whole conversion if the text is ASCII.
  for (size_t i = 0; i < count; ++i) {
    out[i] = static_cast<char>(points[i]);
    all |= points[i];
    zeros += points[i] == 0 ? 1 : 0;
  }
  while (zeros-- > 0 && points[count - 1] == 0) --count;
  if (all < 0x80) return out + count;
  for (size_t i = 0; i < count; ++i) out = PutUtf8(points[i], out);
  return out;
}

constexpr char kZerosWereDropped[] =
    "NumPy's dtype S drops the zero bytes that a key ends in, so such a key is another than its "
    "bytes; view the array as dtype V";

// Returns true if `bytes` has a control character other than white space, which suggests binary.
bool IsBinary(std::string_view bytes) {
  return std::any_of(bytes.begin(), bytes.end(),
                     [](char c) { return (c >= 0 && c < '\t') || (c > '\r' && c < ' '); });
}

// Reads a NumPy array of fixed-width strings (dtype S or U), without the NULs that pad each string.
void ReadPadded(const KeyColumn& padded, size_t width, Sort sort, TakePiece take) {
  constexpr size_t kSampleRows = 16;
  std::vector<std::string_view> views;
  std::vector<char> text;
  std::vector<uint8_t> validity;
  const size_t most_rows = std::min(kCopiedRows, (size_t{4} << 20) / (width + 1) + 1);
  TakeInPieces({padded, sort}, most_rows, [&](const Piece& piece) {
    const size_t rows = piece.values.rows();
    const char* const values = piece.values.StringAt(0)->data();
    views.resize(rows);
    text.resize(sort == kText ? rows * width : 0);
    validity.clear();
    char* out = text.data();
    bool was_cut = false;
    for (size_t row = 0; row < rows; ++row) {
      const std::string_view bytes(values + row * width, width);
      if (piece.values.IsNull(row)) {
        validity.resize((rows + 7) / 8, 0xff);
        validity[row / 8] &= static_cast<uint8_t>(~(1U << row % 8));
        views[row] = {};
      } else if (sort == kText) {
        const char* start = out;
        out = PutUtf8(reinterpret_cast<const uint32_t*>(bytes.data()), width / 4, out);
        views[row] = {start, static_cast<size_t>(out - start)};
      } else {
        views[row] = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
        was_cut = was_cut || views[row].size() < width;
      }
    }
    Piece strings{KeyColumn::Of(views).WithValidity(validity.empty() ? nullptr : validity.data()),
                  sort};
    if (was_cut) {
      const bool is_binary =
          std::any_of(views.data(), views.data() + std::min(rows, kSampleRows), IsBinary);
      (is_binary ? strings.doubt : strings.doubt_if_binary) = kZerosWereDropped;
    }
    take(strings);
  });
}

// Reads a NumPy array. `part` comes from parts_of() in _inputs.py, and is the tuple ("array", type,
// item size, number of rows, bytes, validity bitmap, whether the nulls were NaNs). The type is the
// dtype's kind, or for a datetime64 its unit in brackets.
void ReadArray(const nb::tuple& part, TakePiece take) {
  const auto name = nb::cast<std::string>(part[1]);
  const char letter = name.at(0);
  const auto width = nb::cast<size_t>(part[2]);
  const auto rows = nb::cast<size_t>(part[3]);
  const auto bytes = nb::cast<ByteArray>(part[4]);
  const auto validity = part[5].is_none() ? ByteArray() : nb::cast<ByteArray>(part[5]);
  // Another thread could have changed the array's shape or dtype while `part` was being built.
  if (bytes.size() != rows * width || (validity.is_valid() && 8 * validity.size() < rows))
    throw nb::value_error("the array changed its shape while it was read");
  const bool holds_strings = letter == 'S' || letter == 'U' || letter == 'V';
  const NumberType number = letter == '[' ? TimeTypeNamed(name) : NumberType{letter, width};
  const KeyColumn values = (holds_strings ? KeyColumn::OfFixedWidth(bytes.data(), width, rows)
                                          : number.ColumnAt(bytes.data(), rows))
                               .WithValidity(validity.is_valid() ? validity.data() : nullptr);
  if (letter == 'S' || letter == 'U')
    return ReadPadded(values, width, letter == 'U' ? kText : kBytes, take);
  if (letter != 'f')
    return TakeInPieces({values, holds_strings ? kBytes : number.sort()}, kRowsInPlace, take);
  for (size_t first = 0; first < rows; first += kRowsInPlace) {
    Piece piece{values.Slice(first, kRowsInPlace), kFloats};
    piece.floats = {bytes.data() + first * width, width, nb::cast<bool>(part[6])};
    take(piece);
  }
}

// Reads a table as keys of several parts. `columns` can each be sliced, and have `rows` rows.
void ReadColumns(const nb::list& columns, size_t rows, TakePiece take) {
  const auto read_column = [&](size_t index, size_t first, size_t count, TakePiece take_part) {
    ReadKeys(columns[index][nb::slice(first, first + count)], take_part);
  };
  JoinParts(columns.size(), rows, read_column, take);
}

}  // namespace

void ReadKeys(nb::handle keys, TakePiece take, const TakeAlone* take_alone) {
  if (PyList_CheckExact(keys.ptr()) || PyTuple_CheckExact(keys.ptr()))
    return ReadObjects(keys, take);
  const nb::object parts = nb::module_::import_("wormhash._inputs").attr("parts_of")(keys);
  for (const nb::handle item : parts) {
    const auto part = nb::borrow<nb::tuple>(item);
    const auto tag = nb::cast<std::string>(part[0]);
    if (tag == "objects") ReadObjects(part[1], take, take_alone);
    if (tag == "array") ReadArray(part, take);
    if (tag == "columns") ReadColumns(nb::cast<nb::list>(part[1]), nb::cast<size_t>(part[2]), take);
    if (tag == "arrow array") ReadArrowArray(part[1], part[2], take);
    if (tag == "arrow stream") ReadArrowStream(part[1], take);
  }
}

}  // namespace wormhash::python
