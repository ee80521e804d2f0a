// The 64-byte header of docs/file-format.md.

#ifndef WORMHASH_FILES_HEADER_H_
#define WORMHASH_FILES_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/handle.h"

namespace wormhash::internal {

inline constexpr size_t kHeaderBytes = 64;

struct Header {
  uint64_t file_bytes() const { return kHeaderBytes + 8 * words; }
  absl::Status CheckLength(uint64_t bytes) const;

  Spec spec;
  uint64_t words;
  uint64_t checksum;  // This is the checksum of the words.
};

bool StartsAsFilter(std::string_view bytes);

std::string EncodeHeader(const Header& header);

// Reads and checks the payload. The source stands just after the header.
absl::StatusOr<Handle> ReadPayload(const Header& header, const ByteSource& source);

// Reads from the source until `bytes` has this length, or the source ends.
absl::Status Extend(std::string& bytes, size_t length, const ByteSource& source);

// `start` is the first 64 bytes, or all if there are fewer. Success means that
// the shape is valid, and takes exactly so many words.
absl::StatusOr<Header> DecodeHeader(std::string_view start, const Expected& expected);

}  // namespace wormhash::internal

#endif  // WORMHASH_FILES_HEADER_H_
