// KeyArray describes a batch of keys as plain data. The templates pass it to the compiled library,
// which can then hash and look up the keys without calling back into the templates.

#ifndef WORMHASH_INTERNAL_KEY_ARRAY_H_
#define WORMHASH_INTERNAL_KEY_ARRAY_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/types/span.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/keys.h"

namespace wormhash::internal {

// clang-format off
enum class KeyType : uint8_t {
  kHashes,
  kStringViews, kStdStrings, kOffsets32, kOffsets64, kFixedWidth,
  kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kInt64, kUint64,
  kFloat, kDouble,
  kDates, kDatesInMilliseconds, kTimestamps, kInt128, kUint128,
  kDecimalObjects,  // An array of Decimal.
  kDecimals,        // Unscaled integers of one width and one scale, as in Arrow.
  kParts,           // `values` points to a KeyArray for each part.
  kOther,  // Any other type. The templates must convert or hash such keys first.
};
// clang-format on

struct KeyArray {
  KeyType type;
  const void* values;  // The keys, or the offsets of strings. Numbers need no alignment.
  size_t rows;
  const char* text = nullptr;  // The string data that the offsets point into.
  // The length of `text`, the width of a row for kFixedWidth and kDecimals, or the number of parts.
  size_t bytes = 0;
  // The Content of strings, the TimeUnit for kTimestamps, or the scale for kDecimals. For kParts,
  // the row of each part that is row 0 of this array.
  int64_t detail = 0;
  const uint8_t* validity = nullptr;  // An optional bitmap, with a 0 for each null row.
  size_t validity_offset = 0;
  const uint32_t* selection = nullptr;
  size_t selected = kEveryRow;
  // An optional array with one number for each row, such as a weight or a timestamp. Only the
  // filter's Store interprets the numbers. All other code just keeps each number with its row.
  const uint64_t* arguments = nullptr;
  size_t first_index = 0;  // The index of row 0 in the caller's whole batch, for error messages.

