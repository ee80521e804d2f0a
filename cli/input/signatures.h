// What the first bytes of an input say about it.

#ifndef WORMHASH_CLI_INPUT_SIGNATURES_H_
#define WORMHASH_CLI_INPUT_SIGNATURES_H_

#include <string_view>

#include "wormhash/cli/input/codecs.h"

namespace wormhash::cli {

inline constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

struct Signature {
  enum Meaning {
    kByteOrderMark,  // `detail` is the encoding.
    kCompressed,     // `detail` is a command that unpacks it.
    kNotKeys,        // `detail` says what it is, and what to do.
  };

  std::string_view bytes;
  Meaning meaning;
  const char* detail;
  // Whether text in an old code page could well start so.
  bool is_weak = false;
  NewCodec codec = nullptr;  // For a compressed format that we read.
  // The format's own tool takes zero bytes after a frame if their number is a multiple of this. It
  // takes none if this is 0.
  size_t padding = 0;
};

// Whether more bytes could change what FindSignature() says. Never so for a whole
// line of text, so a slow pipe is not kept waiting.
bool CouldBeSignature(std::string_view start);

// Null if there is none.
const Signature* FindSignature(std::string_view start);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_SIGNATURES_H_
