// A batch of keys as plain data. This is all that passes from the headers to the
// compiled core, which hashes and probes without calling back.

#ifndef WORMHASH_INTERNAL_KEY_ARRAY_H_
#define WORMHASH_INTERNAL_KEY_ARRAY_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/types/span.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/keys.h"

namespace wormhash::internal {

// clang-format off
enum class KeyType : uint8_t {
  kHashes,
  kStringViews, kStdStrings, kOffsets32, kOffsets64, kFixedWidth,
  kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kInt64, kUint64,
  kFloat, kDouble,
  kOther,  // The headers must convert or hash such keys.
};
// clang-format on

struct KeyArray {
  KeyType type;
  const void* values;  // The keys, or their offsets. At any alignment if they are numbers.
  size_t rows;
  const char* text = nullptr;         // What offsets point into.
  size_t bytes = 0;                   // The length of the text, or the fixed width.
  const uint8_t* validity = nullptr;  // Null if every row is valid.
  size_t validity_offset = 0;
  const uint32_t* selection = nullptr;
  size_t selected = kEveryRow;
  // If this is not null, it has a number for each row, such as a weight or a time. Only the store
  // gives the numbers a meaning. Everything on the way there just keeps each with its row.
  const uint64_t* arguments = nullptr;
  size_t first_index = 0;  // Row 0 has this index in the whole batch, for messages.

  static constexpr size_t kEveryRow = SIZE_MAX;
  // This `first_index` says that the rows are not the user's own, so no message gives their index.
  static constexpr size_t kNoIndex = SIZE_MAX;
};

WORMHASH_INLINE bool IsValid(const KeyArray& keys, size_t row) {
  const size_t bit = keys.validity_offset + row;
  return keys.validity == nullptr || (keys.validity[bit / 8] >> bit % 8 & 1) != 0;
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
                                                   : KeyType::kOther;
  }
}
template <typename Key>
inline constexpr KeyType kTypeOfKey = TypeOfKey<Key>();

// An AnswerArray says where the answers to a batch go.
struct AnswerArray {
  enum Form { kBools, kBitmap, kSelection };

  Form form;
  void* values;
  size_t room;  // So many answers fit.
  size_t bit_offset = 0;
};

// Returns the key as a string_view or a number, which are the two things that the core takes.
template <typename Key>
WORMHASH_INLINE auto PlainKey(const Key& key) {
  static_assert(kIsString<Key> || kIsNumber<Key>, "a key is a string, Bytes or a number");
  if constexpr (kIsString<Key>) {
    return KeyBytes(key);
  } else if constexpr (std::is_same_v<Key, long double>) {
    return static_cast<double>(key);
  } else {
    return key;
  }
}

WORMHASH_INLINE KeyArray ArrayOfHashes(absl::Span<const uint64_t> hashes) {
  return {KeyType::kHashes, hashes.data(), hashes.size()};
}

// Returns an array of one row, which refers to the result of PlainKey().
template <typename Key>
WORMHASH_INLINE KeyArray OneKey(const Key& key) {
  return {kTypeOfKey<Key>, &key, 1};
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_KEY_ARRAY_H_
