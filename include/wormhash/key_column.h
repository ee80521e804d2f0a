// KeyColumn and Answers let a filter read keys and write answers directly in a query engine's
// buffers. The memory layouts are Apache Arrow's, but this code does not need Arrow.
//
//   auto names = wormhash::KeyColumn::OfStrings(text, offsets).WithValidity(bitmap);
//   std::vector<uint32_t> rows(names.rows());
//   auto answers = wormhash::Answers::Selection(absl::MakeSpan(rows));
//   absl::StatusOr<size_t> passed = filter.MayContainColumn(names, answers);

#ifndef WORMHASH_KEY_COLUMN_H_
#define WORMHASH_KEY_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <string_view>
#include <type_traits>

#include "absl/types/span.h"
#include "wormhash/internal/arguments.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"

namespace wormhash {
namespace internal {
struct KeyAccess;
}

// The unit in which a column of timestamps counts.
enum class TimeUnit : uint8_t { kNanoseconds, kMicroseconds, kMilliseconds, kSeconds };

// What a column of strings holds. It matters only where strings may be parsed (see key_form.h).
enum class Content : uint8_t {
  kText,
  kBinary,  // Raw bytes, which are not parsed as hex digits or as a UUID.
  kUuids,   // The 16 raw bytes of each UUID.
};

// A KeyColumn points to the caller's buffers, which must not be freed, moved or resized while the
// column is in use. No filter or builder keeps a column after a call returns. Several members below
// have overloads that behave identically, and exist only so that Clang can warn if a column would
// point into a temporary container.
//
// A value in a column is the same key as that value passed to Insert() or MayContain(). Inserts
// skip a row that is null or is not selected, and queries report it as absent.
//
// Every call that takes a column validates it before changing anything. The call returns
// InvalidArgument for bad offsets, for a selected row that does not exist, or for keys that the
// filter's hasher does not accept. A filter that uses Rehashed or your own mixer accepts only
// columns made by OfHashes().
class KeyColumn {
 public:
  // Returns a column of strings. Row i is the bytes of `text` in `[offsets[i], offsets[i + 1])`, so
  // there is one more offset than rows. `offsets` is a contiguous range of 32- or 64-bit integers.
  template <typename Offsets, std::enable_if_t<!internal::kOwnsElements<Offsets>, int> = 0>
  WORMHASH_ENTRY static KeyColumn OfStrings(std::string_view text WORMHASH_BORROWS,
                                            const Offsets& offsets) {
    using Offset = internal::ElementOf<Offsets>;
    static_assert(std::is_integral_v<Offset> && (sizeof(Offset) == 4 || sizeof(Offset) == 8),
                  "offsets are 32- or 64-bit integers");
    const size_t count = std::size(offsets);
    return KeyColumn({sizeof(Offset) == 4 ? Type::kOffsets32 : Type::kOffsets64, std::data(offsets),
                      count == 0 ? 0 : count - 1, text.data(), text.size()});
  }
  template <typename Offsets, std::enable_if_t<internal::kOwnsElements<Offsets>, int> = 0>
  WORMHASH_ENTRY static KeyColumn OfStrings(std::string_view text WORMHASH_BORROWS,
                                            const Offsets& offsets WORMHASH_BORROWS) {
    return OfStrings(text, absl::MakeConstSpan(std::data(offsets), std::size(offsets)));
  }
  template <typename Text, typename Offsets, internal::IfExpiringContainer<Text> = 0>
  WORMHASH_ENTRY static KeyColumn OfStrings(Text&& text WORMHASH_BORROWS, const Offsets& offsets) {
    return OfStrings(std::string_view(text), offsets);
  }

  // Returns a column of `rows` byte strings. Row i is the `width` bytes at `data + i * width`.
  WORMHASH_ENTRY static KeyColumn OfFixedWidth(const void* data WORMHASH_BORROWS, size_t width,
                                               size_t rows) {
    return KeyColumn({Type::kFixedWidth, data, rows, nullptr, width});
  }

  // Returns a column over `keys`, which is a contiguous range of integers of up to 128 bits,
  // enums, floats, doubles, Decimal, std::string_view or std::string.
  template <typename Keys, std::enable_if_t<!internal::kOwnsElements<Keys>, int> = 0>
  WORMHASH_ENTRY static KeyColumn Of(const Keys& keys) {
    return OfRange(keys);
  }
  template <typename Keys, std::enable_if_t<internal::kOwnsElements<Keys>, int> = 0>
  WORMHASH_ENTRY static KeyColumn Of(const Keys& keys WORMHASH_BORROWS) {
    return OfRange(keys);
  }

