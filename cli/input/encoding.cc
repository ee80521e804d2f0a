#include "wormhash/cli/input/encoding.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/numeric/bits.h"
#include "wormhash/cli/input/decomposed.h"

namespace wormhash::cli {
namespace {

// Returns whether a UTF-16 unit is Gurmukhi or Gujarati, whose high byte is 0x0a (a line feed).
bool IsIndicLetter(uint32_t unit) {
  const bool unassigned = unit == 0x0a31 || unit == 0x0a34 || unit == 0x0a37;
  return unit >> 8 == '\n' && !unassigned;
}

// Returns whether a UTF-16 unit is one of the common characters whose low byte is 0x0a (line feed).
bool IsCommonDespiteLineFeed(uint32_t unit) {
  return unit == 0x4e0a || unit == 0x300a || unit == 0x200a || unit == 0x520a || unit == 0x540a ||
         unit == 0x5c0a;
}

}  // namespace

std::optional<uint32_t> TakeCharacter(std::string_view& text) {
  constexpr uint32_t kLeastOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<uint8_t>(text[0]);
  const auto length = static_cast<size_t>(absl::countl_one(lead));
  if (length == 1 || length > 4 || text.size() < length) return std::nullopt;
  uint32_t point = lead & (0x7fU >> length);
  for (size_t i = 1; i < length; ++i) {
    const auto byte = static_cast<uint8_t>(text[i]);
    if (byte >> 6 != 2) return std::nullopt;
    point = point << 6 | (byte & 0x3fU);
  }
  if (point < kLeastOfLength[length] || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))
    return std::nullopt;
  text.remove_prefix(std::max<size_t>(length, 1));
  return point;
}

bool IsUtf8(std::string_view text, bool* has_marks) {
  while (!text.empty()) {
    if (static_cast<uint8_t>(text[0]) < 0x80) {
      text.remove_prefix(1);
      continue;
    }
    const std::optional<uint32_t> point = TakeCharacter(text);
    if (!point) return false;
    if (has_marks != nullptr && MayEndDecomposedLetter(*point)) *has_marks = true;
  }
  return true;
}

bool EndsInEightBitText(std::string_view line, bool big_endian) {
  // Collects the line's last run of UTF-16 units that have no zero byte, and their original bytes.
  std::u32string units;
  std::string bytes;
  while (!line.empty()) {
    const uint32_t unit = TakeCharacter(line).value_or(0);
    if (unit == 0) return false;
    if (unit > 0xffff || unit >> 8 == 0 || unit % 256 == 0) {
      units.clear();
      bytes.clear();
      continue;
    }
    units += static_cast<char32_t>(unit);
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  const auto is_control = [](char c) {
    return c > 0 && c < ' ' && c != '\n' && c != '\r' && c != '\t';
  };
  if (bytes.find('\n') == std::string::npos || absl::c_any_of(bytes, is_control)) return false;
  // The byte 0x0a suggests an 8-bit line feed. These tests excuse real UTF-16 that has that byte.
  const auto is_honest = [](uint32_t unit) {
    return (unit >> 8 != '\n' && unit % 256 != '\n') || IsCommonDespiteLineFeed(unit);
  };
  const auto is_indic_or_punctuation = [](uint32_t unit) {
    return IsIndicLetter(unit) || unit >> 8 == 0x20;
  };
  if (absl::c_all_of(units, is_honest) || absl::c_all_of(units, is_indic_or_punctuation))
    return false;
  return IsUtf8(bytes) && (absl::c_count(bytes, '\n') >= 3 ||
                           (bytes.back() == '\n' && !big_endian && !IsIndicLetter(units[0])));
}

absl::StatusOr<Decoder> Decoder::Open(const std::string& encoding) {
  // Also accepts "latin-1", which is Python's spelling and which iconv does not know.
  iconv_t converter = iconv_open("UTF-8", encoding == "latin-1" ? "latin1" : encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) != -1) return Decoder(converter);
  return absl::InvalidArgumentError(
      "unknown encoding '" + encoding +
      "'; use bytes, or a name from `iconv -l` such as utf-8, latin1, cp1252 or utf-16le");
}

bool Decoder::Decode(std::string& bytes, std::string& text, bool ended) const {
  // Runs iconv until the input is used up. A null `in` makes iconv flush any buffered character.
  const auto convert = [&](char** in, size_t* in_left) {
    int error = E2BIG;
    while (error == E2BIG) {
      char buffer[1 << 16];
      char* out = buffer;
      size_t out_left = sizeof(buffer);
      error = iconv(converter_.get(), in, in_left, &out, &out_left) == static_cast<size_t>(-1)
                  ? errno
                  : 0;
      text.append(buffer, out);
    }
    return error != EILSEQ;
  };
  char* in = bytes.data();
  size_t in_left = bytes.size();
  const bool valid = convert(&in, &in_left);
  bytes.erase(0, bytes.size() - in_left);
  return valid && (!ended || (bytes.empty() && convert(nullptr, nullptr)));
}

}  // namespace wormhash::cli
