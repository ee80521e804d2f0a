// Reads keys from Arrow arrays. Plain arrays of numbers or strings are read in place. String views,
// dictionaries and run-end encoded arrays are first decoded, some rows at a time, into a temporary
// array of numbers or of std::string_views.

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "wormhash/python/src/addresses.h"
#include "wormhash/python/src/arrow_abi.h"
#include "wormhash/python/src/arrow_type.h"
#include "wormhash/python/src/parts.h"
#include "wormhash/python/src/sources.h"

namespace wormhash::python {
namespace {

void Require(bool holds, const char* fault) {
  if (!holds) throw nb::value_error(absl::StrCat("the Arrow array is invalid: ", fault).c_str());
}

// Returns a column that has only the length and the validity bitmap of `array`, and no values.
KeyColumn RowsOf(const ArrowArray& array) {
  Require(array.length >= 0 && array.offset >= 0, "its length or offset is negative");
  const bool has_nulls = array.n_buffers > 0 && array.null_count != 0;
  return KeyColumn::OfFixedWidth("", 0, static_cast<size_t>(array.length))
      .WithValidity(has_nulls ? static_cast<const uint8_t*>(array.buffers[0]) : nullptr,
                    static_cast<size_t>(array.offset));
}

// Converts an IEEE 754 16-bit float, which has 5 exponent bits and 10 fraction bits, to a float.
float WidenHalf(uint16_t half) {
  const uint32_t exponent = half >> 10 & 31U;
  const uint32_t fraction = half & 1023U;
  float size = static_cast<float>(fraction) * 0x1p-24F;
  if (exponent != 0) {
    const uint32_t bits = (exponent == 31 ? 255 : exponent - 15 + 127) << 23 | fraction << 13;
    std::memcpy(&size, &bits, sizeof(size));
  }
  return half >> 15 != 0 ? -size : size;
}

// Gives access to the values of an Arrow array that has no child arrays.
class Values {
 public:
  Values(const ArrowSchema& schema, const ArrowArray& array)
      : type_(ArrowType::Of(schema)), array_(array), column_(RowsOf(array)) {
    const size_t rows = column_.rows();
    if (type_.storage == ArrowType::kNulls || rows == 0) return;
    const bool has_text =
        type_.storage == ArrowType::kOffsets || type_.storage == ArrowType::kViews;
    Require(
        array.n_buffers >= (has_text ? 3 : 2) && (array.buffers[1] != nullptr || type_.width == 0),
        "it lacks a buffer");
    if (!lies_as_a_column()) return;
    column_ = Unmasked().WithValidity(
        array.null_count != 0 ? static_cast<const uint8_t*>(array.buffers[0]) : nullptr, Offset());
  }

  const ArrowType& type() const { return type_; }
  // Returns a column with the array's length and validity bitmap. The column has the values too
  // only if lies_as_a_column() is true, which means that a KeyColumn can read them in place.
  const KeyColumn& column() const { return column_; }
  bool lies_as_a_column() const { return type_.storage <= ArrowType::kFixedWidth; }
  bool IsValid(size_t row) const {
    return type_.storage != ArrowType::kNulls && !column_.IsNull(row);
  }

  const char* ValueAt(size_t row) const {
    return static_cast<const char*>(array_.buffers[1]) + (Offset() + row) * type_.width;
  }

  std::string_view StringAt(size_t row) const {
    if (type_.storage != ArrowType::kViews) {
      const std::optional<std::string_view> string = column_.StringAt(row);
      Require(string.has_value(), "it has offsets that fall, or lie outside its text");
      return *string;
    }
    // An Arrow string view starts with the string's length. A string of up to 12 bytes follows
    // inline. For a longer one, its first 4 bytes, a buffer index and an offset follow.
    uint32_t view[4];
    std::memcpy(view, ValueAt(row), sizeof(view));
    if (view[0] <= 12) return {ValueAt(row) + 4, view[0]};
    const auto* sizes = static_cast<const int64_t*>(array_.buffers[array_.n_buffers - 1]);
    Require(view[2] < array_.n_buffers - 3 && int64_t{view[3]} + view[0] <= sizes[view[2]],
            "a string view lies outside its buffers");
    return {static_cast<const char*>(array_.buffers[2 + view[2]]) + view[3], view[0]};
  }

