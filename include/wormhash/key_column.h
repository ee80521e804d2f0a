// Keys and answers as query engines hold them, without a copy. The layouts are
// Arrow's, but nothing here depends on Arrow.
//
//   auto names = KeyColumn::OfStrings(text, offsets).WithValidity(bitmap);
//   std::vector<uint32_t> rows(names.rows());
//   absl::StatusOr<size_t> passed = filter.MayContainColumn(names, Answers::Selection(rows));

#ifndef WORMHASH_KEY_COLUMN_H_
#define WORMHASH_KEY_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string_view>
#include <type_traits>

#include "absl/types/span.h"
#include "wormhash/internal/arguments.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"

namespace wormhash {
namespace internal {
struct KeyAccess;
}

// A KeyColumn refers to the caller's buffers, which must not be freed, moved or resized while it is
// in use. No filter or builder keeps a column after a call. A function that takes a range has
// further forms only so that Clang can warn of a temporary container.
//
// A row is the same key as its value is alone.
// A row that is null, or is not selected, is not inserted and is not present.
//
// A call that takes a column checks it before it changes anything, and gives
// InvalidArgument for bad offsets, a selected row that does not exist, or keys
// that the filter's hasher cannot take. Rehashed and your own mixers take only
// OfHashes().
class KeyColumn {
 public:
  // Row i is the bytes of `text` from offsets[i] to offsets[i + 1]. `offsets` is a
  // contiguous range of 32- or 64-bit integers, one more than there are rows.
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

  // Row i is the `width` bytes at data + i * width.
  WORMHASH_ENTRY static KeyColumn OfFixedWidth(const void* data WORMHASH_BORROWS, size_t width,
                                               size_t rows) {
    return KeyColumn({Type::kFixedWidth, data, rows, nullptr, width});
  }

  // Takes a contiguous range of integers of any width, enums, floats, doubles, std::string_view or
  // std::string.
  template <typename Keys, std::enable_if_t<!internal::kOwnsElements<Keys>, int> = 0>
  WORMHASH_ENTRY static KeyColumn Of(const Keys& keys) {
    return OfRange(keys);
  }
  template <typename Keys, std::enable_if_t<internal::kOwnsElements<Keys>, int> = 0>
  WORMHASH_ENTRY static KeyColumn Of(const Keys& keys WORMHASH_BORROWS) {
    return OfRange(keys);
  }

  // Takes keys that the filter's hasher() has hashed already.
  WORMHASH_ENTRY static KeyColumn OfHashes(absl::Span<const uint64_t> hashes WORMHASH_BORROWS) {
    return KeyColumn({Type::kHashes, hashes.data(), hashes.size()});
  }
  template <typename Hashes, internal::IfExpiringContainer<Hashes> = 0>
  WORMHASH_ENTRY static KeyColumn OfHashes(Hashes&& hashes WORMHASH_BORROWS) {
    return OfHashes(absl::Span<const uint64_t>(hashes));
  }

  // Row i is null if bit bit_offset + i of `bitmap` is 0, counting from each
  // byte's lowest bit. A null `bitmap` means that no row is null.
  WORMHASH_ENTRY KeyColumn WithValidity(const uint8_t* bitmap WORMHASH_BORROWS,
                                        size_t bit_offset = 0) const {
    KeyColumn column = *this;
    column.keys_.validity = bitmap;
    column.keys_.validity_offset = bit_offset;
    return column;
  }

  // Returns the column with only these rows selected, in this order.
  WORMHASH_ENTRY KeyColumn WithSelection(absl::Span<const uint32_t> rows WORMHASH_BORROWS) const {
    KeyColumn column = *this;
    column.keys_.selection = rows.data();
    column.keys_.selected = rows.size();
    return column;
  }
  template <typename Rows, internal::IfExpiringContainer<Rows> = 0>
  WORMHASH_ENTRY KeyColumn WithSelection(Rows&& rows WORMHASH_BORROWS) const {
    return WithSelection(absl::Span<const uint32_t>(rows));
  }

  // Returns the `count` rows from `first` on, or as many as there are. They are numbered from 0,
  // and keep their validity but not the selection.
  KeyColumn Slice(size_t first, size_t count) const;

  // Returns the number of rows, with those that are null or not selected.
  size_t rows() const { return keys_.rows; }

  // These two take a row below rows().
  bool IsNull(size_t row) const { return !internal::IsValid(keys_, row); }
  // Returns the row's bytes, or nothing if the column holds numbers or the row's offsets are bad.
  std::optional<std::string_view> StringAt(size_t row) const;

 private:
  friend struct internal::KeyAccess;
  using Type = internal::KeyType;

  WORMHASH_ENTRY explicit KeyColumn(const internal::KeyArray& keys) : keys_(keys) {}

  template <typename Keys>
  WORMHASH_ENTRY static KeyColumn OfRange(const Keys& keys) {
    constexpr Type kType = internal::kTypeOfKey<internal::ElementOf<Keys>>;
    static_assert(kType != Type::kOther && !internal::kIsText<Keys>,
                  "a column holds numbers, std::string_view or std::string");
    return KeyColumn({kType, std::data(keys), std::size(keys)});
  }

  internal::KeyArray keys_;
};

// Answers says where a column's answers go. If a call fails, bools and bitmaps say yes to every
// row, so that ignoring the error loses no key.
class Answers {
 public:
  // The answer for row i goes to the bool at index i.
  WORMHASH_ENTRY static Answers Bools(absl::Span<bool> answers WORMHASH_BORROWS) {
    return Answers({Array::kBools, answers.data(), answers.size()});
  }

  // The answer for row i goes to bit bit_offset + i. All other bits stay as they are. The bitmap
  // may be the column's own validity, which is then narrowed in place.
  WORMHASH_ENTRY static Answers Bitmap(absl::Span<uint8_t> bitmap WORMHASH_BORROWS,
                                       size_t bit_offset = 0) {
    const size_t bits = 8 * bitmap.size();
    return Answers(
        {Array::kBitmap, bitmap.data(), bits > bit_offset ? bits - bit_offset : 0, bit_offset});
  }

  // The numbers of the rows whose answer is yes go to this vector, in order, and the call returns
  // how many there are. The vector needs room for every selected row. It may be the column's own
  // selection, which is then narrowed in place.
  WORMHASH_ENTRY static Answers Selection(absl::Span<uint32_t> rows WORMHASH_BORROWS) {
    return Answers({Array::kSelection, rows.data(), rows.size()});
  }

 private:
  friend struct internal::KeyAccess;
  using Array = internal::AnswerArray;

  WORMHASH_ENTRY explicit Answers(const Array& answers) : answers_(answers) {}

  Array answers_;
};

}  // namespace wormhash

#endif  // WORMHASH_KEY_COLUMN_H_
