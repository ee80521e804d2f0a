#include "wormhash/simd/bits.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "wormhash/internal/geometry.h"
#include "wormhash/simd/targets.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/simd/bits.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Packs 64 bools into a word, with bools[i] in bit i.
HWY_INLINE uint64_t PackWord(const bool* bools) {
  uint64_t word = 0;
#if WORMHASH_PORTABLE_TARGET
  // The multiplication gathers the lowest bits of eight bytes into the top byte of the product.
  for (size_t i = 0; i < 64; i += 8) word |= LoadWord(bools + i) * 0x0102040810204080 >> 56 << i;
#else
  const hn::ScalableTag<uint8_t> tag;
  for (size_t i = 0; i < 64; i += hn::Lanes(tag)) {
    const auto bytes = hn::LoadU(tag, reinterpret_cast<const uint8_t*>(bools) + i);
    uint8_t bits[8] = {};
    // Each lane holds one bool, and the comparison turns each lane into one bit of `bits`.
    hn::StoreMaskBits(tag, bytes == hn::Set(tag, 1), bits);
    word |= LoadWord(bits) << i;
  }
#endif
  return word;
}

size_t PackBools(const bool* bools, size_t count, uint64_t* words) {
  size_t found = 0;
  for (; count >= 64; count -= 64, bools += 64) found += hwy::PopCount(*words++ = PackWord(bools));
  if (count == 0) return found;
  bool rest[64] = {};
  std::memcpy(rest, bools, count);
  return found + hwy::PopCount(*words = PackWord(rest));
}

#if !WORMHASH_PORTABLE_TARGET
// For each byte value, this table has an 8-byte row that lists the positions of the value's set
// bits. Highway's own such table is not used, because g++ copies it to the stack on every use.
[[maybe_unused]] constexpr auto kSetBitsOf = [] {
  std::array<uint8_t, size_t{256} * 8> table{};
  for (size_t byte = 0; byte < 256; ++byte) {
    for (size_t bit = 0, found = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) table[8 * byte + found++] = static_cast<uint8_t>(bit);
    }
  }
  return table;
}();

// Packs the selected lanes at the front of the vector, in order. Lane i is selected if bit i of
// `bits` is set. The remaining lanes of the result are arbitrary.
template <typename Lanes>
HWY_INLINE Lanes KeepLanes(Lanes lanes, uint64_t bits) {
#if HWY_TARGET == HWY_AVX3
  return hn::CompressBits(lanes, reinterpret_cast<const uint8_t*>(&bits));
#else
  const hn::DFromV<Lanes> tag;
  // Lane i of `places` holds the index of the source lane that moves to lane i.
  const auto places = hn::LoadU(hn::Rebind<uint8_t, decltype(tag)>(), &kSetBitsOf[8 * bits]);
  return hn::TableLookupLanes(lanes, hn::IndicesFromVec(tag, hn::PromoteTo(tag, places)));
#endif
}
#endif

template <bool HasRows>
HWY_INLINE size_t List(const uint64_t* words, size_t count, uint32_t first, const uint32_t* rows,
                       uint32_t* out) {
  size_t found = 0;
  size_t i = 0;
#if !WORMHASH_PORTABLE_TARGET
  const hn::ScalableTag<uint32_t> tag;
  constexpr size_t kStep = hn::MaxLanes(tag);
  auto numbers = hn::Iota(tag, first);
  for (; i + 64 <= count; i += 64) {
    const uint64_t word = words[i / 64];
    WORMHASH_UNROLL
    for (size_t j = 0; j < 64; j += kStep, numbers += hn::Set(tag, kStep)) {
      const uint64_t bits = word >> j & ((uint64_t{1} << kStep) - 1);
      // Each lane holds one row number, whether or not `bits` selects that row.
      const auto all = HasRows ? hn::LoadU(tag, rows + i + j) + hn::Set(tag, first) : numbers;
      // The selected row numbers are packed into the first lanes. The whole vector is then stored,
      // because a compress-store instruction is very slow on AMD processors.
      hn::StoreU(KeepLanes(all, bits), tag, out + found);
      found += hwy::PopCount(bits);
    }
  }
#endif
  // This loop avoids an unpredictable branch. It writes every row number, but advances `found` only
  // if the row's bit is set.
  for (; i < count; ++i) {
    out[found] = first + (HasRows ? rows[i] : static_cast<uint32_t>(i));
    found += ShiftedToBit(words, i) & 1;
  }
  return found;
}