  static constexpr size_t kEveryRow = SIZE_MAX;
  // `first_index` is set to kNoIndex if these rows do not correspond to the rows that the user
  // passed. Error messages then give no row number.
  static constexpr size_t kNoIndex = SIZE_MAX;
};

// Returns a copy of `keys`, made one field at a time. GCC copies a whole struct with wide loads. If
// the fields have just been written, such a load waits for longer than a short batch takes. The
// structured binding stops compiling if the struct gains a field, so none can be left out.
WORMHASH_INLINE KeyArray CopyOf(const KeyArray& keys) {
  const auto& [a, b, c, d, e, f, g, h, i, j, k, l] = keys;
  return {a, b, c, d, e, f, g, h, i, j, k, l};
}

// Returns whether the array's own bitmap marks `row` as not null. It does not look at any parts.
WORMHASH_INLINE bool IsMarkedValid(const KeyArray& keys, size_t row) {
  const size_t bit = keys.validity_offset + row;
  return keys.validity == nullptr || (keys.validity[bit / 8] >> bit % 8 & 1) != 0;
}

// Returns whether some part of `row` is null or missing. `keys` must have the type kParts.
WORMHASH_EXPORT bool HasNullPart(const KeyArray& keys, size_t row);

// Returns whether `row` is not null.
WORMHASH_INLINE bool IsValid(const KeyArray& keys, size_t row) {
  return IsMarkedValid(keys, row) && (keys.type != KeyType::kParts || !HasNullPart(keys, row));
}

// Returns the parts of `keys`, or an empty span if its type is not kParts.
WORMHASH_INLINE absl::Span<const KeyArray> PartsOf(const KeyArray& keys) {
  if (keys.type != KeyType::kParts) return {};
  return {static_cast<const KeyArray*>(keys.values), keys.bytes};
}
WORMHASH_INLINE size_t FirstRowOfParts(const KeyArray& keys) {
  return static_cast<size_t>(keys.detail);
}

// Returns an array of `rows` keys, which points to the `count` arrays at `parts`. A key of one part
// is that part.
WORMHASH_INLINE KeyArray ArrayOfParts(const KeyArray* parts, size_t count, size_t rows) {
  return count == 1 ? *parts : KeyArray{KeyType::kParts, parts, rows, nullptr, count};
}

WORMHASH_INLINE constexpr bool HoldsStrings(KeyType type) {
  return type >= KeyType::kStringViews && type <= KeyType::kFixedWidth;
}
WORMHASH_INLINE constexpr bool HoldsWords(KeyType type) {
  return type == KeyType::kInt64 || type == KeyType::kUint64;
}
WORMHASH_INLINE constexpr bool HoldsFloats(KeyType type) {
  return type == KeyType::kFloat || type == KeyType::kDouble;
}

WORMHASH_INLINE constexpr bool HoldsDates(KeyType type) {
  return type == KeyType::kDates || type == KeyType::kDatesInMilliseconds;
}
// These are true for the types of the keys for which kIsValue and kIsRichKey are true.
WORMHASH_INLINE constexpr bool HoldsValues(KeyType type) {
  return type >= KeyType::kDates && type <= KeyType::kDecimals;
}
WORMHASH_INLINE constexpr bool HoldsRichKeys(KeyType type) { return type >= KeyType::kDates; }

// Returns whether the hasher `id` can hash a column of `type`. It must take each part too.
WORMHASH_INLINE constexpr bool HasherTakes(HasherId id, KeyType type) {
  if (type == KeyType::kHashes || id == HasherId::kXxh64 || id == HasherId::kXxh3) return true;
  if (IsParquet(id) && HoldsRichKeys(type))
    return id == HasherId::kParquetInt32 && HoldsDates(type);
  const bool takes_floats = id == HasherId::kParquetFloat || id == HasherId::kParquetDouble;
  return id != HasherId::kCustom && HoldsStrings(type) == (id == HasherId::kParquetString) &&
         (!IsParquet(id) || HoldsFloats(type) == takes_floats);
}

// Returns element `row` of the array `values`, which need not be aligned.
template <typename Number>
WORMHASH_INLINE Number NumberAt(const void* values, size_t row) {
  Number number;
  std::memcpy(&number, static_cast<const char*>(values) + row * sizeof(Number), sizeof(Number));
  return number;
}

template <typename Offset>
WORMHASH_INLINE bool ReadBetweenOffsets(const KeyArray& keys, size_t row,
                                        std::string_view& string) {
  const size_t start = NumberAt<Offset>(keys.values, row);
  const size_t end = NumberAt<Offset>(keys.values, row + 1);
  if (start > end || end > keys.bytes) return false;
  string = {keys.text + start, end - start};
  return true;
}

// Sets `string` to the bytes of `row`. Returns false if `keys` holds numbers, or if the row's
// offsets are bad.
WORMHASH_INLINE bool ReadString(const KeyArray& keys, size_t row, std::string_view& string) {
  if (keys.type == KeyType::kStringViews) {
    string = static_cast<const std::string_view*>(keys.values)[row];
  } else if (keys.type == KeyType::kOffsets32) {
    return ReadBetweenOffsets<uint32_t>(keys, row, string);
  } else if (keys.type == KeyType::kOffsets64) {
    return ReadBetweenOffsets<uint64_t>(keys, row, string);
  } else if (keys.type == KeyType::kStdStrings) {
    string = static_cast<const std::string*>(keys.values)[row];
  } else if (keys.type == KeyType::kFixedWidth) {
    string = {static_cast<const char*>(keys.values) + row * keys.bytes, keys.bytes};
  } else {
    return false;
  }
  return true;
}

template <typename Key>
constexpr KeyType TypeOfKey() {
  if constexpr (std::is_enum_v<Key>) {
    return TypeOfKey<std::underlying_type_t<Key>>();
  } else if constexpr (std::is_integral_v<Key> && sizeof(Key) <= 8) {
    constexpr KeyType kSigned[] = {KeyType::kInt8, KeyType::kInt16, KeyType::kInt32,
                                   KeyType::kInt64};
    constexpr KeyType kUnsigned[] = {KeyType::kUint8, KeyType::kUint16, KeyType::kUint32,
                                     KeyType::kUint64};
    return (std::is_signed_v<Key> ? kSigned : kUnsigned)[__builtin_ctz(sizeof(Key))];
  } else {
    return std::is_same_v<Key, float>              ? KeyType::kFloat
           : std::is_same_v<Key, double>           ? KeyType::kDouble
           : std::is_same_v<Key, std::string_view> ? KeyType::kStringViews
           : std::is_same_v<Key, std::string>      ? KeyType::kStdStrings
           : std::is_same_v<Key, Date>             ? KeyType::kDates
           : std::is_same_v<Key, Instant>          ? KeyType::kTimestamps
           : std::is_same_v<Key, Decimal>          ? KeyType::kDecimalObjects
           : kIsInt128<Key>                        ? KeyType::kInt128
           : kIsUint128<Key>                       ? KeyType::kUint128
                                                   : KeyType::kOther;
  }
}
template <typename Key>
inline constexpr KeyType kTypeOfKey = TypeOfKey<Key>();

// An AnswerArray describes the output buffer for the results of a batch.
struct AnswerArray {
  enum Form { kBools, kBitmap, kSelection };

