// The checksum of the file format: XXH3-64, with the seed 0.

#ifndef WORMHASH_HASHING_CHECKSUM_H_
#define WORMHASH_HASHING_CHECKSUM_H_

#include <cstdint>
#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/byte_stream.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::internal {

inline uint64_t Checksum(std::string_view bytes) { return Xxh3OfBytes(bytes, 0); }

// Calls write(sink), and returns the checksum of all the bytes that it passes to `sink`.
absl::StatusOr<uint64_t> ChecksumOfPieces(
    const std::function<absl::Status(const ByteSink&)>& write);

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_CHECKSUM_H_
