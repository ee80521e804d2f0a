// Decompresses an input as it is read.

#ifndef WORMHASH_CLI_INPUT_UNPACK_H_
#define WORMHASH_CLI_INPUT_UNPACK_H_

#include <string>

#include "wormhash/cli/input/byte_source.h"

namespace wormhash::cli {

// Returns a source of the decompressed bytes of `packed`. `start` holds the bytes already read from
// `packed`. The input may have any number of frames, in any supported formats. A read fails if the
// input is truncated, damaged or followed by other data. Zero bytes after a frame are skipped. If
// the format does not allow such padding, a warning is printed, which calls the input `name`.
ByteSource Unpack(std::string start, ByteSource packed, std::string name);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_UNPACK_H_