  void CopyNumber(size_t row, char* out) const {
    if (type_.storage == ArrowType::kNumbers) {
      std::memcpy(out, ValueAt(row), type_.width);
    } else if (type_.storage == ArrowType::kHalves) {
      uint16_t half;
      std::memcpy(&half, ValueAt(row), sizeof(half));
      const float number = WidenHalf(half);
      std::memcpy(out, &number, sizeof(number));
    } else if (type_.storage == ArrowType::kBoolBytes) {
      *out = static_cast<char>(*ValueAt(row) != 0);
    } else {
      const size_t bit = Offset() + row;
      *out =
          static_cast<char>(static_cast<const uint8_t*>(array_.buffers[1])[bit / 8] >> bit % 8 & 1);
    }
  }

 private:
  size_t Offset() const { return static_cast<size_t>(array_.offset); }

  KeyColumn Unmasked() const {
    const size_t rows = column_.rows();
    if (type_.storage == ArrowType::kNumbers) return type_.number.ColumnAt(ValueAt(0), rows);
    if (type_.storage == ArrowType::kFixedWidth)
      return KeyColumn::OfFixedWidth(ValueAt(0), type_.width, rows);
    const auto with = [&](const auto* offsets) {
      Require(offsets[rows] == 0 || array_.buffers[2] != nullptr, "it lacks its text");
      return KeyColumn::OfStrings({static_cast<const char*>(array_.buffers[2]), offsets[rows]},
                                  absl::MakeConstSpan(offsets, rows + 1));
    };
    return type_.width == 4 ? with(reinterpret_cast<const uint32_t*>(ValueAt(0)))
                            : with(reinterpret_cast<const uint64_t*>(ValueAt(0)));
  }

  const ArrowType type_;
  const ArrowArray& array_;
  KeyColumn column_;
};

bool HasRuns(const ArrowSchema& schema) {
  return absl::string_view(schema.format) == "+r" && ExtensionOf(schema).empty();
}

bool IsEncoded(const ArrowSchema& schema) {
  return schema.dictionary != nullptr || HasRuns(schema);
}

// Maps the rows of a run-end encoded array to its runs. The array's first child holds the row at
// which each run ends, ignoring the array's offset. Its second child holds each run's value.
class Runs {
 public:
  Runs(const ArrowSchema& schema, const ArrowArray& array)
      : ends_(*schema.children[0], *array.children[0]), offset_(array.offset) {
    const ArrowType& type = ends_.type();
    Require(ends_.lies_as_a_column() && type.number.letter == 'i' && type.width >= 2,
            "its run ends are not integers of 16, 32 or 64 bits");
    Require(ends_.column().rows() <= RowsOf(*array.children[1]).rows(),
            "it has more runs than values");
  }

  // Returns the index of the run that contains `row`. Takes constant time if rows come in order.
  size_t RunOf(size_t row) {
    const int64_t at = offset_ + static_cast<int64_t>(row);
    if (at >= start_ && at < end_) return run_;
    run_ = at == end_ ? run_ + 1 : Search(at);
    Require(run_ < ends_.column().rows(), "its runs end before it does");
    start_ = run_ == 0 ? 0 : EndOf(run_ - 1);
    end_ = EndOf(run_);
    Require(at < end_, "its run ends do not rise");
    return run_;
  }

 private:
  int64_t EndOf(size_t run) const {
    return WithNumberType('i', ends_.type().width, [&](auto end) {
      std::memcpy(&end, ends_.ValueAt(run), sizeof(end));
      return static_cast<int64_t>(end);
    });
  }

