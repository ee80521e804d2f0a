// Converts text to UTF-8, and detects text that was read in the wrong encoding.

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

// Removes the first UTF-8 character from `text` and returns its code point. If the character is
// invalid, returns nullopt and leaves `text` unchanged.
std::optional<uint32_t> TakeCharacter(std::string_view& text);
// Returns whether `text` is valid UTF-8. If `has_marks` is not null, sets it to true on finding a
// character for which MayEndDecomposedLetter() is true.
bool IsUtf8(std::string_view text, bool* has_marks = nullptr);

// Returns whether a line decoded from UTF-16 ends in what was really 8-bit text, as when a shell's
// `>>` appends to a UTF-16 file. Such text decodes as ideographs, and its line breaks are lost.
bool EndsInEightBitText(std::string_view line, bool big_endian);

class Decoder {
 public:
  // `encoding` may be any encoding name that iconv accepts.
  static absl::StatusOr<Decoder> Open(const std::string& encoding);

  // Removes the complete characters from `bytes` and appends them to `text` as UTF-8. Stops and
  // returns false at an invalid character. Some encodings buffer a character until they see the
  // next one, so the last call must set `ended` to flush it.
  bool Decode(std::string& bytes, std::string& text, bool ended) const;

 private:
  explicit Decoder(iconv_t converter) : converter_(converter, iconv_close) {}

  std::shared_ptr<std::remove_pointer_t<iconv_t>> converter_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_ENCODING_H_
