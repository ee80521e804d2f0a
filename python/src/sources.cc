// Sends keys to their reader, and reads NumPy's arrays.

#include "python/src/sources.h"

#include <string>
#include <vector>

#include "nanobind/ndarray.h"
#include "nanobind/stl/string.h"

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
  // A first byte that starts with a 1 for each byte, and then bytes of 10 and six bits.
  int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  *out++ = static_cast<char>(0xff80U >> following | point >> 6 * following);
  while (following-- > 0) *out++ = static_cast<char>(0x80 | (point >> 6 * following & 0x3f));
  return out;
}

// Gives where the text ends. It takes no more bytes than its UTF-32 did.
char* PutUtf8(const uint32_t* points, size_t count, char* out) {
  uint32_t all = 0;
  size_t zeros = 0;
  for (size_t i = 0; i < count; ++i) {  // This vectorises, and is all that ASCII needs.
    out[i] = static_cast<char>(points[i]);
    all |= points[i];
    zeros += points[i] == 0 ? 1 : 0;
  }
  while (zeros-- > 0 && points[count - 1] == 0) --count;
  if (all < 0x80) return out + count;
  for (size_t i = 0; i < count; ++i) out = PutUtf8(points[i], out);
  return out;
}

// NumPy pads a string with NULs, which are no part of it.
void ReadPadded(const Column& padded, TakeColumn take) {
  std::vector<std::string_view> views;
  std::vector<char> text;
  const size_t rows = std::min(kCopiedRows, (size_t{4} << 20) / (padded.width + 1) + 1);
  TakeInPieces(padded, rows, [&](const Column& piece) {
    views.resize(piece.rows);
    text.resize(piece.is_text ? piece.rows * piece.width : 0);
    char* out = text.data();
    for (size_t row = 0; row < piece.rows; ++row) {
      if (!piece.IsValid(row)) {
        views[row] = {};
      } else if (piece.is_text) {
        const char* start = out;
        out = PutUtf8(reinterpret_cast<const uint32_t*>(piece.ValueAt(row)), piece.width / 4, out);
        views[row] = {start, static_cast<size_t>(out - start)};
      } else {
        const std::string_view bytes = piece.StringAt(row);
        views[row] = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
      }
    }
    Column strings = Column::OfViews(views.data(), piece.rows, piece.is_text);
    strings.validity = piece.validity;
    strings.validity_offset = piece.validity_offset;
    take(strings);
  });
}

// The part is (tag, NumPy's letter for the kind, the item size, the rows, the bytes, validity).
void ReadArray(const nb::tuple& part, TakeColumn take) {
  const char kind = nb::cast<std::string>(part[1]).at(0);
  const auto bytes = nb::cast<ByteArray>(part[4]);
  const auto validity = part[5].is_none() ? ByteArray() : nb::cast<ByteArray>(part[5]);
  const Column::Layout layout = kind == 'i'   ? Column::kSigned
                                : kind == 'u' ? Column::kUnsigned
                                : kind == 'f' ? Column::kFloating
                                              : Column::kFixedWidth;
  const Column column{layout,
                      nb::cast<size_t>(part[2]),
                      bytes.data(),
                      nb::cast<size_t>(part[3]),
                      kind == 'U',
                      {},
                      validity.is_valid() ? validity.data() : nullptr};
  if (kind == 'S' || kind == 'U') return ReadPadded(column, take);
  TakeInPieces(column, kRowsInPlace, take);
}

}  // namespace

void ReadKeys(nb::handle keys, TakeColumn take) {
  if (PyList_CheckExact(keys.ptr()) || PyTuple_CheckExact(keys.ptr()))
    return ReadObjects(keys, take);
  const nb::object parts = nb::module_::import_("wormhash._inputs").attr("parts_of")(keys);
  for (const nb::handle item : parts) {
    const auto part = nb::borrow<nb::tuple>(item);
    const auto tag = nb::cast<std::string>(part[0]);
    if (tag == "objects") ReadObjects(part[1], take);
    if (tag == "array") ReadArray(part, take);
    if (tag == "arrow array") ReadArrowArray(part[1], part[2], take);
    if (tag == "arrow stream") ReadArrowStream(part[1], take);
  }
}

}  // namespace wormhash::python
