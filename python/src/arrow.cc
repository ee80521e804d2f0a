// Keys in Arrow's arrays. Numbers and strings with offsets are read where they lie. For
// string views and dictionaries, a piece gets a list of where its strings lie.

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "python/src/arrow_abi.h"
#include "python/src/sources.h"

namespace wormhash::python {
namespace {

void Require(bool holds, const char* fault) {
  if (!holds) throw nb::value_error(absl::StrCat("the Arrow array is invalid: ", fault).c_str());
}

// Its validity alone.
Column RowsOf(const ArrowArray& array) {
  Require(array.length >= 0 && array.offset >= 0, "its length or offset is negative");
  Column column;
  column.rows = static_cast<size_t>(array.length);
  column.validity_offset = static_cast<size_t>(array.offset);
  if (array.n_buffers > 0 && array.null_count != 0)
    column.validity = static_cast<const uint8_t*>(array.buffers[0]);
  return column;
}

// The values of an array that is not nested.
class Values {
 public:
  Values(absl::string_view format, const ArrowArray& array)
      : array_(array), column_(RowsOf(array)) {
    ReadFormat(format);
    if (form_ == kNulls || column_.rows == 0) return;
    Require(array.n_buffers >= (column_.layout == Column::kOffsets || form_ == kViews ? 3 : 2),
            "it lacks a buffer");
    column_.values = array.buffers[1];
    Require(column_.values != nullptr || column_.width == 0, "it lacks a buffer");
    if (form_ != kBits) column_.values = column_.ValueAt(column_.validity_offset);
    if (column_.layout != Column::kOffsets) return;
    size_t end = 0;
    std::memcpy(&end, column_.ValueAt(column_.rows), column_.width);
    Require(end == 0 || array.buffers[2] != nullptr, "it lacks its text");
    column_.text = {static_cast<const char*>(array.buffers[2]), end};
  }

  const Column& column() const { return column_; }
  bool lies_as_a_column() const { return form_ == kColumn; }
  bool IsValid(size_t row) const { return form_ != kNulls && column_.IsValid(row); }

  std::string_view StringAt(size_t row) const {
    if (form_ != kViews) return column_.StringAt(row);
    // A length, and then up to 12 bytes; or else 4 of them, a buffer's number and an offset.
    uint32_t view[4];
    std::memcpy(view, column_.ValueAt(row), sizeof(view));
    if (view[0] <= 12) return {column_.ValueAt(row) + 4, view[0]};
    const auto* sizes = static_cast<const int64_t*>(array_.buffers[array_.n_buffers - 1]);
    Require(view[2] < array_.n_buffers - 3 && int64_t{view[3]} + view[0] <= sizes[view[2]],
            "a string view lies outside its buffers");
    return {static_cast<const char*>(array_.buffers[2 + view[2]]) + view[3], view[0]};
  }

  void CopyNumber(size_t row, char* out) const {
    if (form_ != kBits)
      return static_cast<void>(std::memcpy(out, column_.ValueAt(row), column_.width));
    const size_t bit = column_.validity_offset + row;
    *out = static_cast<char>(static_cast<const uint8_t*>(column_.values)[bit / 8] >> bit % 8 & 1);
  }

 private:
  void ReadFormat(absl::string_view format) {
    const auto become = [&](Column::Layout layout, size_t width) {
      column_.layout = layout;
      column_.width = width;
      column_.is_text = format == "u" || format == "U" || format == "vu";
    };
    const size_t integer =
        format.size() == 1 ? absl::string_view("cCsSiIlL").find(format[0]) : format.npos;
    size_t width = 0;
    form_ = format == "n"                      ? kNulls
            : format == "b"                    ? kBits
            : format == "vu" || format == "vz" ? kViews
                                               : kColumn;
    if (form_ == kViews) return become(Column::kFixedWidth, 16);
    if (form_ != kColumn) return become(Column::kUnsigned, 1);
    if (integer != format.npos)
      return become(integer % 2 == 0 ? Column::kSigned : Column::kUnsigned,
                    size_t{1} << integer / 2);
    if (format == "f" || format == "g") return become(Column::kFloating, format == "f" ? 4 : 8);
    if (format == "u" || format == "z") return become(Column::kOffsets, 4);
    if (format == "U" || format == "Z") return become(Column::kOffsets, 8);
    if (absl::StartsWith(format, "w:") && absl::SimpleAtoi(format.substr(2), &width))
      return become(Column::kFixedWidth, width);
    const char* const name = absl::StartsWith(format, "t")    ? "dates or times"
                             : absl::StartsWith(format, "d:") ? "decimals"
                             : absl::StartsWith(format, "+")  ? "nested values"
                                                              : "this type";
    throw nb::type_error(
        absl::StrCat("a column of ", name, " (Arrow's format '", format,
                     "') has no meaning as keys; cast it to integers, floats, strings or binary")
            .c_str());
  }

