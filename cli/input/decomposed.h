// Finds letters that are written as a base letter and a combining mark (Unicode NFD), as in macOS
// file names. Such text looks the same as the composed form that most systems write, but its bytes
// differ, so it is a different key.

#ifndef WORMHASH_CLI_INPUT_DECOMPOSED_H_
#define WORMHASH_CLI_INPUT_DECOMPOSED_H_

#include <cstdint>
#include <string_view>

namespace wormhash::cli {

// A quick pre-check: returns whether the code point can be the second half of a decomposed letter.
inline bool MayEndDecomposedLetter(uint32_t point) {
  return (point >= 0x300 && point < 0x370) || (point >= 0x1161 && point <= 0x1175) ||
         point == 0x3099 || point == 0x309a;
}

// Returns whether UTF-8 `text` has two characters that Unicode normalization (NFC) would combine
// into one. This covers the Latin, Greek, Cyrillic, kana and Hangul scripts.
bool HasDecomposedLetter(std::string_view text);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_DECOMPOSED_H_
