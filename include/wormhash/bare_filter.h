// A standard worm filter as bare bytes, for a filter inside a format of your own. It has one byte
// of overhead, may lie at any address, and never allocates. This header needs only the standard
// library.
//
//   std::string bytes(wormhash::BareFilterSize(hashes.size(), /*bits_per_key=*/10), '\0');
//   wormhash::BuildBareFilter(hashes.data(), hashes.size(), bytes.data(), bytes.size());
//   bool maybe = wormhash::BareFilterMayContain(bytes.data(), bytes.size(), hash);
//
// You hash the keys, and all 64 bits of a hash must be well mixed. The bytes record neither the
// hash function nor a checksum. docs/file-format.md specifies them.

#ifndef WORMHASH_BARE_FILTER_H_
#define WORMHASH_BARE_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "wormhash/worm.h"

namespace wormhash {

// Returns the bytes that give each key so many bits. There are at least 64 bits, and one byte more.
constexpr size_t BareFilterSize(size_t keys, unsigned bits_per_key) {
  const size_t bytes = keys / 8 * bits_per_key + (keys % 8 * bits_per_key + 7) / 8;
  return (bytes < 8 ? 8 : bytes) + 1;
}

struct BareShape {
  uint64_t bits;
  int probes;
};

// Returns the shape of a filter of `size` bytes, at least 2, that holds so many distinct keys.
constexpr BareShape BareFilterShape(size_t size, size_t keys) {
  // A range just below a multiple of a high power of two would give some hashes a short cycle.
  const uint64_t bytes = size < 2 ? 1 : size - 1;
  const uint64_t bits = 8 * bytes - (bytes % 1024 == 0 ? 3 : 1);
  // The textbook's best is bits * ln(2) / keys. The share of set bits varies more in a small
  // filter, which favours fewer probes, and a third of a key more allows for that.
  const uint64_t thirds = 3 * uint64_t{keys} + 1;
  const uint64_t probes = (2079 * bits + 500 * thirds) / (1000 * thirds);
  return {bits, probes < 1 ? 1 : probes > 64 ? 64 : static_cast<int>(probes)};
}

namespace internal {

// The last byte is this plus the probes.
inline constexpr int kBareTag = 0x80;

// Fills the filter for `keys` distinct keys, and returns how many of the hashes set a new bit.
template <typename Hashes>
size_t FillBareFilter(const Hashes& hashes, size_t count, size_t keys, uint8_t* bytes,
                      size_t size) {
  const BareShape shape = BareFilterShape(size, keys);
  const OddRange range = OddRange::AtLeast(shape.bits);
  std::memset(bytes, 0, size - 1);
  bytes[size - 1] = static_cast<uint8_t>(kBareTag + shape.probes);
  size_t news = 0;
  for (size_t i = 0; i < count; ++i) {
    Worm worm(hashes[i]);
    unsigned changes = 0;
    for (int probe = 0; probe < shape.probes; ++probe) {
      const uint64_t bit = worm.Next(range);
      const unsigned before = bytes[bit / 8];
      const unsigned after = before | 1U << bit % 8;
      bytes[bit / 8] = static_cast<uint8_t>(after);
      changes |= before ^ after;
    }
    news += changes != 0 ? 1 : 0;
  }
  return news;
}

}  // namespace internal

// Writes a filter of hashes[0] to hashes[count - 1] over all the `size` bytes. `hashes` is a
// pointer, or anything else with an operator[], which may hash a key each time that it is called.
// Repeats are allowed. Any size works, but with fewer than 2 bytes every key passes.
template <typename Hashes>
void BuildBareFilter(const Hashes& hashes, size_t count, void* bytes, size_t size) {
  static_assert(sizeof(hashes[0]) == 8, "a bare filter takes hashes of 64 bits");
  auto* const out = static_cast<uint8_t*>(bytes);
  if (size == 1) *out = 0;
  if (size < 2) return;
  // If a third of the hashes or more set no new bit, they were repeats, and the distinct keys
  // deserve more probes. A filter with one probe is full of false positives too, so there it takes
  // half.
  const size_t news = internal::FillBareFilter(hashes, count, count, out, size);
  const bool has_one_probe = out[size - 1] == internal::kBareTag + 1;
  if (count == 0 || news > (has_one_probe ? count / 2 : count - (count + 2) / 3)) return;
  // With its few probes, the first filter may have taken some distinct keys for repeats too.
  const size_t distinct = internal::FillBareFilter(hashes, count, news, out, size);
  if (distinct > news) internal::FillBareFilter(hashes, count, distinct, out, size);
}

// Returns false only if the hash was not among those of the filter. Bytes that are not a filter of
// a known form pass every hash, and no bytes make it read outside them.
inline bool BareFilterMayContain(const void* bytes, size_t size, uint64_t hash) {
  const auto* const in = static_cast<const uint8_t*>(bytes);
  const int probes = size < 2 ? 0 : in[size - 1] - internal::kBareTag;
  if (probes < 1 || probes > 64) return true;
  const OddRange range = OddRange::AtLeast(BareFilterShape(size, 0).bits);
  Worm worm(hash);
  const auto next_bit = [&] {
    const uint64_t bit = worm.Next(range);
    return unsigned{in[bit / 8]} >> bit % 8;
  };
  // A branch on one bit could not be predicted for an absent key, so three bits are tested
  // together.
  int left = probes;
  for (; left >= 3; left -= 3) {
    unsigned all = next_bit();
    all &= next_bit();
    if ((all & next_bit() & 1) == 0) return false;
  }
  unsigned all = 1;
  for (; left > 0; --left) all &= next_bit();
  return all != 0;
}

}  // namespace wormhash

#endif  // WORMHASH_BARE_FILTER_H_
