// Hashes of bytes. xxHash is compiled into this file alone, so users link nothing for it.

#include "src/hashing/checksum.h"
#include "src/hashing/kernels.h"
#include "wormhash/internal/xxh.h"

#define XXH_INLINE_ALL
#include "xxhash.h"

namespace wormhash::internal {

uint64_t Xxh64OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH64(bytes.data(), bytes.size(), seed);
}

uint64_t Xxh3OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

__attribute__((flatten)) uint64_t HashParquetHalf(uint32_t bits) {
  return XXH64(&bits, sizeof(bits), 0);
}

uint64_t HashString(const HasherSpec& hasher, std::string_view string) {
  return (hasher.id == HasherId::kXxh3 ? Xxh3OfBytes : Xxh64OfBytes)(string, hasher.seed);
}

void HashStrings(const HasherSpec& hasher, const std::string_view* strings, size_t count,
                 uint64_t* out) {
  for (size_t i = 0; i < count; ++i) __builtin_prefetch(strings[i].data());
  for (size_t i = 0; i < count; ++i) out[i] = HashString(hasher, strings[i]);
}

absl::StatusOr<uint64_t> ChecksumOfPieces(
    const std::function<absl::Status(const ByteSink&)>& write) {
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  const absl::Status status = write([&](std::string_view piece) {
    XXH3_64bits_update(&state, piece.data(), piece.size());
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return XXH3_64bits_digest(&state);
}

}  // namespace wormhash::internal
