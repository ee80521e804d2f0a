// The compression libraries, behind one interface.

#ifndef WORMHASH_CLI_INPUT_CODECS_H_
#define WORMHASH_CLI_INPUT_CODECS_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::cli {

// Decompresses one frame (gzip calls it a member) of a compressed stream.
class Codec {
 public:
  virtual ~Codec() = default;

  // Decompresses as much as possible from `in` into `out`, and advances both past the bytes that
  // were consumed and written. Returns true at the end of the frame.
  virtual absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) = 0;
};

using NewCodec = std::unique_ptr<Codec> (*)();

std::unique_ptr<Codec> NewGzip();
std::unique_ptr<Codec> NewZlib();
std::unique_ptr<Codec> NewZstd();
std::unique_ptr<Codec> NewXz();
std::unique_ptr<Codec> NewBzip2();
std::unique_ptr<Codec> NewLz4();

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_CODECS_H_