  Form form;
  void* values;
  size_t room;  // The number of answers that fit in `values`.
  size_t bit_offset = 0;
};

// Returns a copy of `answers`, made one field at a time for the same reason as a KeyArray's.
WORMHASH_INLINE AnswerArray CopyOf(const AnswerArray& answers) {
  const auto& [form, values, room, bit_offset] = answers;
  return {form, values, room, bit_offset};
}

// Returns `key` as a type that the compiled library accepts: a string_view, a number, or a result
// of PlainValue().
template <typename Key>
WORMHASH_INLINE auto PlainKey(const Key& key) {
  static_assert(kIsString<Key> || kIsNumber<Key> || kIsValue<Key>,
                "a key is a string, Bytes, a number, a date, a timestamp or a tuple of those");
  if constexpr (kIsString<Key>) {
    return KeyBytes(key);
  } else if constexpr (kIsValue<Key>) {
    return PlainValue(key);
  } else if constexpr (std::is_same_v<Key, long double>) {
    return static_cast<double>(key);
  } else {
    return key;
  }
}

WORMHASH_INLINE KeyArray ArrayOfHashes(absl::Span<const uint64_t> hashes) {
  return {KeyType::kHashes, hashes.data(), hashes.size()};
}

// Returns a one-row KeyArray that points to `key`, which must be a result of PlainKey().
template <typename Key>
WORMHASH_INLINE KeyArray OneKey(const Key& key) {
  return {kTypeOfKey<Key>, &key, 1};
}

template <typename Use, typename... Plain>
WORMHASH_INLINE auto WithPlainParts(Use use, const Plain&... parts) {
  const KeyArray arrays[] = {OneKey(parts)...};
  return use(ArrayOfParts(arrays, sizeof...(parts), 1));
}
template <typename Key, typename Use, size_t... Index>
WORMHASH_INLINE auto WithParts(const Key& key, Use use, std::index_sequence<Index...> /*parts*/) {
  if constexpr ((kHasParts<std::decay_t<std::tuple_element_t<Index, Key>>> || ...)) {
    // PartAt() refuses this key at compile time. PlainKey() would only add a second error.
    (PartAt<Index>(key), ...);
    return use(ArrayOfHashes({}));
  } else {
    return WithPlainParts(use, PlainKey(PartAt<Index>(key))...);
  }
}

// Returns use(array), where `array` has `key` as its only row. `key` may be of any type of key.
template <typename Key, typename Use>
WORMHASH_INLINE auto WithOneKey(const Key& key, Use use) {
  if constexpr (kHasParts<Key>) {
    return WithParts(key, use, PartIndices<Key>());
  } else {
    return use(OneKey(PlainKey(key)));
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_KEY_ARRAY_H_
