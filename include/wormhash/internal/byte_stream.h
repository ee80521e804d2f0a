// The callbacks through which the library reads and writes a stream of bytes.

#ifndef WORMHASH_INTERNAL_BYTE_STREAM_H_
#define WORMHASH_INTERNAL_BYTE_STREAM_H_

#include <cstddef>
#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::internal {

// A ByteSource writes some bytes to the span and returns how many, or 0 at the end of the stream.
using ByteSource = std::function<absl::StatusOr<size_t>(absl::Span<char>)>;
using ByteSink = std::function<absl::Status(std::string_view)>;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BYTE_STREAM_H_