  // Returns the first run that ends after `at`, or the number of runs.
  size_t Search(int64_t at) const {
    size_t low = 0;
    for (size_t high = ends_.column().rows(); low < high;) {
      const size_t middle = low + (high - low) / 2;
      if (EndOf(middle) > at) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  const Values ends_;
  const int64_t offset_;
  // The run that RunOf() last returned, which covers the rows [start_, end_).
  size_t run_ = 0;
  int64_t start_ = -1;
  int64_t end_ = -1;
};

constexpr size_t kNull = SIZE_MAX;
using AnyPick = absl::FunctionRef<size_t(size_t)>;

// For each `row` below `rows`, copies the value at index `pick(row)` into a temporary column, or a
// null if that index is kNull. Passes the columns, of up to kCopiedRows rows each, to `take`.
template <typename Pick>
void Gather(const Values& values, size_t rows, Pick pick, TakePiece take) {
  const ArrowType& type = values.type();
  const size_t width = type.number.width;
  std::vector<std::string_view> strings;
  std::vector<uint64_t> numbers;
  std::vector<uint8_t> validity;
  for (size_t first = 0; first < rows; first += kCopiedRows) {
    const size_t count = std::min(kCopiedRows, rows - first);
    type.holds_numbers() ? numbers.resize((count * width + 7) / 8) : strings.resize(count);
    validity.assign((count + 7) / 8, 0xff);
    bool has_nulls = false;
    for (size_t i = 0; i < count; ++i) {
      const size_t row = pick(first + i);
      if (row == kNull || !values.IsValid(row)) {
        validity[i / 8] &= static_cast<uint8_t>(~(1U << i % 8));
        has_nulls = true;
      } else if (type.holds_numbers()) {
        values.CopyNumber(row, reinterpret_cast<char*>(numbers.data()) + i * width);
      } else {
        strings[i] = values.StringAt(row);
      }
    }
    const KeyColumn gathered =
        type.holds_numbers() ? type.number.ColumnAt(numbers.data(), count) : KeyColumn::Of(strings);
    take({gathered.WithValidity(has_nulls ? validity.data() : nullptr), type.sort});
  }
}

// Like Gather(), but first decodes any dictionary or run-end encoding of `array`. `pick` must
// return kNull or an index below the array's length.
template <typename Pick>
// NOLINTNEXTLINE(misc-no-recursion): the calls nest only as deep as the schema does.
void Decode(const ArrowSchema& schema, const ArrowArray& array, size_t rows, Pick pick,
            TakePiece take) {
  if (HasRuns(schema)) {
    Require(schema.n_children == 2 && array.n_children == 2, "it lacks its runs or their values");
    Runs runs(schema, array);
    const auto pick_run = [&](size_t i) {
      const size_t row = pick(i);
      return row == kNull ? kNull : runs.RunOf(row);
    };
    return Decode<AnyPick>(*schema.children[1], *array.children[1], rows, pick_run, take);
  }
  const Values own(schema, array);
  if (schema.dictionary == nullptr) return Gather(own, rows, pick, take);
  Require(array.dictionary != nullptr && own.lies_as_a_column() && own.type().sort == kIntegers,
          "its dictionary is missing, or its indices are not integers");
  const size_t entries = RowsOf(*array.dictionary).rows();
  const auto entry_of = [&](auto index, size_t i) {
    const size_t row = pick(i);
    if (row == kNull || !own.IsValid(row)) return kNull;
    std::memcpy(&index, own.ValueAt(row), sizeof(index));
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): a negative index must become a huge one.
    const auto position = static_cast<size_t>(index);
    Require(position < entries, "an index lies outside its dictionary");
    return position;
  };
  const ArrowType& type = own.type();
  if (IsEncoded(*schema.dictionary)) {
    const auto pick_entry = [&](size_t i) {
      return WithNumberType(type.number.letter, type.width,
                            [&](auto index) { return entry_of(index, i); });
    };
    return Decode<AnyPick>(*schema.dictionary, *array.dictionary, rows, pick_entry, take);
  }
  // The common case: the dictionary's values are not themselves encoded. For speed, Gather() is
  // instantiated for each integer type that the indices can have.
  const Values dictionary(*schema.dictionary, *array.dictionary);
  WithNumberType(type.number.letter, type.width, [&](auto index) {
    Gather(
        dictionary, rows, [&](size_t i) { return entry_of(index, i); }, take);
  });
}

// Some consecutive rows of an array, which may be a field of a struct array or a column of a table.
struct Range {
  size_t first;
  size_t rows;
  // If set, says which rows are null because their struct is. It counts the rows from `first`.
  const absl::FunctionRef<bool(size_t)>* is_null = nullptr;
};

void Read(const ArrowSchema& schema, const ArrowArray& array, const Range& range, TakePiece take);

// Reads a struct array, or a table, as keys that have one part for each field.
void ReadStruct(const ArrowSchema& schema, const ArrowArray& array, const Range& range,
                TakePiece take) {
  Require(schema.n_children == array.n_children, "it has more or fewer columns than its schema");
  const KeyColumn own = RowsOf(array).Slice(range.first, range.rows);
  const bool has_nulls = array.null_count != 0 || range.is_null != nullptr;
  const auto read_field = [&](size_t field, size_t first, size_t rows, TakePiece take_part) {
    const auto test = [&](size_t row) {
      return own.IsNull(first + row) || (range.is_null != nullptr && (*range.is_null)(first + row));
    };
    const absl::FunctionRef<bool(size_t)> is_null = test;
    // The offset of a struct array applies to its fields too.
    const size_t start = static_cast<size_t>(array.offset) + range.first + first;
    Read(*schema.children[field], *array.children[field],
         {start, rows, has_nulls ? &is_null : nullptr}, take_part);
  };
  JoinParts(static_cast<size_t>(schema.n_children), range.rows, read_field, take);
}

// Passes the rows of `array` that are in `range` to `take`.
void Read(const ArrowSchema& schema, const ArrowArray& array, const Range& range, TakePiece take) {
  Require(range.first + range.rows <= RowsOf(array).rows(), "its column is shorter than it is");
  if (absl::string_view(schema.format) == "+s" && ExtensionOf(schema).empty())
    return ReadStruct(schema, array, range, take);
  const auto take_with_doubt = [&](Piece piece) {
    if (piece.sort == kBytes) piece.doubt = DoubtOfAddresses(piece.values);
    take(piece);
  };
  if (!IsEncoded(schema) && range.is_null == nullptr) {
    if (const Values own(schema, array); own.lies_as_a_column()) {
      return TakeInPieces({own.column().Slice(range.first, range.rows), own.type().sort},
                          kRowsInPlace, take_with_doubt);
    }
  }
  const auto pick = [first = range.first, is_null = range.is_null](size_t row) {
    return is_null != nullptr && (*is_null)(row) ? kNull : first + row;
  };
  Decode(schema, array, range.rows, pick, take_with_doubt);
}

void ReadWhole(const ArrowSchema& schema, const ArrowArray& array, TakePiece take) {
  Read(schema, array, {0, RowsOf(array).rows()}, take);
}

// Moves an Arrow structure out of its PyCapsule, and moves it back on destruction. In between, any
// other consumer sees the capsule as consumed, and so cannot release the buffers being read.
template <typename Struct>
class Borrowed {
 public:
  Borrowed(nb::handle capsule, const char* name)
      : home_(static_cast<Struct*>(PyCapsule_GetPointer(capsule.ptr(), name))) {
    if (home_ == nullptr) throw nb::python_error();
    Require(home_->release != nullptr, "it has been consumed already");
    moved_ = *home_;
    home_->release = nullptr;
  }
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;
  ~Borrowed() { *home_ = moved_; }

