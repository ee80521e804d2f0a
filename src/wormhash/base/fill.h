// Fills a buffer from a source that may return fewer bytes than it is asked for.

#ifndef WORMHASH_BASE_FILL_H_
#define WORMHASH_BASE_FILL_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::base {

// Calls `read` on the unfilled part of `into` until it is full or the input ends. Returns the
// number of bytes read.
template <typename Read>
absl::StatusOr<size_t> FillFrom(const Read& read, absl::Span<char> into) {
  size_t filled = 0;
  while (filled < into.size()) {
    absl::StatusOr<size_t> got = read(into.subspan(filled));
    if (!got.ok()) return got;
    if (*got == 0) break;
    filled += *got;
  }
  return filled;
}

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_FILL_H_
