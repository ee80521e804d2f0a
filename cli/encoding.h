// What the first bytes of a text file say about it, and its way into UTF-8.

#ifndef WORMHASH_CLI_ENCODING_H_
#define WORMHASH_CLI_ENCODING_H_

#include <iconv.h>

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace wormhash::cli {

inline constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

// Whether more bytes could change what DetectEncoding() says. Never so for a
// whole line, so a slow pipe is not kept waiting.
bool CouldBeSignature(std::string_view start);

// The encoding that a byte-order mark names, or empty. Fails on a compressed file.
absl::StatusOr<std::string> DetectEncoding(std::string_view start);

bool IsUtf8(std::string_view text);

class Decoder {
 public:
  // `encoding` is any that iconv knows.
  static absl::StatusOr<Decoder> Open(const std::string& encoding);

  // Moves the whole characters of `bytes` to the end of `text`, as UTF-8. Stops
  // and returns false at an invalid one.
  bool Decode(std::string& bytes, std::string& text) const;

 private:
  explicit Decoder(iconv_t converter) : converter_(converter, iconv_close) {}

  std::shared_ptr<std::remove_pointer_t<iconv_t>> converter_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_ENCODING_H_