  enum { kColumn, kViews, kBits, kNulls } form_ = kColumn;
  const ArrowArray& array_;
  Column column_;
};

constexpr size_t kNull = SIZE_MAX;

// Gives values[pick(row)] for each row, where a pick may be kNull.
template <typename Pick>
void Gather(const Values& values, size_t rows, Pick pick, TakeColumn take) {
  const Column& source = values.column();
  std::vector<std::string_view> strings;
  std::vector<uint64_t> numbers;
  std::vector<uint8_t> validity;
  for (size_t first = 0; first < rows; first += kCopiedRows) {
    const size_t count = std::min(kCopiedRows, rows - first);
    source.holds_numbers() ? numbers.resize(count) : strings.resize(count);
    Column piece = source.holds_numbers()
                       ? Column{source.layout, source.width, numbers.data(), count}
                       : Column::OfViews(strings.data(), count, source.is_text);
    validity.assign((count + 7) / 8, 0xff);
    for (size_t i = 0; i < count; ++i) {
      const size_t row = pick(first + i);
      if (row == kNull || !values.IsValid(row)) {
        validity[i / 8] &= static_cast<uint8_t>(~(1U << i % 8));
        piece.validity = validity.data();
      } else if (source.holds_numbers()) {
        values.CopyNumber(row, reinterpret_cast<char*>(numbers.data()) + i * source.width);
      } else {
        strings[i] = values.StringAt(row);
      }
    }
    take(piece);
  }
}

// Reads the array's rows from `start` on: as many as `outer` has, and null where it is.
void ReadRows(const ArrowSchema& schema, const ArrowArray& array, size_t start, const Column& outer,
              TakeColumn take) {
  const Values own(schema.format, array);
  Require(start + outer.rows <= own.column().rows, "its column is shorter than it is");
  if (schema.dictionary == nullptr) {
    if (own.lies_as_a_column() && outer.validity == nullptr)
      return TakeInPieces(own.column().Slice(start, outer.rows), kRowsInPlace, take);
    return Gather(
        own, outer.rows, [&](size_t row) { return outer.IsValid(row) ? start + row : kNull; },
        take);
  }
  Require(array.dictionary != nullptr && schema.dictionary->dictionary == nullptr &&
              own.lies_as_a_column() && own.column().layout <= Column::kUnsigned,
          "its dictionary is missing or nested, or its indices are not integers");
  const Values dictionary(schema.dictionary->format, *array.dictionary);
  own.column().VisitNumbers([&](auto indices) {
    const auto pick = [&](size_t row) {
      if (!outer.IsValid(row) || !own.IsValid(start + row)) return kNull;
      // NOLINTNEXTLINE(bugprone-signed-char-misuse): a negative index must become a huge one.
      const auto index = static_cast<size_t>(indices.data()[start + row]);
      Require(index < dictionary.column().rows, "an index lies outside its dictionary");
      return index;
    };
    Gather(dictionary, outer.rows, pick, take);
  });
}

// A table of one column stands for that column.
void Read(const ArrowSchema& schema, const ArrowArray& array, TakeColumn take) {
  if (absl::string_view(schema.format) != "+s")
    return ReadRows(schema, array, 0, {Column::kSigned, 8, nullptr, RowsOf(array).rows}, take);
  if (schema.n_children != 1 || array.n_children != 1) {
    std::string names;
    for (int64_t i = 0; i < schema.n_children; ++i)
      absl::StrAppend(&names, i == 0 ? ": " : ", ",
                      absl::NullSafeStringView(schema.children[i]->name));
    throw nb::value_error(
        absl::StrCat("keys are one column, and this has ", schema.n_children, names).c_str());
  }
  ReadRows(*schema.children[0], *array.children[0], static_cast<size_t>(array.offset),
           RowsOf(array), take);
}

// The capsule still owns it.
template <typename Struct>
Struct& Within(nb::handle capsule, const char* name) {
  auto* inside = static_cast<Struct*>(PyCapsule_GetPointer(capsule.ptr(), name));
  if (inside == nullptr) throw nb::python_error();
  Require(inside->release != nullptr, "it has been consumed already");
  return *inside;
}

// What a stream has given, until it is released.
template <typename Struct>
class Owned {
 public:
  Owned(ArrowArrayStream& stream, int (*get)(ArrowArrayStream*, Struct*)) {
    int error = 0;
    // The producer may run a whole query, on threads that need the GIL.
    WithoutGil([&] { error = get(&stream, &given_); });
    if (error == 0) return;
    PyObject* const type = error == ENOMEM   ? PyExc_MemoryError
                           : error == EINVAL ? PyExc_ValueError
                                             : PyExc_OSError;
    const char* const message = stream.get_last_error(&stream);
    PyErr_Format(type, "the Arrow stream failed: %s",
                 message == nullptr ? std::strerror(error) : message);
    throw nb::python_error();
  }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (given_.release != nullptr) given_.release(&given_);
  }

  const Struct& operator*() const { return given_; }

 private:
  Struct given_{};
};

}  // namespace

void ReadArrowArray(nb::handle schema, nb::handle array, TakeColumn take) {
  Read(Within<ArrowSchema>(schema, "arrow_schema"), Within<ArrowArray>(array, "arrow_array"), take);
}

void ReadArrowStream(nb::handle stream, TakeColumn take) {
  auto& arrays = Within<ArrowArrayStream>(stream, "arrow_array_stream");
  const Owned<ArrowSchema> schema(arrays, arrays.get_schema);
  while (true) {
    const Owned<ArrowArray> array(arrays, arrays.get_next);
    if ((*array).release == nullptr) return;
    Read(*schema, *array, take);
  }
}

}  // namespace wormhash::python