size_t ListSetBits(const uint64_t* words, size_t count, uint32_t first, const uint32_t* rows,
                   uint32_t* out) {
  return rows == nullptr ? List<false>(words, count, first, rows, out)
                         : List<true>(words, count, first, rows, out);
}

HWY_INLINE uint64_t Deposit(uint64_t bits, uint64_t mask) {
#if HWY_ARCH_X86 && !WORMHASH_PORTABLE_TARGET && !defined(HWY_DISABLE_BMI2_FMA)
  return _pdep_u64(bits, mask);
#else
  uint64_t word = 0;
  for (; mask != 0; mask &= mask - 1, bits >>= 1) word |= mask & -mask & -(bits & 1);
  return word;
#endif
}

void DepositBits(const uint64_t* packed, const uint64_t* mask, size_t count, uint64_t* out) {
  for (size_t i = 0, used = 0; 64 * i < count; used += hwy::PopCount(mask[i++])) {
    const uint64_t* const from = packed + used / 64;
    out[i] = mask[i] == 0
                 ? 0
                 : Deposit(from[0] >> used % 64 | from[1] << 1 << (63 - used % 64), mask[i]);
  }
}

uint32_t LargestOf(const uint32_t* numbers, size_t count) {
  uint32_t largest = 0;
  for (size_t i = 0; i < count; ++i) largest = std::max(largest, numbers[i]);
  return largest;
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

void ReadBitmap(const uint8_t* bitmap, size_t offset, size_t count, uint64_t* words) {
  bitmap += offset / 8;
  offset %= 8;
  for (; count >= 64; count -= 64, bitmap += 8)
    *words++ =
        LoadWord(bitmap) >> offset | (offset == 0 ? 0 : uint64_t{bitmap[8]} << (64 - offset));
  if (count == 0) return;
  uint64_t rest[2] = {};
  std::memcpy(rest, bitmap, (offset + count + 7) / 8);
  *words = (rest[0] >> offset | rest[1] << 1 << (63 - offset)) & ((uint64_t{1} << count) - 1);
}

void WriteBitmap(const uint64_t* words, size_t count, uint8_t* bitmap, size_t offset) {
  if (count == 0) return;
  bitmap += offset / 8;
  offset %= 8;
  // `carried` holds the lowest `offset` bits of the next write. At first these are the bitmap's
  // existing bits, and later they are the bits left over from the previous word.
  uint64_t carried = bitmap[0] & ((1U << offset) - 1);
  for (; count >= 64; count -= 64, bitmap += 8, ++words) {
    const uint64_t shifted = carried | *words << offset;
    std::memcpy(bitmap, &shifted, 8);
    carried = *words >> 1 >> (63 - offset);
  }
  const uint64_t last = count == 0 ? 0 : *words;
  const uint64_t rest[2] = {carried | last << offset, last >> 1 >> (63 - offset)};
  const size_t bytes = (offset + count) / 8;
  std::memcpy(bitmap, rest, bytes);
  if (const size_t bits = (offset + count) % 8; bits != 0) {
    bitmap[bytes] = static_cast<uint8_t>(bitmap[bytes] >> bits << bits |
                                         reinterpret_cast<const uint8_t*>(rest)[bytes]);
  }
}

size_t PackBools(const bool* bools, size_t count, uint64_t* words) {
  return WORMHASH_DISPATCH(PackBools)(bools, count, words);
}

void UnpackBools(const uint64_t* words, size_t count, bool* bools) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    // The multiplication copies the eight bits to every byte, and the mask keeps only bit j in byte
    // j. Adding 0x7f then sets the top bit of each nonzero byte, which the shift turns into a bool.
    const uint64_t kept = (ShiftedToBit(words, i) & 0xff) * kOnes & 0x8040201008040201;
    const uint64_t eight = (kept + 0x7f * kOnes) >> 7 & kOnes;
    std::memcpy(bools + i, &eight, 8);
  }
  for (; i < count; ++i) bools[i] = (ShiftedToBit(words, i) & 1) != 0;
}

size_t ListSetBits(const uint64_t* words, size_t count, uint32_t first, const uint32_t* rows,
                   uint32_t* out) {
  return WORMHASH_DISPATCH(ListSetBits)(words, count, first, rows, out);
}

void DepositBits(const uint64_t* packed, const uint64_t* mask, size_t count, uint64_t* out) {
  WORMHASH_DISPATCH(DepositBits)(packed, mask, count, out);
}

uint32_t LargestOf(const uint32_t* numbers, size_t count) {
  return WORMHASH_DISPATCH(LargestOf)(numbers, count);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
