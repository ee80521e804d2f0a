// Encodes and decodes the header of a saved filter, which docs/file-format.md specifies.

#ifndef WORMHASH_FILES_HEADER_H_
#define WORMHASH_FILES_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/handle.h"

namespace wormhash::internal {

// Every header has these bytes. If the keys have several parts, as many more follow with their
// types.
inline constexpr size_t kHeaderBytes = 64;

struct Header {
  size_t bytes() const { return spec.key_form.parts() == 1 ? kHeaderBytes : 2 * kHeaderBytes; }
  uint64_t file_bytes() const { return bytes() + 8 * words; }
  absl::Status CheckLength(uint64_t length) const;

  Spec spec;
  uint64_t words;
  uint64_t checksum;  // The checksum of the payload, which is the data after the header.
};

bool StartsAsFilter(std::string_view bytes);

std::string EncodeHeader(const Header& header);

// Reads the payload (the data after the header) from `source`, verifies its length and checksum,
// and returns the filter. `source` must be positioned just after the header.
absl::StatusOr<Handle> ReadPayload(const Header& header, const ByteSource& source);

// Appends data from `source` to `bytes`, until `bytes` is `length` long or the source ends.
absl::Status Extend(std::string& bytes, size_t length, const ByteSource& source);

// Reads a header from `source`, and leaves `source` just after it. `start` holds any bytes that
// have been read already.
absl::StatusOr<Header> ReadHeader(std::string start, const ByteSource& source,
                                  const Expected& expected);

// Parses and validates a header. `start` has the whole header, or the whole file if that
// is shorter. On success, the returned Header has a valid `spec.shape`, and its `words` is the
// number of 64-bit words that a filter of that shape needs.
absl::StatusOr<Header> DecodeHeader(std::string_view start, const Expected& expected);

}  // namespace wormhash::internal

#endif  // WORMHASH_FILES_HEADER_H_
