// The callbacks through which the library reads and writes a stream of bytes.

#ifndef WORMHASH_INTERNAL_BYTE_STREAM_H_
#define WORMHASH_INTERNAL_BYTE_STREAM_H_

#include <cstddef>
#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::internal {

// A source stores some bytes in the span and returns their number, which is 0 at the end.
using ByteSource = std::function<absl::StatusOr<size_t>(absl::Span<char>)>;
using ByteSink = std::function<absl::Status(std::string_view)>;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BYTE_STREAM_H_
