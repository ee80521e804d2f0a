// Converts between three ways to represent a subset of a column's rows, such as the rows that
// passed a query: an array of bools, a bitmap, and a list of row numbers.
//
// In every `words` array, bit i is stored at position `i % 64` of `words[i / 64]`. The unused bits
// of the last word are 0.

#ifndef WORMHASH_SIMD_BITS_H_
#define WORMHASH_SIMD_BITS_H_

#include <cstddef>
#include <cstdint>

namespace wormhash::internal {

// These copy `count` bits between `words` and a caller's `bitmap`, starting at bit `offset` of the
// bitmap. They access only the bytes that contain those bits, and change no other bit of `bitmap`.
void ReadBitmap(const uint8_t* bitmap, size_t offset, size_t count, uint64_t* words);
void WriteBitmap(const uint64_t* words, size_t count, uint8_t* bitmap, size_t offset);

// PackBools() converts bools to bits and returns how many are true. UnpackBools() converts back.
size_t PackBools(const bool* bools, size_t count, uint64_t* words);
void UnpackBools(const uint64_t* words, size_t count, bool* bools);

// Writes `first + rows[i]` to `out` for each set bit i of `words`, and returns the number of set
// bits. If `rows` is null, it writes `first + i`. `out` must have room for `count` numbers, and may
// overlap `rows` provided that `out <= rows`.
size_t ListSetBits(const uint64_t* words, size_t count, uint32_t first, const uint32_t* rows,
                   uint32_t* out);

// Copies the bits of `packed`, in order, to the positions in `out` where `mask` has a 1, like x86's
// PDEP instruction. The other bits of `out` become 0. `mask` has `count` bits. `packed` must end
// with one extra word of padding.
void DepositBits(const uint64_t* packed, const uint64_t* mask, size_t count, uint64_t* out);

// Returns the largest of the numbers, or 0 if there are none.
uint32_t LargestOf(const uint32_t* numbers, size_t count);

}  // namespace wormhash::internal

#endif  // WORMHASH_SIMD_BITS_H_
