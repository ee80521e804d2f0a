// Converts between the forms of a column's rows and answers: bools, bits and lists of row numbers.
//
// An array of `words` holds bit i in bit i % 64 of word i / 64. The bits of its last word that lie
// beyond the count are 0.

#ifndef WORMHASH_SIMD_BITS_H_
#define WORMHASH_SIMD_BITS_H_

#include <cstddef>
#include <cstdint>

namespace wormhash::internal {

// These copy `count` bits from or to a caller's bitmap, starting at its bit `offset`. They touch no
// byte outside those bits, and change no other bit.
void ReadBitmap(const uint8_t* bitmap, size_t offset, size_t count, uint64_t* words);
void WriteBitmap(const uint64_t* words, size_t count, uint8_t* bitmap, size_t offset);

// Turns bools into bits, and returns how many are true.
size_t PackBools(const bool* bools, size_t count, uint64_t* words);
void UnpackBools(const uint64_t* words, size_t count, bool* bools);

// Writes first + rows[i] to `out` for each set bit i, and returns how many there are. Null `rows`
// stand for 0, 1, 2 and so on. `out` has room for `count` numbers, and may start at or before
// `rows`.
size_t ListSetBits(const uint64_t* words, size_t count, uint32_t first, const uint32_t* rows,
                   uint32_t* out);

// Deals the bits of `packed`, in order, to the places of the set bits of `mask`, which has `count`
// bits. The other bits of `out` become 0. `packed` has one word more than its bits need.
void DepositBits(const uint64_t* packed, const uint64_t* mask, size_t count, uint64_t* out);

// Returns the largest of the numbers, or 0 if there are none.
uint32_t LargestOf(const uint32_t* numbers, size_t count);

}  // namespace wormhash::internal

#endif  // WORMHASH_SIMD_BITS_H_
