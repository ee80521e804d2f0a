// A Decimal is an exact decimal number as a key, such as a value of a database's NUMERIC column.
//
//   auto prices = wormhash::GrowingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::Status inserted = prices->Insert(wormhash::Decimal(150, /*scale=*/2));
//   bool found = prices->MayContain(wormhash::Decimal(15, /*scale=*/1));  // 1.5 is 1.50.

#ifndef WORMHASH_DECIMAL_H_
#define WORMHASH_DECIMAL_H_

#include <cstdint>
#include <type_traits>

#include "absl/numeric/int128.h"
#include "wormhash/internal/inline.h"

namespace wormhash {
namespace internal {

template <typename Key>
inline constexpr bool kIsInt128 =
    std::is_same_v<Key, absl::int128> || std::is_same_v<Key, __int128_t>;
template <typename Key>
inline constexpr bool kIsUint128 =
    std::is_same_v<Key, absl::uint128> || std::is_same_v<Key, __uint128_t>;

}  // namespace internal

// Two decimals are the same key if they are the same number, whatever their scales. A whole decimal
// is the same key as the integer of that value. No decimal is the same key as a float.
class Decimal {
 public:
  // Constructs the number `unscaled / 10^scale`. `unscaled` is an integer of up to 128 bits, and
  // `scale` may be negative.
  template <typename Integer>
  WORMHASH_ENTRY constexpr Decimal(Integer unscaled, int scale) : scale_(scale) {
    static_assert(std::is_integral_v<Integer> || internal::kIsInt128<Integer> ||
                      internal::kIsUint128<Integer>,
                  "a Decimal is made from an integer and a scale, as in Decimal(150, 2) for 1.50");
    auto size = static_cast<__uint128_t>(unscaled);
    if constexpr (std::is_signed_v<Integer> || internal::kIsInt128<Integer>) {
      is_negative_ = unscaled < 0;
      if (is_negative_) size = -size;
    }
    low_ = static_cast<uint64_t>(size);
    high_ = static_cast<uint64_t>(size >> 64);
  }

  // magnitude() is the absolute value of the constructor's `unscaled`.
  constexpr absl::uint128 magnitude() const { return absl::MakeUint128(high_, low_); }
  constexpr bool is_negative() const { return is_negative_; }
  constexpr int scale() const { return scale_; }

 private:
  uint64_t low_ = 0;
  uint64_t high_ = 0;
  int scale_;
  bool is_negative_ = false;
};

}  // namespace wormhash

#endif  // WORMHASH_DECIMAL_H_