  Struct& operator*() { return moved_; }

 private:
  Struct* const home_;
  Struct moved_{};
};

// Fetches a schema or an array from an Arrow stream, and releases it on destruction.
template <typename Struct>
class Owned {
 public:
  Owned(ArrowArrayStream& stream, int (*get)(ArrowArrayStream*, Struct*)) {
    int error = 0;
    // Releases the GIL, because the producer may run a whole query on threads that need the GIL.
    WithoutGil([&] { error = get(&stream, &given_); });
    if (error == 0) return;
    const char* const message = stream.get_last_error(&stream);
    // If Python code produces the stream, its exception arrives here only as text. So Ctrl-C is
    // recognised by the end of the error message.
    if (absl::EndsWith(absl::StripTrailingAsciiWhitespace(absl::NullSafeStringView(message)),
                       "KeyboardInterrupt")) {
      PyErr_SetNone(PyExc_KeyboardInterrupt);
      throw nb::python_error();
    }
    CheckSignals();
    PyObject* const type = error == ENOMEM   ? PyExc_MemoryError
                           : error == EINVAL ? PyExc_ValueError
                                             : PyExc_OSError;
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

void ReadArrowArray(nb::handle schema, nb::handle array, TakePiece take) {
  Borrowed<ArrowSchema> type(schema, "arrow_schema");
  Borrowed<ArrowArray> rows(array, "arrow_array");
  ReadWhole(*type, *rows, take);
}

void ReadArrowStream(nb::handle stream, TakePiece take) {
  Borrowed<ArrowArrayStream> borrowed(stream, "arrow_array_stream");
  ArrowArrayStream& arrays = *borrowed;
  const Owned<ArrowSchema> schema(arrays, arrays.get_schema);
  while (true) {
    const Owned<ArrowArray> array(arrays, arrays.get_next);
    if ((*array).release == nullptr) return;
    ReadWhole(*schema, *array, take);
  }
}

}  // namespace wormhash::python
