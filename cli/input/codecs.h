// The compression libraries, behind one interface.

#ifndef WORMHASH_CLI_INPUT_CODECS_H_
#define WORMHASH_CLI_INPUT_CODECS_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::cli {

// Unpacks one member or frame.
class Codec {
 public:
  virtual ~Codec() = default;

  // Takes what it can from the start of `in`, and fills the start of `out`; both
  // then hold the rest. True at the end of the frame.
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
