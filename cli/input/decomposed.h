// Finds letters that are written as a base and a combining mark, as macOS writes file names. Such
// text looks like the composed letter that most systems write, and is another key.

#ifndef WORMHASH_CLI_INPUT_DECOMPOSED_H_
#define WORMHASH_CLI_INPUT_DECOMPOSED_H_

#include <cstdint>
#include <string_view>

namespace wormhash::cli {

// A quick first test: whether the character can be the second half of such a letter.
inline bool MayEndDecomposedLetter(uint32_t point) {
  return (point >= 0x300 && point < 0x370) || (point >= 0x1161 && point <= 0x1175) ||
         point == 0x3099 || point == 0x309a;
}

// Returns whether UTF-8 text has two characters that Unicode's form NFC would make one. This covers
// the Latin, Greek, Cyrillic, kana and Hangul scripts.
bool HasDecomposedLetter(std::string_view text);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_DECOMPOSED_H_
