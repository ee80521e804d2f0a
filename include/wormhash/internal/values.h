// Converts a "value" to the 64-bit word that a hasher takes in its place. The values are dates,
// timestamps, decimals and 128-bit integers. docs/file-format.md specifies the words.

#ifndef WORMHASH_INTERNAL_VALUES_H_
#define WORMHASH_INTERNAL_VALUES_H_

#include <chrono>
#include <cstdint>
#include <ratio>
#include <type_traits>

#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "wormhash/decimal.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/inline.h"
#include "wormhash/mixers.h"

namespace wormhash::internal {

// Every date becomes a Date, and every timestamp becomes an Instant. Both count from the start of
// 1970 in UTC.
struct Date {
  int32_t days;
};
struct Instant {
  uint64_t nanoseconds;  // Modulo 2^64.
};

inline constexpr uint64_t kNanosecondsInASecond = 1'000'000'000;
inline constexpr int64_t kSecondsInADay = 86'400;

template <typename Key>
inline constexpr bool kIsDate = std::is_same_v<Key, absl::CivilDay>;
template <typename Count>
inline constexpr bool kIsDate<std::chrono::time_point<
    std::chrono::system_clock, std::chrono::duration<Count, std::ratio<kSecondsInADay>>>> =
    std::is_integral_v<Count>;

template <typename Key>
inline constexpr bool kIsTimestamp =
    std::is_same_v<Key, absl::Time> || std::is_same_v<Key, absl::CivilSecond>;
template <typename Duration>
inline constexpr bool kIsTimestamp<std::chrono::time_point<std::chrono::system_clock, Duration>> =
    std::is_integral_v<typename Duration::rep> &&
    !kIsDate<std::chrono::time_point<std::chrono::system_clock, Duration>>;

template <typename Key>
inline constexpr bool kIsValue = kIsDate<Key> || kIsTimestamp<Key> || kIsInt128<Key> ||
                                 kIsUint128<Key> || std::is_same_v<Key, Decimal>;

// Returns `key` as a Date, an Instant or a Decimal. A part of a nanosecond is rounded down.
template <typename Key>
WORMHASH_INLINE auto PlainValue(const Key& key) {
  if constexpr (std::is_same_v<Key, absl::CivilDay>) {
    return Date{static_cast<int32_t>(key - absl::CivilDay(1970, 1, 1))};
  } else if constexpr (kIsDate<Key>) {
    return Date{static_cast<int32_t>(key.time_since_epoch().count())};
  } else if constexpr (std::is_same_v<Key, absl::CivilSecond>) {
    return Instant{static_cast<uint64_t>(key - absl::CivilSecond(1970)) * kNanosecondsInASecond};
  } else if constexpr (std::is_same_v<Key, absl::Time>) {
    const timespec time = absl::ToTimespec(key);
    return Instant{static_cast<uint64_t>(time.tv_sec) * kNanosecondsInASecond +
                   static_cast<uint64_t>(time.tv_nsec)};
  } else if constexpr (kIsTimestamp<Key>) {
    // The count of nanoseconds may need more than 64 bits, so std::chrono cannot convert it.
    using Tick = std::ratio_divide<typename Key::period, std::nano>;
    const __int128_t scaled = __int128_t{key.time_since_epoch().count()} * Tick::num;
    return Instant{static_cast<uint64_t>((scaled - (scaled < 0 ? Tick::den - 1 : 0)) / Tick::den)};
  } else if constexpr (std::is_same_v<Key, Decimal>) {
    return key;
  } else {
    return Decimal(key, /*scale=*/0);
  }
}

// These offsets keep a date or a timestamp apart from the integer that counts its days or its
// nanoseconds. They are the fractional parts of the square roots of 3 and 2.
inline constexpr uint64_t kDateOffset = 0xbb67ae8584caa73b;
inline constexpr uint64_t kInstantOffset = 0x6a09e667f3bcc908;

WORMHASH_INLINE constexpr uint64_t WordOf(Date date) {
  return static_cast<uint64_t>(date.days) + kDateOffset;
}
WORMHASH_INLINE constexpr uint64_t WordOf(Instant instant) {
  return instant.nanoseconds + kInstantOffset;
}

// Returns the word of the integer whose two's complement has the halves `high` and `low`. An
// integer that fits 64 bits is its own word. `salt` is the hasher's hash of the integer 0, so that
// which larger integers share a word depends on the hasher and its seed.
WORMHASH_INLINE constexpr uint64_t WordOfInteger(uint64_t high, uint64_t low, bool is_negative,
                                                 uint64_t salt) {
  const uint64_t sign = is_negative ? UINT64_MAX : 0;
  const bool fits = high == sign && (!is_negative || low >> 63 != 0);
  return fits ? low : low ^ Moremur::Mix(high + salt + (sign & salt));
}

// Returns the word of `number`. `salt` is as for WordOfInteger().
WORMHASH_EXPORT uint64_t WordOf(const Decimal& number, uint64_t salt);

// Returns the hash of `key`, which is a value. `hasher` must accept a uint64_t.
template <typename Hasher, typename Key>
WORMHASH_INLINE uint64_t HashOfValue(const Hasher& hasher, const Key& key) {
  if constexpr (kIsDate<Key> || kIsTimestamp<Key>) {
    return hasher(WordOf(PlainValue(key)));
  } else {
    return hasher(WordOf(PlainValue(key), hasher(uint64_t{0})));
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_VALUES_H_
