// Lets raw bytes, such as a digest, a UUID or a packed struct, be used as a key.
//
//   bloom.Insert(wormhash::Bytes(digest, 20));

#ifndef WORMHASH_BYTES_H_
#define WORMHASH_BYTES_H_

#include <cstddef>
#include <string_view>

#include "wormhash/internal/inline.h"

namespace wormhash {

// Bytes(data, size) is the same key as a string that holds the `size` bytes at `data`. It points to
// the bytes and does not copy them. A struct used as a key must have no padding, because padding
// bytes have arbitrary values.
//
// A span, vector or array of unsigned char or std::byte is accepted as a key without this wrapper.
class Bytes {
 public:
  WORMHASH_ENTRY Bytes(const void* data WORMHASH_BORROWS, size_t size)
      : data_(static_cast<const char*>(data)), size_(size) {}

  // NOLINTNEXTLINE(google-explicit-constructor): Bytes is usable wherever a string is.
  WORMHASH_ENTRY operator std::string_view() const { return {data_, size_}; }

 private:
  const char* data_;
  size_t size_;
};

}  // namespace wormhash

#endif  // WORMHASH_BYTES_H_
