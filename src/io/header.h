// The 64-byte header of docs/file-format.md.

#ifndef WORMHASH_SRC_IO_HEADER_H_
#define WORMHASH_SRC_IO_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/table.h"
#include "wormhash/internal/table_io.h"

namespace wormhash::internal {

inline constexpr size_t kHeaderBytes = 64;

struct Header {
  Spec spec;
  uint64_t checksum;  // Of the words.
};

std::string_view BytesOfWords(const Table& table);
uint64_t Checksum(std::string_view bytes);

absl::StatusOr<std::string> EncodeHeader(const Table& table);

// `start` is the first 64 of `total_bytes`, or all if there are fewer. Success
// means that the shape is valid and that its words are exactly the rest.
absl::StatusOr<Header> DecodeHeader(std::string_view start, uint64_t total_bytes,
                                    Expected expected);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_IO_HEADER_H_
