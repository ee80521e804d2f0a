// Recognizes an input's format from its first bytes (its signature, or magic number).

#ifndef WORMHASH_CLI_INPUT_SIGNATURES_H_
#define WORMHASH_CLI_INPUT_SIGNATURES_H_

#include <string_view>

#include "wormhash/cli/input/codecs.h"

namespace wormhash::cli {

inline constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

struct Signature {
  enum Meaning {
    kByteOrderMark,  // `detail` is the encoding.
    kCompressed,     // `detail` is a shell command that decompresses the format.
    kNotKeys,        // The input is not text. `detail` says what it is and what to do.
  };

  std::string_view bytes;
  Meaning meaning;
  const char* detail;
  // Whether ordinary text in a legacy code page could plausibly start with the same bytes.
  bool is_weak = false;
  NewCodec codec = nullptr;  // Creates the decompressor. Null if we cannot decompress the format.
  // How many zero bytes may follow a compressed frame: any multiple of `padding`, or none if
  // `padding` is 0. This matches what the format's own tool, such as xz, accepts.
  size_t padding = 0;
};

// Returns whether `start` is the beginning of a longer signature, so the caller should read more.
// Returns false for any complete line of text, so a line from a slow pipe is never held back.
bool CouldBeSignature(std::string_view start);

// Returns the signature that the bytes `start` match, or null if there is none.
const Signature* FindSignature(std::string_view start);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_SIGNATURES_H_