  // These two return a column of dates. OfDates() takes the `days` since 1970, as in Arrow's
  // date32. OfDatesInMilliseconds() takes Arrow's date64, and ignores any time of day.
  WORMHASH_ENTRY static KeyColumn OfDates(absl::Span<const int32_t> days WORMHASH_BORROWS) {
    return KeyColumn({Type::kDates, days.data(), days.size()});
  }
  template <typename Days, internal::IfExpiringContainer<Days> = 0>
  WORMHASH_ENTRY static KeyColumn OfDates(Days&& days WORMHASH_BORROWS) {
    return OfDates(absl::Span<const int32_t>(days));
  }
  WORMHASH_ENTRY static KeyColumn OfDatesInMilliseconds(
      absl::Span<const int64_t> milliseconds WORMHASH_BORROWS) {
    return KeyColumn({Type::kDatesInMilliseconds, milliseconds.data(), milliseconds.size()});
  }
  template <typename Times, internal::IfExpiringContainer<Times> = 0>
  WORMHASH_ENTRY static KeyColumn OfDatesInMilliseconds(Times&& milliseconds WORMHASH_BORROWS) {
    return OfDatesInMilliseconds(absl::Span<const int64_t>(milliseconds));
  }

  // Returns a column of timestamps. Each of `ticks` counts in `unit` from the start of 1970 in UTC,
  // as Arrow's timestamps do in every time zone.
  WORMHASH_ENTRY static KeyColumn OfTimestamps(absl::Span<const int64_t> ticks WORMHASH_BORROWS,
                                               TimeUnit unit) {
    return KeyColumn(
        {Type::kTimestamps, ticks.data(), ticks.size(), nullptr, 0, static_cast<int64_t>(unit)});
  }
  template <typename Ticks, internal::IfExpiringContainer<Ticks> = 0>
  WORMHASH_ENTRY static KeyColumn OfTimestamps(Ticks&& ticks WORMHASH_BORROWS, TimeUnit unit) {
    return OfTimestamps(absl::Span<const int64_t>(ticks), unit);
  }

  // Returns a column of `rows` decimals. Row i is the signed little-endian integer of `width` bytes
  // at `data + i * width`, divided by 10^scale. `width` is 4, 8, 16 or 32, as in Arrow's decimal32
  // to decimal256. An integer that needs more than 128 bits, even without its trailing zeros, makes
  // the column invalid.
  WORMHASH_ENTRY static KeyColumn OfDecimals(const void* data WORMHASH_BORROWS, size_t width,
                                             size_t rows, int scale) {
    return KeyColumn({Type::kDecimals, data, rows, nullptr, width, scale});
  }

  // Returns a column whose row i is the tuple of row i of each of `parts`. A row is null if any of
  // its parts is null. The parts must have the same number of rows. No part may have parts of its
  // own or a selection, so call WithSelection() on the result. If there is one part, the result is
  // that part, so WithValidity() then replaces the part's nulls and does not add to them.
  //
  // The result points to the array `parts` as well as to the buffers. A temporary array, such as
  // `{a, b}`, would dangle, so it does not compile: put the parts in a named array or vector.
  WORMHASH_EXPORT static KeyColumn OfParts(absl::Span<const KeyColumn> parts WORMHASH_BORROWS);
  template <typename Parts, internal::IfExpiringContainer<Parts> = 0>
  static KeyColumn OfParts(Parts&& keep_the_parts_in_a_named_array) = delete;
  template <typename Part>
  static KeyColumn OfParts(std::initializer_list<Part> keep_the_parts_in_a_named_array) = delete;

  // Returns a column of precomputed `hashes`, each of which is the filter's hasher() of a key.
  WORMHASH_ENTRY static KeyColumn OfHashes(absl::Span<const uint64_t> hashes WORMHASH_BORROWS) {
    return KeyColumn({Type::kHashes, hashes.data(), hashes.size()});
  }
  template <typename Hashes, internal::IfExpiringContainer<Hashes> = 0>
  WORMHASH_ENTRY static KeyColumn OfHashes(Hashes&& hashes WORMHASH_BORROWS) {
    return OfHashes(absl::Span<const uint64_t>(hashes));
  }

  // Returns a copy of this column with null rows. Row i is null if bit `bit_offset + i` of `bitmap`
  // is 0, counting from the lowest bit of each byte. If `bitmap` is nullptr, no row is null.
  WORMHASH_ENTRY KeyColumn WithValidity(const uint8_t* bitmap WORMHASH_BORROWS,
                                        size_t bit_offset = 0) const {
    KeyColumn column(keys_);
    column.keys_.validity = bitmap;
    column.keys_.validity_offset = bit_offset;
    return column;
  }

