// Converts a key to the data to hash: the bytes of a string, or one 64-bit word for a number.

#ifndef WORMHASH_INTERNAL_KEYS_H_
#define WORMHASH_INTERNAL_KEYS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <string_view>
#include <type_traits>

#include "absl/strings/string_view.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/parts.h"
#include "wormhash/internal/platform.h"
#include "wormhash/internal/values.h"

namespace wormhash::internal {

template <typename Key>
inline constexpr bool kIsText = std::is_convertible_v<const Key&, std::string_view> ||
                                std::is_convertible_v<const Key&, absl::string_view>;

template <typename Range>
using ElementOf =
    std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<const Range&>()))>>;

template <typename Range, typename = void>
inline constexpr bool kIsContiguous = false;
template <typename Range>
inline constexpr bool kIsContiguous<Range, std::void_t<ElementOf<Range>>> = true;

// Returns whether `Keys` can be a batch or a column, and makes it a compile error if not. A caller
// skips the rest of its body when the result is false, so that this error is the only one.
template <typename Keys>
constexpr bool RequireContiguous() {
  static_assert(kIsContiguous<Keys>,
                "a batch is a contiguous range, such as std::vector or absl::Span: copy the keys "
                "into one, or pass them one at a time, as to Insert() or MayContain()");
  return kIsContiguous<Keys>;
}

// True if `Key` is a contiguous range of bytes. Passed as a single key, such a range is treated as
// a string. Passed as a batch, each of its bytes is a separate integer key.
template <typename Key, typename = void>
inline constexpr bool kIsByteRange = false;
template <typename Key>
inline constexpr bool kIsByteRange<Key, std::void_t<ElementOf<Key>>> =
    std::is_same_v<ElementOf<Key>, unsigned char> || std::is_same_v<ElementOf<Key>, char> ||
    std::is_same_v<ElementOf<Key>, std::byte>;

template <typename Key>
inline constexpr bool kIsString = kIsText<Key> || kIsByteRange<Key>;

template <typename Key>
inline constexpr bool kIsNumber = std::is_floating_point_v<Key> ||
                                  ((std::is_integral_v<Key> || std::is_enum_v<Key>)&&sizeof(Key) <=
                                   8);

// True for the keys that are neither a string nor a number: a value (see values.h), or a key of
// several parts.
template <typename Key>
inline constexpr bool kIsRichKey = kIsValue<Key> || kHasParts<Key>;

// Returns the hash of a rich key. `hasher` hashes each of its parts, or its word.
template <typename Hasher, typename Key>
WORMHASH_INLINE uint64_t HashOfRichKey(const Hasher& hasher, const Key& key) {
  if constexpr (kHasParts<Key>) {
    return HashOfParts(hasher, key, PartIndices<Key>());
  } else {
    return HashOfValue(hasher, key);
  }
}

template <typename Key>
WORMHASH_INLINE std::string_view KeyBytes(const Key& key) {
  if constexpr (!kIsText<Key>) {
    return {reinterpret_cast<const char*>(std::data(key)), std::size(key)};
  } else if constexpr (std::is_pointer_v<Key>) {
    return key == nullptr ? std::string_view() : std::string_view(key);
  } else if constexpr (std::extent_v<Key> > 0) {
    // A char array may have no terminating NUL, so the search must stop at the end of the array.
    const char* end = std::char_traits<char>::find(key, std::extent_v<Key>, '\0');
    return {key, end == nullptr ? std::extent_v<Key> : static_cast<size_t>(end - key)};
  } else if constexpr (std::is_convertible_v<const Key&, std::string_view>) {
    return key;
  } else {
    const absl::string_view view = key;
    return {view.data(), view.size()};
  }
}

template <typename To, typename From>
WORMHASH_INLINE To BitCast(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(&to, &from, sizeof(to));
  return to;
}

inline constexpr uint64_t kNanWord = 0x7ff8000000000000;

// Converts `key` to a double and returns its bits. In a program linked with -ffast-math, the
// processor reads a subnormal float as 0. To avoid that, a subnormal is computed from its mantissa
// bits.
template <typename Key>
WORMHASH_INLINE uint64_t DoubleBits(Key key) {
  if constexpr (std::is_same_v<Key, float>) {
    constexpr uint32_t kExponent = 0x7f800000;
    constexpr uint32_t kMantissa = 0x007fffff;
    constexpr double kSmallest = 0x1p-149;
    const auto bits = BitCast<uint32_t>(key);
    if ((bits & kExponent) == 0)
      return BitCast<uint64_t>((bits & kMantissa) * kSmallest) | uint64_t{bits >> 31} << 63;
  }
  return BitCast<uint64_t>(static_cast<double>(key));
}

template <typename Key>
WORMHASH_INLINE constexpr uint64_t KeyWord(Key key) {
  if constexpr (std::is_floating_point_v<Key>) {
    // Maps every NaN to one word, and -0.0 to 0. The tests use the bits, because -ffast-math
    // removes floating-point checks for NaN and -0.0.
    const uint64_t bits = DoubleBits(key);
    const uint64_t magnitude = bits & 0x7fffffffffffffff;
    if (magnitude > 0x7ff0000000000000) return kNanWord;
    return magnitude == 0 ? 0 : bits;
  } else {
    return static_cast<uint64_t>(key);
  }
}

// Returns true for zero and NaN, the two values that have more than one bit pattern.
template <typename Float>
WORMHASH_INLINE bool IsZeroOrNan(Float key) {
  const uint64_t word = KeyWord(key);
  return word == 0 || word == kNanWord;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_KEYS_H_
