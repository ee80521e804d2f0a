// A standard Bloom filter stored as plain bytes, for embedding in your own file format. The filter
// has one byte of overhead and needs no alignment, and these functions never allocate. This header
// needs only the standard library.
//
//   std::string bytes(wormhash::BareFilterSize(hashes.size(), /*bits_per_key=*/10), '\0');
//   wormhash::BuildBareFilter(hashes.data(), hashes.size(), bytes.data(), bytes.size());
//   bool maybe = wormhash::BareFilterMayContain(bytes.data(), bytes.size(), hash);
//
// The caller hashes the keys, and all 64 bits of each hash must be well mixed. The bytes record
// neither the hash function nor a checksum. docs/file-format.md specifies their layout.

#ifndef WORMHASH_BARE_FILTER_H_
#define WORMHASH_BARE_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "wormhash/worm.h"

namespace wormhash {

// Returns the size in bytes of a filter that has `bits_per_key` bits for each of `keys` keys. The
// minimum is 9 bytes: 64 bits, plus one byte that records the number of probes.
constexpr size_t BareFilterSize(size_t keys, unsigned bits_per_key) {
  const size_t bytes = keys / 8 * bits_per_key + (keys % 8 * bits_per_key + 7) / 8;
  return (bytes < 8 ? 8 : bytes) + 1;
}

struct BareShape {
  uint64_t bits;
  int probes;
};

// Returns the numbers of bits and probes for a filter of `size` bytes that holds `keys` distinct
// keys. `size` should be at least 2.
constexpr BareShape BareFilterShape(size_t size, size_t keys) {
  // Worm hashing needs an odd number of bits, so use `8 * bytes - 1`. If `bytes` is a multiple of
  // 1024, that value would make some hashes repeat their probes early, so use `8 * bytes - 3`.
  const uint64_t bytes = size < 2 ? 1 : size - 1;
  const uint64_t bits = 8 * bytes - (bytes % 1024 == 0 ? 3 : 1);
  // The textbook number of probes is `bits * ln(2) / keys`. This formula uses `keys + 1/3`, because
  // small filters do best with fewer probes: their fraction of set bits varies more.
  const uint64_t thirds = 3 * uint64_t{keys} + 1;
  const uint64_t probes = (2079 * bits + 500 * thirds) / (1000 * thirds);
  return {bits, probes < 1 ? 1 : probes > 64 ? 64 : static_cast<int>(probes)};
}

namespace internal {

// A bare filter's last byte is kBareTag plus the number of probes.
inline constexpr int kBareTag = 0x80;

// Clears `bytes` and inserts the first `count` of `hashes`, with the number of probes that suits
// `keys` distinct keys. Returns the number of hashes that set at least one new bit.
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

// Builds a filter of hashes[0] to hashes[count - 1], overwriting all `size` bytes at `bytes`.
// `hashes` is a pointer, or any object with an operator[], which may compute the hash on each call.
// Duplicates are allowed. If `size` is less than 2, the filter reports every key as present.
template <typename Hashes>
void BuildBareFilter(const Hashes& hashes, size_t count, void* bytes, size_t size) {
  static_assert(sizeof(hashes[0]) == 8, "a bare filter takes hashes of 64 bits");
  auto* const out = static_cast<uint8_t*>(bytes);
  if (size == 1) *out = 0;
  if (size < 2) return;
  // A hash that sets no new bit is probably a duplicate. If at least a third of the hashes are like
  // that, rebuild with more probes, to suit the smaller number of distinct keys. If the filter has
  // only one probe, distinct hashes often collide, so rebuild only if at least half set no new bit.
  const size_t news = internal::FillBareFilter(hashes, count, count, out, size);
  const bool has_one_probe = out[size - 1] == internal::kBareTag + 1;
  if (count == 0 || news > (has_one_probe ? count / 2 : count - (count + 2) / 3)) return;
  // The first build had few probes, so it may have mistaken some distinct keys for duplicates. If
  // the rebuild finds more distinct keys, build a third time with the corrected count.
  const size_t distinct = internal::FillBareFilter(hashes, count, news, out, size);
  if (distinct > news) internal::FillBareFilter(hashes, count, distinct, out, size);
}

// Queries the filter in the `size` bytes at `bytes`. Returns false only if `hash` was not among the
// hashes that it was built from. Returns true if the bytes are not a filter in a known format.
// Never reads outside the buffer, whatever the buffer holds.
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
  // For an absent key, a branch on a single bit is unpredictable, so each branch tests three bits.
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
