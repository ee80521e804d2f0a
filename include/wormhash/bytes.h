// Raw bytes as a key: a digest, a UUID or a packed struct.
//
//   filter.Insert(wormhash::Bytes(digest, 20));

#ifndef WORMHASH_BYTES_H_
#define WORMHASH_BYTES_H_

#include <cstddef>
#include <string_view>

#include "wormhash/internal/inline.h"

namespace wormhash {

// The same key as the string of those bytes. It refers to them and copies
// nothing. A struct must have no padding, whose bytes are arbitrary.
//
// A span, vector or array of unsigned char or std::byte is such a key as it is.
class Bytes {
 public:
  WORMHASH_ENTRY Bytes(const void* data WORMHASH_BORROWS, size_t size)
      : data_(static_cast<const char*>(data)), size_(size) {}

  // NOLINTNEXTLINE(google-explicit-constructor): it stands wherever a string does.
  WORMHASH_ENTRY operator std::string_view() const { return {data_, size_}; }

 private:
  const char* data_;
  size_t size_;
};

}  // namespace wormhash

#endif  // WORMHASH_BYTES_H_
