// Compressed input, as the bytes that it holds.

#ifndef WORMHASH_CLI_INPUT_UNPACK_H_
#define WORMHASH_CLI_INPUT_UNPACK_H_

#include <string>

#include "wormhash/cli/input/byte_source.h"

namespace wormhash::cli {

// `start` is what has been read from `packed` already. Reads any number of frames,
// of any of the formats. Fails if the input is cut, damaged or followed by other data.
// Zero bytes after a frame are skipped, with a warning about the input `name` where the format's
// own tool objects to them.
ByteSource Unpack(std::string start, ByteSource packed, std::string name);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_UNPACK_H_
