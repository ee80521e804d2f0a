// The way of text into UTF-8, and the signs that it went wrong.

#ifndef WORMHASH_CLI_INPUT_ENCODING_H_
#define WORMHASH_CLI_INPUT_ENCODING_H_

#include <iconv.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace wormhash::cli {

// Takes the first UTF-8 character off `text`. Empty, with nothing taken, if it is not valid.
std::optional<uint32_t> TakeCharacter(std::string_view& text);
// Also sets `*has_marks`, if that is given, at a character that MayEndDecomposedLetter().
bool IsUtf8(std::string_view text, bool* has_marks = nullptr);

// Whether a line that was decoded from UTF-16 ends in what was really 8-bit text,
// as after `>>`. Such text reads as ideographs, and hides its line breaks in them.
bool EndsInEightBitText(std::string_view line, bool big_endian);

class Decoder {
 public:
  // `encoding` is any that iconv knows.
  static absl::StatusOr<Decoder> Open(const std::string& encoding);

  // Moves the whole characters of `bytes` to the end of `text`, as UTF-8. Stops
  // and returns false at an invalid one. An encoding may hold a character back to
  // see what follows it, so the last call must say that the input has ended.
  bool Decode(std::string& bytes, std::string& text, bool ended) const;

 private:
  explicit Decoder(iconv_t converter) : converter_(converter, iconv_close) {}

  std::shared_ptr<std::remove_pointer_t<iconv_t>> converter_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_ENCODING_H_
