#include "wormhash/hashing/checksum.h"

// At -Og, g++ 12 rejects the inlining that xxHash forces in its streaming functions. Those
// functions are as fast without it. They have a file of their own, so that strings.cc keeps it.
#undef XXH_NO_INLINE_HINTS
#define XXH_NO_INLINE_HINTS 1
#include "wormhash/hashing/inline_xxhash.h"

namespace wormhash::internal {

absl::StatusOr<uint64_t> ChecksumOfPieces(
    const std::function<absl::Status(const ByteSink&)>& write) {
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  absl::Status status = write([&](std::string_view piece) {
    XXH3_64bits_update(&state, piece.data(), piece.size());
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return XXH3_64bits_digest(&state);
}

}  // namespace wormhash::internal