  // Returns a copy of this column that selects only the row numbers in `rows`, in that order.
  WORMHASH_ENTRY KeyColumn WithSelection(absl::Span<const uint32_t> rows WORMHASH_BORROWS) const {
    KeyColumn column(keys_);
    column.keys_.selection = rows.data();
    column.keys_.selected = rows.size();
    return column;
  }
  template <typename Rows, internal::IfExpiringContainer<Rows> = 0>
  WORMHASH_ENTRY KeyColumn WithSelection(Rows&& rows WORMHASH_BORROWS) const {
    return WithSelection(absl::Span<const uint32_t>(rows));
  }

  // Returns a copy of this column that says what its strings hold. Without this call they are
  // kText. The call has no effect on a column of other keys.
  WORMHASH_ENTRY KeyColumn WithContent(Content content) const {
    KeyColumn column(keys_);
    if (internal::HoldsStrings(keys_.type)) column.keys_.detail = static_cast<int64_t>(content);
    return column;
  }

  // Returns a column of the `count` rows that start at row `first`, or fewer if this column ends
  // sooner. The new column numbers its rows from 0. Null rows stay null, but any selection made by
  // WithSelection() is dropped.
  WORMHASH_EXPORT KeyColumn Slice(size_t first, size_t count) const;

  // Returns the number of rows, including those that are null or are not selected.
  size_t rows() const { return keys_.rows; }

  // For IsNull() and StringAt(), `row` must be less than rows().
  bool IsNull(size_t row) const { return !internal::IsValid(keys_, row); }
  // Returns the bytes of `row`, or nullopt if the column holds no strings or the offsets are bad.
  WORMHASH_EXPORT std::optional<std::string_view> StringAt(size_t row) const;

 private:
  friend struct internal::KeyAccess;
  using Type = internal::KeyType;

  WORMHASH_ENTRY explicit KeyColumn(const internal::KeyArray& keys)
      : keys_(internal::CopyOf(keys)) {}

  template <typename Keys>
  WORMHASH_ENTRY static KeyColumn OfRange(const Keys& keys) {
    if constexpr (internal::RequireContiguous<Keys>()) {
      constexpr Type kType = internal::kTypeOfKey<internal::ElementOf<Keys>>;
      static_assert(kType != Type::kOther && !internal::kIsText<Keys>,
                    "a column holds numbers, std::string_view or std::string; for other keys, see "
                    "OfDates(), OfTimestamps() and OfParts(), or use a batch call");
      return KeyColumn({kType, std::data(keys), std::size(keys)});
    } else {
      return OfHashes({});
    }
  }

  internal::KeyArray keys_;
};

// An Answers is the output buffer for a call that gives a yes or no for each row of a column. If
// the call fails, it sets every bool or bit to yes, so ignoring the error causes no false negative.
class Answers {
 public:
  // The answer for row i is written to answers[i].
  WORMHASH_ENTRY static Answers Bools(absl::Span<bool> answers WORMHASH_BORROWS) {
    return Answers({Array::kBools, answers.data(), answers.size()});
  }

  // The answer for row i is written to bit `bit_offset + i` of `bitmap`, and other bits are left
  // unchanged. `bitmap` may be the column's own validity bitmap, which is then updated in place.
  WORMHASH_ENTRY static Answers Bitmap(absl::Span<uint8_t> bitmap WORMHASH_BORROWS,
                                       size_t bit_offset = 0) {
    const size_t bits = 8 * bitmap.size();
    return Answers(
        {Array::kBitmap, bitmap.data(), bits > bit_offset ? bits - bit_offset : 0, bit_offset});
  }

  // The numbers of the rows whose answer is yes are written to `rows`, in order, and the filter's
  // call returns how many there are. `rows` must have room for every selected row. It may be the
  // column's own selection, which is then updated in place.
  WORMHASH_ENTRY static Answers Selection(absl::Span<uint32_t> rows WORMHASH_BORROWS) {
    return Answers({Array::kSelection, rows.data(), rows.size()});
  }

 private:
  friend struct internal::KeyAccess;
  using Array = internal::AnswerArray;

  WORMHASH_ENTRY explicit Answers(const Array& answers) : answers_(internal::CopyOf(answers)) {}

  Array answers_;
};

}  // namespace wormhash

#endif  // WORMHASH_KEY_COLUMN_H_
